package platform

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// master is the linear program of a platform, complete or not. It has a column for the cost of each block that is
// linked to another, one for each linking variable of such a block, and one only for variables that must agree:
//
//	minimise    Σ cost[b]
//	subject to  cost[b] + λ·w[b] >= floor      for each cut of each block
//	            Σ (cost[b] + λ·w[b]) >= bound  for each subfamily that holds on the platform
//	            the couplings, and the ranges of w
//
// Every design of the platform gives the columns values that meet all rows, so the program's minimum is a bound.
type master struct {
	*store
	lp      lp.LP
	guessed bool // it rests on guessed cuts, and proves nothing

	box        []interval.Interval
	columns    []int // by linking variable; none for that of a block that is not linked
	costColumn []int // by block; none for one that is not linked
	linked     []int // the blocks that are
	common     int   // the columns before this one stand for several linking variables

	cost    []lp.Entry
	rows    []cutRow
	lastRow []int        // by block: the place in rows of its newest cut, or none
	waiting []*subfamily // whose bounds hold on the platform, and are not rows yet
	entries []lp.Entry
	at      []float64
	solved  bool // the program has a point and multipliers
}

// none stands for no column, or no place in a list.
const none = -1

// cutIndex names a cut in a block's pool.
type cutIndex struct{ block, index int32 }

type cutRow struct {
	cutIndex
	row      int
	previous int // the place in rows of the block's cut before this one, or none
}

// query is what a master is asked.
type query struct {
	platform   model.Platform
	start      []cutIndex // that were active in a like program
	enough     float64    // a bound that ends the solve
	ceiling    float64    // no bound above this is of use
	negligible float64    // a violation of a cut that does not count
}

const (
	// mostRounds limits how often violated cuts are added. Five rounds are usual.
	mostRounds = 40
	// farAbove gives the cost columns, for want of a design, an end this many times the blocks' costs above them.
	farAbove = 1e4
)

// bound returns a proven bound on the blocks' costs, without the parts'.
func (m *master) bound(run *work.Run, known *store, q query) float64 {
	m.store, m.guessed = known, false
	return m.solve(run, q)
}

// estimate is bound over the guessed cuts, and proves nothing.
func (m *master) estimate(run *work.Run, known *store, q query) float64 {
	m.store, m.guessed = known, true
	return m.solve(run, q)
}

// solve adds violated rows until there is none, or the bound is enough. It takes only what lp/safe has certified.
func (m *master) solve(run *work.Run, q query) float64 {
	m.solved, m.rows = false, m.rows[:0]
	switch stopped := run.Stopped(); {
	case stopped && m.guessed:
		return inf // so that no platform looks promising
	case stopped:
		return -inf
	}
	if !m.layOut(q.platform) {
		return m.ceiling
	}
	if !m.gatherSubfamilies(run, q.platform) {
		return inf
	}
	alone, unlinked, size := m.leastCosts()
	ceiling := min(q.ceiling, m.ceiling, alone+farAbove*size)
	if len(m.linked) == 0 || !(alone < ceiling) {
		return alone
	}
	m.build(run, q, interval.AddUp(ceiling, -alone))
	run.LPSolves.Add(1)
	bound, enough := -inf, interval.AddUp(q.enough, -unlinked)
	for round := 0; round < mostRounds && !run.Stopped(); round++ {
		bound = max(bound, m.lp.Solve(m.cost, enough).Value())
		if m.solved = !math.IsInf(bound, 0); bound >= enough || !m.separate(run, q.negligible) {
			break
		}
	}
	if bound == inf {
		return ceiling
	}
	// A design that the ranges of the columns leave out costs at least the ceiling.
	return max(alone, min(interval.AddDown(bound, unlinked), ceiling))
}

// gatherSubfamilies finds the subfamilies that can be rows. It reports false if one of them is infeasible.
func (m *master) gatherSubfamilies(run *work.Run, platform model.Platform) bool {
	m.waiting = m.waiting[:0]
	run.Spend(int64(matchEffort * len(m.subfamilies)))
	for _, known := range m.subfamilies {
		switch {
		case !known.holdsOn(platform):
		case known.Bound == inf:
			return false
		case known.Bound > -inf && !slices.ContainsFunc(known.blocks, func(b int) bool { return m.costColumn[b] == none }):
			m.waiting = append(m.waiting, known)
		}
	}
	return true
}

// layOut gives the linking variables their columns. It reports false if some that must agree have no value in common.
func (m *master) layOut(platform model.Platform) bool {
	m.box, m.linked = m.box[:0], m.linked[:0]
	m.columns, m.costColumn = filled(m.columns, len(m.Variables), none), filled(m.costColumn, len(m.blocks), none)
	for k, part := range m.problem.Parts {
		firsts := slices.Repeat([]int{none}, platform.Designs(k))
		for i, design := range platform[k] {
			switch {
			case design == space.Unassigned:
			case firsts[design] == none:
				firsts[design] = m.PartVariables[k][i]
			default:
				for v := range part.Variables {
					m.equate(firsts[design]+v, m.PartVariables[k][i]+v)
				}
			}
		}
	}
	for _, shared := range m.Constraints[:len(m.problem.Shared)] {
		for _, other := range shared.Variables[1:] {
			m.equate(shared.Variables[0], other)
		}
	}
	m.common = len(m.box)
	for _, coupling := range m.couplings() {
		for _, v := range coupling.Variables {
			m.place(v)
		}
	}
	for _, b := range m.linked {
		for k := range m.blocks[b].Count() {
			m.place(m.blocks[b].First + k)
		}
	}
	return !slices.ContainsFunc(m.box, interval.Interval.IsEmpty)
}

func filled(list []int, length, value int) []int {
	list = scratch.Resize(list, length)
	for i := range list {
		list[i] = value
	}
	return list
}

// place gives a linking variable a column of its own if it has none.
func (m *master) place(variable int) {
	if m.columns[variable] == none {
		m.box = append(m.box, interval.Entire)
		m.assign(variable, len(m.box)-1)
	}
}

// equate gives a linking variable that has no column the column of another.
func (m *master) equate(first, other int) {
	m.place(first)
	m.assign(other, m.columns[first])
}

func (m *master) assign(variable, column int) {
	b := m.Variables[variable].Block
	m.columns[variable], m.box[column] = column, m.box[column].Intersect(m.ranges[variable])
	if m.costColumn[b] == none {
		m.costColumn[b], m.linked = 0, append(m.linked, b) // build gives the column
	}
}

func (m *master) least(b int) float64 {
	if m.guessed {
		return m.blocks[b].guessedLeast()
	}
	return m.blocks[b].least
}

// leastCosts adds up the least costs of all blocks and of those that are not linked, and gives the scale of them.
func (m *master) leastCosts() (all, unlinked, size float64) {
	size = math.SmallestNonzeroFloat64
	for b := range m.blocks {
		least := m.least(b)
		all, size = interval.AddDown(all, least), size+math.Abs(least)
		if m.costColumn[b] == none {
			unlinked = interval.AddDown(unlinked, least)
		}
	}
	return all, unlinked, max(size, 1)
}

// build states the program without the cuts that separate will find. No block may cost more than room above its least.
func (m *master) build(run *work.Run, q query, room float64) {
	m.cost, m.lastRow = m.cost[:0], filled(m.lastRow, len(m.blocks), none)
	for _, b := range m.linked {
		m.costColumn[b] = len(m.box)
		m.cost = append(m.cost, lp.Entry{Column: int32(len(m.box)), Value: 1})
		m.box = append(m.box, interval.New(m.least(b), interval.AddUp(m.least(b), room)))
	}
	m.lp.Stop, m.lp.Spend = run.Stopped, run.Spend
	m.lp.Reset(m.box)
	for _, coupling := range m.couplings() {
		m.entries = m.entries[:0]
		for _, v := range coupling.Variables {
			m.entries = append(m.entries, lp.Entry{Column: int32(m.columns[v]), Value: m.Variables[v].Sign})
		}
		if len(m.entries) > 0 {
			m.lp.AddRow(m.entries, coupling.Allowed(linking.ViewOf(m.ranges)))
		}
	}
	for _, cut := range q.start {
		if m.costColumn[cut.block] != none {
			m.lp.Suggest(m.addCut(cut), lp.AtLower)
		}
	}
	for j := range m.box {
		m.lp.Suggest(j, lp.Inactive)
	}
	m.lp.Factor()
	run.Spend(int64(buildEffort * (len(m.Variables) + len(m.box) + len(m.rows))))
}

// The effort of laying out a linking variable, a column or a row, of scanning one number of a pool, and of matching a subfamily.
const (
	buildEffort = 60
	scanEffort  = 1
	matchEffort = 10
)

func (m *master) pool(b int) *pool {
	if m.guessed {
		return &m.blocks[b].guessed
	}
	return &m.blocks[b].proved
}

// addPricedCost appends a block's cost and its priced linking variables to the entries.
func (m *master) addPricedCost(b int, prices []float64) {
	m.entries = append(m.entries, lp.Entry{Column: int32(m.costColumn[b]), Value: 1})
	for k, price := range prices {
		if price != 0 {
			m.entries = append(m.entries, lp.Entry{Column: int32(m.columns[m.blocks[b].First+k]), Value: price})
		}
	}
}

func (m *master) addCut(cut cutIndex) (row int) {
	floor, prices := m.pool(int(cut.block)).cut(int(cut.index))
	m.entries = m.entries[:0]
	m.addPricedCost(int(cut.block), prices)
	row = m.lp.AddRow(m.entries, interval.AtLeast(floor))
	m.rows = append(m.rows, cutRow{cut, row, m.lastRow[cut.block]})
	m.lastRow[cut.block] = len(m.rows) - 1
	return row
}

func (m *master) hasCut(cut cutIndex) bool {
	for at := m.lastRow[cut.block]; at != none; at = m.rows[at].previous {
		if m.rows[at].cutIndex == cut {
			return true
		}
	}
	return false
}

// separate adds each block's most violated cut and the most violated subfamily, and reports whether there was any.
func (m *master) separate(run *work.Run, negligible float64) bool {
	known, scanned := len(m.rows), 0
	for _, b := range m.linked {
		pool := m.pool(b)
		m.at = m.position(b, m.at)
		index, demanded := pool.highest(m.at)
		scanned += len(pool.numbers)
		cut := cutIndex{int32(b), int32(index)}
		if demanded > m.costOf(b)+negligible && !m.hasCut(cut) {
			m.addCut(cut)
		}
	}
	worst := m.mostViolated(run, negligible)
	added := worst != none
	if added {
		m.lp.AddRow(m.rowOf(m.waiting[worst]), interval.AtLeast(m.waiting[worst].Bound))
		m.waiting = slices.Delete(m.waiting, worst, worst+1)
	}
	run.Spend(int64(scanEffort * scanned))
	return added || len(m.rows) > known
}

// mostViolated returns the place in waiting of the subfamily whose bound the program's point misses most, or none.
func (m *master) mostViolated(run *work.Run, negligible float64) int {
	worst, most, x := none, negligible, m.lp.Point()
	for i, known := range m.waiting {
		row := m.rowOf(known)
		if violation := known.Bound - lp.Dot(row, x); violation > most {
			worst, most = i, violation
		}
		run.Spend(int64(matchEffort * len(row)))
	}
	return worst
}

// rowOf returns, in the master's buffer, the sum that a subfamily's bound is on.
func (m *master) rowOf(known *subfamily) []lp.Entry {
	m.entries = m.entries[:0]
	for _, b := range known.blocks {
		m.addPricedCost(b, m.blocks[b].Own(known.prices))
	}
	// The copies of a shared variable have one column. Their prices add up without rounding (see linking.Structure.Balance).
	slices.SortFunc(m.entries, func(a, b lp.Entry) int { return cmp.Compare(a.Column, b.Column) })
	merged := m.entries[:0]
	for _, entry := range m.entries {
		if last := len(merged) - 1; last >= 0 && merged[last].Column == entry.Column {
			merged[last].Value += entry.Value
		} else {
			merged = append(merged, entry)
		}
	}
	return slices.DeleteFunc(merged, func(entry lp.Entry) bool { return entry.Value == 0 })
}

// position returns, in the buffer, a block's linking variables at the program's point; one that is not linked is at its best.
func (m *master) position(b int, buffer []float64) []float64 {
	block := m.blocks[b]
	buffer = scratch.Resize(buffer, block.Count())
	if m.costColumn[b] == none {
		clear(buffer)
		copy(buffer, block.best.at)
		return buffer
	}
	x := m.lp.Point()
	for k := range buffer {
		buffer[k] = x[m.columns[block.First+k]]
	}
	return buffer
}

// costOf is a linked block's cost at the program's point.
func (m *master) costOf(b int) float64 { return m.lp.Point()[m.costColumn[b]] }

// agrees reports whether the linking variable must agree with another.
func (m *master) agrees(variable int) bool {
	return m.columns[variable] != none && m.columns[variable] < m.common
}

// active returns the cuts of the last basis.
func (m *master) active() []cutIndex {
	var active []cutIndex
	for _, r := range m.rows {
		if m.lp.Side(r.row) != lp.Inactive {
			active = append(active, r.cutIndex)
		}
	}
	return active
}

// prices returns, for each linking variable, its price in the convex combination of cuts that gave the last bound; zero without one.
func (m *master) prices() []float64 {
	combined := make([]float64, len(m.Variables))
	if !m.solved {
		return combined
	}
	for _, r := range m.rows {
		_, prices := m.pool(int(r.block)).cut(int(r.index))
		for k, price := range prices {
			combined[m.blocks[r.block].First+k] += m.lp.Dual(r.row) * price
		}
	}
	return combined
}

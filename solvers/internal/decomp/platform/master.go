package platform

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// master is the linear program of a platform, complete or not. It has a column for the cost of each member that
// is tied to another, one for each coordinate of such a member, and one only for coordinates that must agree.
// Every design of the platform gives the columns values that meet all rows, so the program's minimum is a bound.
type master struct {
	*family
	lp      lp.LP
	guessed bool // it rests on guessed cuts, and proves nothing

	box        []interval.Interval
	columns    []int // by coordinate; none for that of a member that is not tied
	costColumn []int // by member; none for one that is not tied
	tied       []int // the members that are
	common     int   // the columns before this one stand for several coordinates

	cost    []lp.Entry
	rows    []cutRow
	waiting []*subfamily // whose bounds hold on the platform, and are not rows yet
	entries []lp.Entry
	at      []float64
	solved  bool // the program has a point and multipliers
}

const none = -1

// cutIndex names a cut in a member's pool.
type cutIndex struct{ member, index int32 }

type cutRow struct {
	cutIndex
	row int
}

// question is what a master is asked.
type question struct {
	platform   model.Platform
	guessed    bool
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

// solve returns a bound on the blocks' costs, without the parts'.
func (m *master) solve(run *work.Run, f *family, q question) float64 {
	m.family, m.guessed, m.solved, m.rows = f, q.guessed, false, m.rows[:0]
	if !m.layOut(q.platform) {
		return f.ceiling
	}
	if !m.gatherSubfamilies(run, q.platform) {
		return inf
	}
	alone, untied, size := m.leastCosts()
	ceiling := min(q.ceiling, f.ceiling, alone+farAbove*size)
	if len(m.tied) == 0 || !(alone < ceiling) {
		return alone
	}
	m.build(run, q, interval.AddUp(ceiling, -alone))
	run.LPSolves.Add(1)
	bound, enough := -inf, interval.AddUp(q.enough, -untied)
	for round := 0; round < mostRounds && !run.Stopped(); round++ {
		bound = max(bound, m.lp.Minimize(m.cost, enough))
		if m.solved = !math.IsInf(bound, 0); bound >= enough || !m.separate(run, q.negligible) {
			break
		}
	}
	if bound == inf {
		return ceiling
	}
	// A design that the ranges of the columns leave out costs at least the ceiling.
	return max(alone, min(interval.AddDown(bound, untied), ceiling))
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
		case known.Bound > -inf && !slices.ContainsFunc(known.members, func(b int) bool { return m.costColumn[b] == none }):
			m.waiting = append(m.waiting, known)
		}
	}
	return true
}

// layOut gives the coordinates their columns. It reports false if some that must agree have no value in common.
func (m *master) layOut(platform model.Platform) bool {
	m.box, m.tied = m.box[:0], m.tied[:0]
	m.columns, m.costColumn = filled(m.columns, len(m.coordinates), none), filled(m.costColumn, len(m.members), none)
	for k, part := range m.problem.Parts {
		firstSeats := slices.Repeat([]int{none}, platform.Designs(k))
		for i, design := range platform[k] {
			switch {
			case design == unseated:
			case firstSeats[design] == none:
				firstSeats[design] = m.seats[k][i]
			default:
				for v := range part.Variables {
					m.equate(firstSeats[design]+v, m.seats[k][i]+v)
				}
			}
		}
	}
	for _, copies := range m.shared {
		for _, other := range copies[1:] {
			m.equate(copies[0], other)
		}
	}
	m.common = len(m.box)
	for _, coupling := range m.couplings {
		for _, t := range coupling.terms {
			m.place(t.coordinate)
		}
	}
	for _, b := range m.tied {
		for k := range m.members[b].width() {
			m.place(m.members[b].first + k)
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

// place gives a coordinate a column of its own if it has none.
func (m *master) place(coordinate int) {
	if m.columns[coordinate] == none {
		m.box = append(m.box, interval.Entire)
		m.assign(coordinate, len(m.box)-1)
	}
}

// equate gives a coordinate that has no column the column of another.
func (m *master) equate(first, other int) {
	m.place(first)
	m.assign(other, m.columns[first])
}

func (m *master) assign(coordinate, column int) {
	c := &m.coordinates[coordinate]
	m.columns[coordinate], m.box[column] = column, m.box[column].Intersect(c.within)
	if m.costColumn[c.member] == none {
		m.costColumn[c.member], m.tied = 0, append(m.tied, c.member) // build gives the column
	}
}

func (m *master) least(b int) float64 {
	if m.guessed {
		return m.members[b].guessedLeast()
	}
	return m.members[b].least
}

// leastCosts adds up the least costs of all members and of those that are not tied, and gives the scale of them.
func (m *master) leastCosts() (all, untied, size float64) {
	size = math.SmallestNonzeroFloat64
	for b := range m.members {
		least := m.least(b)
		all, size = interval.AddDown(all, least), size+math.Abs(least)
		if m.costColumn[b] == none {
			untied = interval.AddDown(untied, least)
		}
	}
	return all, untied, max(size, 1)
}

// build states the program without the cuts that separate will find. No member may cost more than room above its least.
func (m *master) build(run *work.Run, q question, room float64) {
	m.cost = m.cost[:0]
	for _, b := range m.tied {
		m.costColumn[b] = len(m.box)
		m.cost = append(m.cost, lp.Entry{Column: int32(len(m.box)), Value: 1})
		m.box = append(m.box, interval.New(m.least(b), interval.AddUp(m.least(b), room)))
	}
	m.lp.Stop, m.lp.Spend = run.Stopped, run.Spend
	m.lp.Reset(m.box)
	for _, coupling := range m.couplings {
		m.entries = m.entries[:0]
		for _, t := range coupling.terms {
			m.entries = append(m.entries, lp.Entry{Column: int32(m.columns[t.coordinate]), Value: t.sign})
		}
		if len(m.entries) > 0 {
			m.lp.AddRow(m.entries, m.allowed(coupling))
		}
	}
	for _, cut := range q.start {
		if m.costColumn[cut.member] != none {
			m.lp.Suggest(m.addCut(cut), lp.AtLower)
		}
	}
	for j := range m.box {
		m.lp.Suggest(j, lp.Inactive)
	}
	m.lp.Factor()
	run.Spend(int64(buildEffort * (len(m.coordinates) + len(m.box) + len(m.rows))))
}

// The effort of laying out a coordinate, a column or a row, of scanning one number of a pool, and of matching a subfamily.
const (
	buildEffort = 60
	scanEffort  = 1
	matchEffort = 10
)

func (m *master) pool(b int) *pool {
	if m.guessed {
		return &m.members[b].guessed
	}
	return &m.members[b].proved
}

// addPricedCost appends a member's cost and its priced coordinates to the entries.
func (m *master) addPricedCost(b int, prices []float64) {
	m.entries = append(m.entries, lp.Entry{Column: int32(m.costColumn[b]), Value: 1})
	for k, price := range prices {
		if price != 0 {
			m.entries = append(m.entries, lp.Entry{Column: int32(m.columns[m.members[b].first+k]), Value: price})
		}
	}
}

func (m *master) addCut(cut cutIndex) (row int) {
	floor, prices := m.pool(int(cut.member)).cut(int(cut.index))
	m.entries = m.entries[:0]
	m.addPricedCost(int(cut.member), prices)
	row = m.lp.AddRow(m.entries, interval.AtLeast(floor))
	m.rows = append(m.rows, cutRow{cut, row})
	return row
}

// separate adds each member's most violated cut and the most violated subfamily, and reports whether there was any.
func (m *master) separate(run *work.Run, negligible float64) bool {
	known, scanned := len(m.rows), 0
	for _, b := range m.tied {
		pool := m.pool(b)
		m.at = m.position(b, m.at)
		index, demanded := pool.highest(m.at)
		scanned += len(pool.numbers)
		cut := cutIndex{int32(b), int32(index)}
		if demanded > m.costOf(b)+negligible && !slices.ContainsFunc(m.rows[:known], func(r cutRow) bool { return r.cutIndex == cut }) {
			m.addCut(cut)
		}
	}
	worst := m.mostViolated(run, negligible)
	added := worst != none
	if added {
		m.lp.AddRow(m.rowOf(m.waiting[worst]), interval.AtLeast(m.waiting[worst].Bound))
		m.waiting = slices.Delete(m.waiting, worst, worst+1)
	}
	run.Spend(int64(scanEffort * (scanned + known*(len(m.rows)-known))))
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
	for _, b := range known.members {
		m.addPricedCost(b, m.members[b].own(known.prices))
	}
	// The copies of a shared variable have one column. Their prices add up without rounding (see priceShared).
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

// position returns, in the buffer, a member's coordinates at the program's point; one that is not tied is at its best.
func (m *master) position(b int, buffer []float64) []float64 {
	member := m.members[b]
	buffer = scratch.Resize(buffer, member.width())
	if m.costColumn[b] == none {
		clear(buffer)
		copy(buffer, member.best.at)
		return buffer
	}
	x := m.lp.Point()
	for k := range buffer {
		buffer[k] = x[m.columns[member.first+k]]
	}
	return buffer
}

// costOf is a tied member's cost at the program's point.
func (m *master) costOf(b int) float64 { return m.lp.Point()[m.costColumn[b]] }

// agrees reports whether the coordinate must agree with another.
func (m *master) agrees(coordinate int) bool {
	return m.columns[coordinate] != none && m.columns[coordinate] < m.common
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

// prices returns, for each coordinate, its price in the mix of cuts that gave the last bound; zero without one.
func (m *master) prices() []float64 {
	mixed := make([]float64, len(m.coordinates))
	if !m.solved {
		return mixed
	}
	for _, r := range m.rows {
		_, prices := m.pool(int(r.member)).cut(int(r.index))
		for k, price := range prices {
			mixed[m.members[r.member].first+k] += m.lp.Dual(r.row) * price
		}
	}
	return mixed
}

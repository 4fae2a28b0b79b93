package lp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/lp/lu"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// sparseSimplex keeps sparse factors of the matrix whose columns are the active constraints, and works on a scaled copy of the program.
//
// A solve runs the dual simplex on a cost that is shifted until the basis is dual feasible, and perturbed when it stalls.
// The primal simplex then returns to the true cost, and may in turn shift bounds, which the dual simplex takes back.
type sparseSimplex struct {
	*program
	sparseState
	scaled  scaledProgram
	factors lu.Factors

	// For each column, the inactive rows that have it: only they can move along an edge.
	columns [][]columnEntry
	links   []int32 // by entry of an inactive row: its place in its column
	linked  []bool  // by constraint

	asked      goal
	pivotsLeft int
	changes    []int32 // constraints with new ends
	violated   []int32 // inactive constraints, among them all that miss their range
	solveWork  int     // what updates have added to the solves since the last factoring
	factorWork int     // what that factoring cost
	misscaled  bool    // a column has gained bounds since its unit was guessed
	random     uint64
	priced     []Entry   // the cost that sparseState.cost is made from
	x          []float64 // the vertex, unscaled

	alpha      lu.Vector // by slot: a constraint's rate along each edge
	edge       lu.Vector // the columns' rates along one edge
	other      lu.Vector
	speed      []float64 // by constraint: its rate along the edge; zero outside moving
	moving     []int32
	cross      []float64 // by constraint: scratch for carrying weights across a factoring
	breaks     []breakpoint
	candidates []int32
	ray        []safe.Multiplier
	devex      []float64 // by slot: the primal simplex's weights
}

// sparseState is what a snapshot keeps, all in scaled units.
type sparseState struct {
	activities []activity // by constraint
	duals      []float64  // by slot, for the working cost
	moves      []move     // by slot
	cost       []float64  // by column
	working    []float64  // the cost with its shifts and perturbations
	costScale  float64    // the true cost is this times the scaled one
	dualUnit   float64    // the size of a typical multiplier
	objective  float64

	costShifted, perturbed, boundsShifted bool
}

// activity is the state of a constraint.
type activity struct {
	value, lo, hi float64
	tolerance     float64
	weight        float64 // if inactive: its squared norm in terms of the active rows, for dual steepest edge
	slot          int32   // if active, and else -1
	listed        bool    // in violated
}

// miss is how far the value lies outside the range; it is negative inside.
func (a *activity) miss() float64 {
	below, above := a.lo-a.value, a.value-a.hi
	if below > above {
		return below
	}
	return above
}

// move is the way an active constraint can go from where it is.
type move int8

const (
	stuck  move = 0 // its ends are the same
	up     move = 1
	down   move = -1
	either move = 2 // it rests between its ends, and its multiplier must be zero
)

// sparseSnapshot is the sparse simplex's part of a snapshot.
type sparseSnapshot struct {
	sparseState
	changes, violated []int32
	priced            []Entry
	mark              lu.Mark
	scaling           int64
	solveWork         int
	x                 []float64
}

func (s *sparseState) copyFrom(from *sparseState) {
	mine := *s
	*s = *from
	s.activities, s.duals, s.moves = append(mine.activities[:0], from.activities...), append(mine.duals[:0], from.duals...), append(mine.moves[:0], from.moves...)
	s.cost, s.working = append(mine.cost[:0], from.cost...), append(mine.working[:0], from.working...)
}

func (s *sparseSimplex) save(into *snapshot) {
	s.loadNewRows()
	if s.factors.Updates() > lu.MostUpdates/2 || s.solveWork > s.factorWork/2 {
		s.refactor() // or else every return to the snapshot would
		s.publish()
	}
	to := &into.sparse
	to.copyFrom(&s.sparseState)
	to.changes, to.violated, to.priced = append(to.changes[:0], s.changes...), append(to.violated[:0], s.violated...), append(to.priced[:0], s.priced...)
	to.mark, to.scaling, to.solveWork, to.x = s.factors.Mark(), s.scaled.scalings, s.solveWork, append(to.x[:0], s.x...)
}

func (s *sparseSimplex) restore(saved *snapshot) {
	from := &saved.sparse
	if from.scaling != s.scaled.scalings {
		s.factor()
		s.reprice(saved.cost)
		copy(s.x, from.x)
		return
	}
	kept := len(from.activities)
	for k := s.n; k < len(s.activities); k++ {
		s.setLinked(int32(k), k < kept && from.activities[k].slot < 0)
	}
	s.scaled.truncate(kept)
	s.linked, s.links = s.linked[:kept], s.links[:len(s.scaled.rows.Entries)]
	s.copyFrom(&from.sparseState)
	s.changes, s.violated, s.priced = append(s.changes[:0], from.changes...), append(s.violated[:0], from.violated...), append(s.priced[:0], from.priced...)
	copy(s.x, from.x)
	if s.solveWork = from.solveWork; !s.factors.Undo(from.mark) {
		s.refactor()
		from.copyFrom(&s.sparseState)
		from.violated, from.mark, from.solveWork = append(from.violated[:0], s.violated...), s.factors.Mark(), 0
	}
}

func (s *sparseSimplex) changed(index int) {
	s.misscaled = s.misscaled || index < s.n && s.scaled.guessed[index] && !isVast(s.box[index])
	if index < len(s.activities) {
		s.changes = append(s.changes, int32(index))
	}
}

// aim has nothing to do: a solve flips what it can.
func (s *sparseSimplex) aim([]Entry) {}

// cleanups limits how often the primal and the dual simplex take back each other's shifts.
const cleanups = 4

func (s *sparseSimplex) minimize(asked goal) Status {
	defer s.publish()
	s.asked, s.pivotsLeft = asked, asked.pivots
	if s.misscaled && !asked.rough {
		s.factor()
	}
	s.loadNewRows()
	// After a change of cost the vertex is probably still feasible, and flips would spoil that.
	flip := len(s.priced) == 0
	if !slices.Equal(asked.cost, s.priced) {
		s.reprice(asked.cost)
	} else if flip = true; s.costShifted && !asked.rough {
		s.unshiftCost()
	}
	s.applyChanges()
	for round := range cleanups {
		s.makeDualFeasible(flip && round == 0)
		if status := s.dualPhase(); status != Optimal || asked.rough {
			return status
		}
		if s.costShifted {
			s.unshiftCost()
		}
		before := s.pivotsLeft
		status := s.primalPhase()
		if status == Optimal && s.pivotsLeft == before {
			return Optimal
		}
		if s.unshiftBounds(); status != Optimal {
			return status
		}
		s.computeVertex()
		if s.computeDuals(); s.mostViolated() < 0 && s.steepest() < 0 {
			return Optimal
		}
	}
	return Unfinished
}

// mayPivot counts a pivot against the solve's limit, and reports whether it is allowed.
func (s *sparseSimplex) mayPivot() bool {
	if s.account(); s.pivotsLeft == 0 || s.stopped() {
		return false
	}
	s.pivotsLeft--
	s.pivots++
	return true
}

// workEffort is the effort of a unit of lu.Factors.Work, in which this simplex counts its own work too.
const workEffort = 1.5

func (s *sparseSimplex) account() {
	s.effort += int64(workEffort * float64(s.factors.Work))
	s.factors.Work = 0
}

// publish unscales the vertex.
func (s *sparseSimplex) publish() {
	for j := range s.x {
		s.x[j] = s.activities[j].value * s.scaled.scales[j]
	}
	s.factors.Work += 2 * s.n
	s.account()
}

func (s *sparseSimplex) point() []float64 { return s.x }

func (s *sparseSimplex) dual(index int) float64 {
	if index >= len(s.activities) || s.activities[index].slot < 0 {
		return 0
	}
	return s.duals[s.activities[index].slot] * s.costScale / s.scaled.scales[index]
}

func (s *sparseSimplex) multipliers(into []safe.Multiplier) []safe.Multiplier {
	for slot, k := range s.factors.Columns {
		if int(k) >= s.n && s.duals[slot] != 0 {
			into = append(into, safe.Multiplier{Row: k, Value: s.duals[slot] * s.costScale / s.scaled.scales[k]})
		}
	}
	return into
}

// alphaOnRows appends the unscaled rates of a constraint, which are in alpha, that belong to rows.
func (s *sparseSimplex) alphaOnRows(into []safe.Multiplier, index int32) []safe.Multiplier {
	for _, slot := range s.alpha.Nonzeros {
		if k := s.factors.Columns[slot]; int(k) >= s.n {
			into = append(into, safe.Multiplier{Row: k, Value: s.alpha.Values[slot] * s.scaled.scales[index] / s.scaled.scales[k]})
		}
	}
	return into
}

// jitter returns a number between 1 and 2. The sequence starts anew with each Factor, so that solves repeat.
func (s *sparseSimplex) jitter() float64 {
	const multiplier, increment = 6364136223846793005, 1442695040888963407 // Knuth's linear congruential generator
	s.random = s.random*multiplier + increment
	return math.Float64frombits(math.Float64bits(1) | s.random>>12)
}

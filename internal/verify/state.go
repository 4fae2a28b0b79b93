package verify

import "github.com/quasisep/quasisep/internal/verify/interval"

// The state holds facts that are true at every feasible point which meets the open suppositions.
type state struct {
	facts []fact // by the ID of the term
	rows  []row
	// contradictory says that there is no such point. An empty range sets it, and is not stored.
	contradictory bool

	suppositions []supposition
	trail        []change // how to undo the changes to facts since the first open supposition
}

// A fact is what is known of one term.
type fact struct {
	within  span
	defined bool // it has a value; without this, the rest means nothing
	marked  bool // it is not zero
}

type change struct {
	id     int
	before fact
}

// A supposition is a bound that is assumed until its `end`, with the state to go back to.
type supposition struct {
	term          *term
	atMost        bool // term <= limit, or else term >= limit
	limit         float64
	rows, trail   int
	contradictory bool
}

func (s *state) isDefined(t *term) bool { return t.ID < len(s.facts) && s.facts[t.ID].defined }

// rangeOf is the range of a defined term.
func (s *state) rangeOf(t *term) span { return s.facts[t.ID].within }

func (s *state) isNonzero(t *term) bool  { return s.facts[t.ID].marked || !s.rangeOf(t).Has(0) }
func (s *state) isPositive(t *term) bool { return s.isNonzero(t) && s.rangeOf(t).Lo >= 0 }
func (s *state) isNegative(t *term) bool { return s.isNonzero(t) && s.rangeOf(t).Hi <= 0 }

// record is the only way in which a step changes a fact.
func (s *state) record(t *term, f fact) {
	if f.within.IsEmpty() || f.marked && f.within == interval.Zero {
		s.contradictory = true
		return
	}
	for len(s.facts) <= t.ID {
		s.facts = append(s.facts, fact{})
	}
	if len(s.suppositions) > 0 && f != s.facts[t.ID] {
		s.trail = append(s.trail, change{t.ID, s.facts[t.ID]})
	}
	s.facts[t.ID] = f
}

// narrowTo notes that a defined term lies in r.
func (s *state) narrowTo(t *term, r span) {
	f := s.facts[t.ID]
	if narrower := f.within.Meet(r); narrower != f.within {
		f.within = roundInward(t, narrower)
		s.record(t, f)
	}
}

// mark notes that a defined term is not zero.
func (s *state) mark(t *term) {
	f := s.facts[t.ID]
	f.marked = true
	s.record(t, f)
}

// roundInward cuts from the ends of r what t does not admit.
func roundInward(t *term, r span) span {
	if t.Whole {
		r = r.WholeNumbers()
	}
	if t.Variable != nil && !r.IsEmpty() {
		r = t.Variable.Round(r)
	}
	return r
}

// suppose saves the state, and assumes a bound on t. Unless the state is contradictory, t is defined.
func (s *state) suppose(t *term, atMost bool, limit float64) {
	s.suppositions = append(s.suppositions, supposition{
		term: t, atMost: atMost, limit: limit,
		rows: len(s.rows), trail: len(s.trail), contradictory: s.contradictory,
	})
	switch {
	case s.contradictory:
	case atMost:
		s.narrowTo(t, interval.AtMost(limit))
	default:
		s.narrowTo(t, interval.AtLeast(limit))
	}
}

// refute ends the last supposition, which has led to a contradiction, and concludes its opposite.
func (s *state) refute() {
	switch {
	case len(s.suppositions) == 0:
		reject("there is no supposition to end")
	case !s.contradictory:
		reject("the supposition has not led to a contradiction")
	}
	last := s.suppositions[len(s.suppositions)-1]
	s.suppositions = s.suppositions[:len(s.suppositions)-1]
	for i := len(s.trail) - 1; i >= last.trail; i-- {
		s.facts[s.trail[i].id] = s.trail[i].before
	}
	clear(s.rows[last.rows:]) // frees their memory
	s.trail, s.rows, s.contradictory = s.trail[:last.trail], s.rows[:last.rows], last.contradictory
	if s.contradictory {
		return
	}
	if last.atMost {
		s.narrowTo(last.term, beyond(last.term, last.limit))
	} else {
		s.narrowTo(last.term, beyond(last.term, -last.limit).Neg())
	}
	if last.limit == 0 {
		s.mark(last.term)
	}
}

// beyond encloses the numbers above x, or the whole ones if t is whole.
func beyond(t *term, x float64) span {
	if t.Whole {
		return interval.Point(x).Floor().Add(interval.AtLeast(1))
	}
	return interval.AtLeast(x)
}

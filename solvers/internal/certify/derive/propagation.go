package derive

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Propagation restates the steps of FBBT on a system. One narrow stands for all the changes that a step makes.
type Propagation struct {
	System *System
	// Cost is the row that ties the cost to the auxiliary variables, if a cutoff is propagated.
	Cost script.Row

	active  bool
	cause   relax.Cause
	last    int32 // the auxiliary variable that changed last
	repeats int
}

// mostRepeats is how often one step is repeated because it rounded a range.
const mostRepeats = 4

// Interrupt says that something else has happened since the last change.
func (p *Propagation) Interrupt() { p.active = false }

// Record appends what gives the checker a change of an auxiliary variable's range. Variable 0 stands for a contradiction.
//
// FBBT goes on from a range that it has just rounded, whereas the checker narrows all terms of a row at once. So there the step is repeated.
func (p *Propagation) Record(to *script.Script, aux int32, cause relax.Cause) {
	switch same := p.active && cause == p.cause; {
	case !same:
		p.repeats = 0
	case aux == 0 || aux == p.last || aux < p.last && cause.Kind != relax.ByRelation:
	case p.repeats < mostRepeats && p.mayRound(p.last, cause):
		p.repeats++
	default:
		p.last = aux
		return
	}
	p.active, p.cause, p.last = true, cause, aux
	switch cause.Kind {
	case relax.ByForm:
		to.Narrow(p.System.Definitions[cause.Index])
	case relax.ByCutoff:
		to.Narrow(p.Cost)
	case relax.ByRelation:
		p.System.revise(to, cause.Index)
	case relax.ByNonzero:
		for k := range p.System.Operations {
			if z := p.System.Operations[k].Z; z.Aux == cause.Index {
				to.Narrow(z.Link)
			}
		}
	}
}

// mayRound reports whether the cause can give an auxiliary variable a bound that is none of its values.
func (p *Propagation) mayRound(aux int32, cause relax.Cause) bool {
	if _, discrete := p.System.Domain(aux); !discrete && !p.System.Auxiliaries[aux].Integer {
		return false
	}
	if cause.Kind != relax.ByForm || !p.System.Auxiliaries[cause.Index].Integer {
		return true
	}
	for _, part := range p.System.Auxiliaries[cause.Index].Parts {
		if math.Abs(part.Factor.Lo) != 1 {
			return true
		}
	}
	return false
}

// revise carries the ranges of a relation's auxiliary variables to its terms, propagates them there, and carries them back.
func (s *System) revise(to *script.Script, relation int32) {
	o := &s.Operations[relation]
	to.Narrow(o.X.Link, o.Z.Link, o.Y.Link, script.Identity(o.Y.Of), o.Y.Link, o.X.Link, o.Z.Link)
}

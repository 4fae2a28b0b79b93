// Package transcript is the proof.Recorder that restates a search as steps of a certificate.
//
// The search is spatial.Refute on a system of package derive. A split becomes a supposition, FBBT becomes narrow, and whatever
// an LP proves becomes a sum. A cut gets its steps only once a sum cites it. The checker works out every range for itself, so it
// may be ahead of the search, and never needs the search's own numbers.
package transcript

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
)

// Cost is what the search bounds. The checker must have supposed that its term is at most a number just below the target.
type Cost struct {
	Row    script.Row // the term, less the parts, is a number
	Parts  []relax.Part
	Target float64
}

// Transcript records one search, which must run on one thread.
type Transcript struct {
	terms     *script.Terms
	system    *derive.System
	cost      Cost
	root      *node
	jointCuts map[cuts.JointSubject]*cut
	unknown   error // of the first step that no rule states

	box          relax.Box // scratch, for working out a cut
	coefficients []float64 // scratch, by auxiliary variable
	kept         []float64
	touched      []bool
	cancelled    map[*script.Term]bool
}

// New returns the recorder of a search of the system.
func New(terms *script.Terms, system *derive.System, cost Cost) *Transcript {
	count := len(system.Auxiliaries)
	return &Transcript{
		terms: terms, system: system, cost: cost, jointCuts: map[cuts.JointSubject]*cut{},
		box: slices.Clone(system.Box), coefficients: make([]float64, count), kept: make([]float64, count), touched: make([]bool, count),
		cancelled: map[*script.Term]bool{},
	}
}

// Recorder is what the search must be given.
func (t *Transcript) Recorder() proof.Recorder { return solve{t} }

var errOpen = errors.New("a node of the search was left without a proof")

// Steps returns the steps that end in a contradiction, once the search has reached its target.
func (t *Transcript) Steps() (*script.Script, error) {
	if t.unknown != nil {
		return nil, t.unknown
	}
	if t.root == nil || !t.root.assemble() {
		return nil, errOpen
	}
	return &t.root.steps, nil
}

func (t *Transcript) refuse(why proof.Reason) {
	if t.unknown == nil {
		t.unknown = fmt.Errorf("no rule of the certificate states the step %q", why.Step)
	}
}

// solve is the recorder of the search as a whole. Only its last root counts, since a search may start over.
type solve struct{ *Transcript }

func (solve) Assume(float64)                                    {}
func (solve) Raise(float64, proof.Reason)                       {}
func (solve) Tighten(int, interval.Interval, proof.Reason)      {}
func (solve) AddRow(proof.Row, proof.Reason)                    {}
func (s solve) Enter(proof.Region, proof.Reason) proof.Recorder { return s }

func (s solve) Split(regions []proof.Region, why proof.Reason) []proof.Recorder {
	if len(regions) != 1 {
		s.refuse(why)
		return make([]proof.Recorder, len(regions))
	}
	s.root = s.newNode(regions[0].Box)
	s.root.steps.Narrow(s.cost.Row)
	return []proof.Recorder{s.root}
}

// node is the recorder of one node.
type node struct {
	*Transcript
	steps  script.Script
	ranges relax.Box // the search's; nil once the node is done with
	closed bool      // its steps end in a contradiction

	propagation derive.Propagation
	fixing      bool // the last step was reduced-cost fixing, whose one row makes all its changes
	leaks       leaks

	// Of a node that was split.
	variable *script.Term
	point    float64
	children [2]*node // nil for a side without admitted values
}

func (t *Transcript) newNode(box relax.Box) *node {
	return &node{Transcript: t, ranges: slices.Clone(box), propagation: derive.Propagation{System: t.system, Cost: t.cost.Row}}
}

// interrupt ends a run of changes that one step stands for.
func (n *node) interrupt() {
	n.propagation.Interrupt()
	n.fixing = false
}

func (n *node) close() { n.closed, n.ranges = true, nil }

func (n *node) Assume(float64) { n.interrupt() }

// Raise matters only if it closes the node, since the cutoff never falls.
func (n *node) Raise(bound float64, why proof.Reason) {
	if n.interrupt(); n.closed || bound < n.cost.Target {
		return
	}
	switch why.Rule {
	case proof.Interval:
		n.steps.Narrow(n.cost.Row)
	case proof.Duality:
		n.steps.Narrow(n.addUp(&n.steps, why.Premises.Premises(), costOrNothing(bound), n.ranges))
	default:
		n.refuse(why)
	}
	n.close()
}

// costOrNothing is what an LP minimised that gave this bound on the cost.
func costOrNothing(bound float64) objective { return objective{cost: !math.IsInf(bound, 1)} }

func (n *node) Tighten(variable int, within interval.Interval, why proof.Reason) {
	if n.closed {
		return
	}
	aux := int32(variable)
	if cause, propagated := why.Subject.(relax.Cause); propagated {
		n.propagation.Record(&n.steps, aux, cause)
		n.fixing = false
	} else {
		n.tightenByLP(aux, within, why)
	}
	if n.ranges[aux] = within; within.IsEmpty() {
		n.close()
	}
}

func (n *node) AddRow(row proof.Row, why proof.Reason) {
	switch n.interrupt(); {
	case n.closed || why.Rule == proof.Cutoff:
	case why.Rule == proof.Leaks:
		n.noteLeak(row.Terms[0], why)
	case why.Note != nil:
		*why.Note = n.newCut(why)
	}
}

// Split finds the variable by the ranges that differ.
func (n *node) Split(regions []proof.Region, why proof.Reason) []proof.Recorder {
	recorders := make([]proof.Recorder, len(regions))
	if n.closed {
		return recorders
	}
	if why.Rule != proof.Branch {
		n.refuse(why)
		return recorders
	}
	whole := -1 // a region that is all of the node, as when the split is at an end
	for i, region := range regions {
		aux, side := n.halfOf(region.Box)
		if aux == 0 {
			whole = i
			continue
		}
		n.variable, n.point, n.children[side] = n.system.Meanings[aux], n.between(aux, region.Box[aux], side), n.newNode(region.Box)
		recorders[i] = n.children[side]
	}
	if whole >= 0 {
		clear(recorders)
		n.variable, n.children, recorders[whole] = nil, [2]*node{}, n
		return recorders
	}
	n.ranges = nil
	return recorders
}

// halfOf returns the auxiliary variable that a part of the node restricts, or 0, and whether it has the lower half (0) or the upper (1).
func (n *node) halfOf(part relax.Box) (aux int32, side int) {
	for q, within := range part {
		if within.Lo > n.ranges[q].Lo {
			return int32(q), 1
		} else if within.Hi < n.ranges[q].Hi {
			return int32(q), 0
		}
	}
	return 0, 0
}

// between returns a number that divides a half of a range from the other, clear of any admitted value.
func (n *node) between(aux int32, half interval.Interval, side int) float64 {
	end, outward := half.Hi, math.Inf(1)
	if side == 1 {
		end, outward = half.Lo, math.Inf(-1)
	}
	domain, discrete := n.system.Domain(aux)
	if domain.Integer = domain.Integer || n.system.Auxiliaries[aux].Integer; !discrete && !domain.Integer {
		return end
	}
	if side == 1 {
		return end/2 + domain.Floor(math.Nextafter(end, outward))/2
	}
	return end/2 + domain.Ceil(math.Nextafter(end, outward))/2
}

// Enter follows a trial of strong branching.
func (n *node) Enter(region proof.Region, _ proof.Reason) proof.Recorder {
	if n.closed {
		return nil
	}
	aux, side := n.halfOf(region.Box)
	if aux == 0 {
		return nil
	}
	return trial{solve{n.Transcript}, n, n.system.Meanings[aux], n.between(aux, region.Box[aux], side), side}
}

// trial is the recorder of one half of a range. If it hears of a bound that reaches the target, its node has only the other half left.
type trial struct {
	solve
	of       *node
	variable *script.Term
	point    float64
	side     int
}

func (t trial) Raise(bound float64, why proof.Reason) {
	if bound < t.cost.Target {
		return
	}
	var refutation script.Script
	refutation.Narrow(t.addUp(&refutation, why.Premises.Premises(), costOrNothing(bound), t.of.ranges))
	if t.side == 0 {
		t.of.steps.Above(t.variable, t.point, &refutation)
	} else {
		t.of.steps.Below(t.variable, t.point, &refutation)
	}
}

// assemble appends the proofs of the node's children to its steps. It reports whether every leaf is closed.
func (n *node) assemble() bool {
	if n.variable == nil {
		return n.closed
	}
	var halves [2]script.Script
	for side, child := range n.children {
		if child != nil {
			if !child.assemble() {
				return false
			}
			halves[side] = child.steps
		}
	}
	n.steps.Above(n.variable, n.point, &halves[0])
	n.steps.Include(&halves[1])
	return true
}

package certify

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// The checker knows no blocks. A pass of Lagrangian branch and bound is, to it, one supposition for each block, which bounds that
// block's priced cost, and then a sum. In that sum the prices of a shared variable cancel, since it is one term, and those of
// a coupling cancel against the coupling's row.

// linkedProof restates the tree of one component.
type linkedProof struct {
	*prover
	*linking.Structure
	cost   *script.Term // the Linear of the blocks' objectives
	limit  float64      // that the cost is supposed to be at most
	effort int64        // of one block's search

	places    []int
	linked    []*script.Term // by linking variable
	couplings []coupling     // by linking constraint; zero for a shared variable
	cases     []*blockCase   // by block
}

// ranges are what the checker knows of the linking variables' terms.
type ranges map[*script.Term]interval.Interval

var errMismatch = errors.New("the links between the blocks could not be restated")

// refuteLinked appends a contradiction for a component whose cost is supposed to be at most the limit.
func (p *prover) refuteLinked(to *script.Script, c *component, cost *script.Term, limit float64) error {
	l := &linkedProof{prover: p, Structure: c.structure, cost: cost, limit: limit, places: c.blocks, effort: 2 * p.solve.Effort / int64(len(p.problem.Blocks))}
	if err := l.findTerms(to); err != nil {
		return err
	}
	known := ranges{}
	for b, place := range l.places {
		block := l.problem.Blocks[place].priced(l.Sense)
		for k, variable := range l.VariablesOf(b) {
			output := derive.Output{Term: l.pricedTerm(l.Blocks[b].First + k), Locks: relax.BothLocks}
			if variable.Sense != 0 {
				output.Locks = relax.UpLock.Through(interval.Point(variable.Sense))
			}
			block.Outputs = append(block.Outputs, output)
		}
		analysed := l.analyse(block, derive.Facts{})
		if to.Include(&analysed.analysis.Steps); analysed.analysis.Infeasible {
			return nil
		}
		for _, t := range l.linked[l.Blocks[b].First:][:l.Blocks[b].Count()] {
			known.narrow(t, analysed.facts.Range(t))
		}
		l.cases = append(l.cases, analysed)
	}
	return l.refuteNode(to, c.root, known)
}

// narrow reports whether anything is left of the term's range.
func (r ranges) narrow(t *script.Term, within interval.Interval) bool {
	if before, known := r[t]; known {
		within = within.Intersect(before)
	}
	if t.Op == script.Variable {
		within = t.Domain.Narrow(within)
	}
	r[t] = within
	return !within.IsEmpty()
}

// findTerms gives each linking variable its term, and appends the rows of the couplings.
func (l *linkedProof) findTerms(to *script.Script) error {
	l.linked, l.couplings = make([]*script.Term, len(l.Variables)), make([]coupling, len(l.Constraints))
	seen := map[string]int{}
	for k, constraint := range l.Constraints {
		if constraint.Shared {
			for _, v := range constraint.Variables {
				variable := &l.Variables[v]
				l.linked[v] = l.problem.Blocks[l.places[variable.Block]].Variables[l.Blocks[variable.Block].Model.Variables[variable.CopyOf].Name]
			}
			continue
		}
		stated := l.problem.Couplings[constraint.Name]
		if seen[constraint.Name]++; seen[constraint.Name] > len(stated) {
			return errMismatch
		}
		l.couplings[k] = l.divide(to, stated[seen[constraint.Name]-1])
		for _, v := range constraint.Variables {
			if l.linked[v] = l.couplings[k].terms[share{l.places[l.Variables[v].Block], l.Variables[v].Sign}]; l.linked[v] == nil {
				return errMismatch
			}
		}
		if len(l.couplings[k].terms) != len(constraint.Variables) {
			return errMismatch
		}
	}
	if slices.Contains(l.linked, nil) {
		return errMismatch
	}
	return nil
}

// pricedTerm is a linking variable's term, or its logarithm.
func (l *linkedProof) pricedTerm(v int) *script.Term {
	if l.Variables[v].Log {
		return l.terms.Apply(script.LogAbs, l.linked[v])
	}
	return l.linked[v]
}

func (l *linkedProof) refuteNode(to *script.Script, n *linkNode, known ranges) error {
	switch {
	case !l.propagate(to, known):
		return nil
	case n.closes(l.limit) && n.pass != nil:
		return l.refuteByPass(to, n.pass, known)
	case n.children == nil:
		return errMismatch
	}
	t, below := l.linked[n.variable], maps.Clone(known)
	var refutation script.Script
	if below.narrow(t, interval.AtMost(n.point)) {
		if err := l.refuteNode(&refutation, n.children[0], below); err != nil {
			return err
		}
	}
	if to.Above(t, n.point, &refutation); !known.narrow(t, interval.AtLeast(n.point)) {
		return nil
	}
	return l.refuteNode(to, n.children[1], known)
}

// propagate narrows the terms of each coupling by its row, as the checker will. It reports whether any point is left.
func (l *linkedProof) propagate(to *script.Script, known ranges) bool {
	for _, within := range known {
		if within.IsEmpty() {
			return false
		}
	}
	const sweeps = 3
	var items []script.Row
	defer func() { to.Narrow(items...) }()
	for range sweeps {
		for k, constraint := range l.Constraints {
			if constraint.Shared {
				continue
			}
			items = append(items, l.couplings[k].row)
			signed := make([]interval.Interval, len(constraint.Variables))
			tails := make([]interval.Interval, len(signed)+1)
			for i, v := range slices.Backward(constraint.Variables) {
				signed[i] = known[l.linked[v]].Scale(l.Variables[v].Sign)
				tails[i] = tails[i+1].Add(signed[i])
			}
			allowed := l.couplings[k].allowed
			for i, v := range constraint.Variables {
				if !known.narrow(l.linked[v], allowed.Sub(tails[i+1]).Scale(l.Variables[v].Sign)) {
					return false
				}
				allowed = allowed.Sub(signed[i])
			}
		}
	}
	return true
}

// refuteByPass proves each block's bound again, less its share of what the pass had to spare, and adds them up.
func (l *linkedProof) refuteByPass(to *script.Script, pass *family.Pass, known ranges) error {
	spare := pass.Bound
	if pass.Prices.Objective != 0 {
		spare -= l.limit
	}
	if b := slices.Index(pass.Terms[1:], math.Inf(1)); b >= 0 {
		q := l.questionOf(to, b, pass, known)
		q.target = math.Inf(1)
		return l.refute(to, l.cases[b], q)
	}
	var sum script.Sum
	for b := range l.Blocks {
		q, share := l.questionOf(to, b, pass, known), spentShare*spare/float64(len(l.Blocks))
		limit := pass.Terms[1+b] - share
		q.target = limit + marginShare*share
		var refutation script.Script
		if err := l.refute(&refutation, l.cases[b], q); err != nil {
			return err
		}
		to.Above(q.cost, limit, &refutation)
		sum.Add(1, script.Identity(q.cost))
	}
	for k := range l.Constraints {
		if constraint := &l.Constraints[k]; !constraint.Shared {
			sum.Add(l.Multiplier(constraint, pass.Prices.Variables), l.couplings[k].row)
		}
	}
	sum.Add(-pass.Prices.Objective, script.Identity(l.cost))
	to.Narrow(to.Sum(sum))
	return nil
}

// questionOf returns a block's subproblem in a pass, without its target.
func (l *linkedProof) questionOf(to *script.Script, b int, pass *family.Pass, known ranges) *question {
	block, outputs := &l.Blocks[b], l.cases[b].block.Outputs
	q := &question{
		prices: append([]float64{pass.Prices.Objective * l.Sense}, block.Own(pass.Prices.Variables)...),
		ranges: []interval.Interval{interval.Entire}, hint: script.Estimates{}, effort: l.effort,
	}
	priced := []*script.Term{outputs[0].Term}
	for k, variable := range l.VariablesOf(b) {
		within := known[l.linked[block.First+k]]
		if priced = append(priced, outputs[1+k].Term); variable.Log {
			to.Narrow(script.Identity(outputs[1+k].Term))
			within = within.Log()
		}
		q.ranges = append(q.ranges, within)
	}
	q.cost = l.terms.Linear(q.prices, priced)
	l.estimate(q.hint, l.places[b], pass.Points[b].X)
	return q
}

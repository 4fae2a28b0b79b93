package ipm

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// roundingMiss is the share of their size by which two bounds may cross through rounding alone.
const roundingMiss = 1e-9

// variable is a block's variable on its way to an unknown.
type variable struct {
	domain  interval.Interval
	start   float64
	choices *model.Variable // the declaration of a discrete variable, or nil
	shared  int             // its unknown, or -1
	nonzero bool            // its lower bound is 0, which no feasible point reaches
}

// declare makes the block's variables, with the ranges on plain variables as bounds. It reports false if one is empty.
func (b *block) declare(priced *model.Priced, start []float64) bool {
	b.variables = b.variables[:0]
	for i := range priced.Block.Variables {
		declared := &priced.Block.Variables[i]
		v := variable{domain: declared.Range(), start: start[i], shared: -1}
		if declared.Discrete() {
			v.choices = declared
		}
		b.variables = append(b.variables, v)
	}
	for k, output := range priced.Outputs {
		if node := &priced.Block.Graph.Nodes[output.Expr]; node.Op == expr.Var {
			b.variables[node.Variable].restrict(priced.Ranges[k])
		}
	}
	for i := range b.variables {
		v := &b.variables[i]
		if v.domain.IsEmpty() {
			return false
		}
		if math.IsNaN(v.start - v.start) {
			v.start = middle(v.domain)
		}
	}
	return true
}

func (v *variable) restrict(within interval.Interval) {
	if v.domain = v.domain.Intersect(within); v.choices != nil {
		v.domain = v.choices.Narrow(v.domain)
	}
}

// imply narrows the domain to a range that is known only up to rounding.
// If nothing is left, it fixes the variable at the nearer end and reports false.
func (v *variable) imply(within interval.Interval) bool {
	if v.choices != nil {
		within = interval.New(within.Lo-roundingMiss*math.Abs(within.Lo), within.Hi+roundingMiss*math.Abs(within.Hi))
	}
	old := v.domain
	if v.restrict(within); !v.domain.IsEmpty() {
		return true
	}
	v.domain = old
	v.fixNear(within.Clamp(old.Clamp(v.start)))
	return false
}

// fixNear fixes the variable at the nearest value that it may take.
func (v *variable) fixNear(value float64) {
	if value = v.domain.Clamp(value); v.choices != nil {
		value = v.choices.Nearest(value)
	}
	v.domain = interval.Point(value)
}

// joinShared makes one variable of each group, which starts at the mean of its copies. Small groups come first,
// which keeps the factor of a dense border sparse. It reports false if a group has no common value.
func (p *program) joinShared() bool {
	p.groups = slices.Clone(p.Shared)
	slices.SortStableFunc(p.groups, func(a, b model.Shared) int { return cmp.Compare(len(a.Copies), len(b.Copies)) })
	for g, group := range p.groups {
		joint, logarithm := variable{domain: interval.Entire}, 0.0
		if declared := p.problem.Domain(group); declared.Discrete() {
			joint.choices = &declared
		}
		for _, c := range group.Copies {
			v := p.copy(c)
			v.shared = g
			joint.restrict(v.domain)
			joint.start += v.start / float64(len(group.Copies))
			logarithm += math.Log(v.start) / float64(len(group.Copies))
		}
		if joint.domain.IsEmpty() {
			return false
		}
		if joint.domain.Lo > 0 && !math.IsNaN(logarithm) {
			joint.start = math.Exp(logarithm)
		}
		if p.Round && joint.choices != nil {
			joint.fixNear(joint.start)
			for _, c := range group.Copies {
				p.copy(c).domain = joint.domain
			}
		}
		p.joints = append(p.joints, joint)
	}
	return true
}

// addShared makes the shared unknowns, within what the presolve of each block left. It reports false if that is nothing.
func (p *program) addShared() bool {
	for g, group := range p.groups {
		joint := &p.joints[g]
		for _, c := range group.Copies {
			v := p.copy(c)
			joint.nonzero = joint.nonzero || v.nonzero
			if !joint.imply(v.domain) && math.Abs(v.domain.Clamp(joint.domain.Lo)-joint.domain.Lo) > roundingMiss*math.Abs(joint.domain.Lo) {
				return false
			}
		}
		p.unknowns = append(p.unknowns, joint.unknown(&p.attempt))
	}
	return true
}

func (p *program) copy(c model.Copy) *variable { return &p.blocks[c.Block].variables[c.Variable] }

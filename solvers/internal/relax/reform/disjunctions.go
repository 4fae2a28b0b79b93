package reform

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A big-M formulation (Grossmann and Trespalacios, 2013) writes "g = 0 if b is 1" as the two rows -M*(1 - b) <= g <= M*(1 - b).
// That hides the equation from every rule that needs one, and keeps the nonlinear terms of a unit that is not built.
// So once a search has fixed the binaries, the block is compiled again as a user would have written that one choice:
// without the rows that are switched off, and with each pair of opposite rows as an equation.

// keepIndicators notes the binaries that switch a nonlinear inequality, or both sides of an equation.
func keepIndicators(c *compiler) {
	if len(c.Relations) == 0 || len(c.Relations) > mostRefined || c.result.partial || !slices.ContainsFunc(c.Columns, c.IsBinary) {
		return
	}
	r, opening := c.reader, *c.subject
	r.subject, opening.uses = &opening, c.openMultiples(slices.Clone(c.uses))
	switches, seen := map[expr.ID]bool{}, map[string]bool{}
	for _, constraint := range c.block.Constraints {
		if constraint.Equal {
			continue
		}
		s := r.subtract(constraint.Left, constraint.Right)
		var binaries []expr.ID
		s.nodes = slices.DeleteFunc(s.nodes, func(w weighted) bool {
			if c.isBinaryVariable(w.node) {
				binaries = append(binaries, w.node)
				return true
			}
			return false
		})
		if len(binaries) != 1 || len(s.nodes) == 0 {
			continue
		}
		nonlinear := slices.ContainsFunc(s.nodes, func(w weighted) bool { return !c.isLinear(w.node) })
		if nonlinear || len(s.nodes) > 1 && seen[s.key(-1)] {
			switches[binaries[0]] = true
		}
		seen[s.key(1)] = true
	}
	for _, q := range c.Columns {
		if aux := &c.Auxiliaries[q]; c.IsBinary(q) && aux.Source.Kind == relax.NodeValue && switches[aux.Node] {
			c.result.Indicators = append(c.result.Indicators, q)
		}
	}
	if c.result.Indicators != nil && isConvex(c.System) {
		c.result.Indicators = nil
	}
	if c.result.Indicators != nil {
		c.result.restartTerms = &nodeTerms{values: c.values, logarithms: c.logarithms, signs: c.facts.signs}
	}
}

// openMultiples changes the counts of uses as if each reader of a term such as M*(1 - b) had a copy of its own.
// A sum is then read down to the variable, however many rows share that term.
func (r *reader) openMultiples(uses []int32) []int32 {
	read := make([]int, len(uses)) // how many variables a linear node reads; 2 for more, and for any other node
	for id := range expr.ID(len(uses)) {
		switch operands, count := r.linearOperands(id); {
		case r.graph.Nodes[id].Op == expr.Const:
		case r.graph.Nodes[id].Op == expr.Var:
			read[id] = 1
		case count == 0:
			read[id] = 2
		default:
			for _, operand := range operands[:count] {
				read[id] = min(2, read[id]+read[operand.node])
			}
		}
	}
	for id := len(uses) - 1; id >= 0; id-- {
		if operands := r.graph.Nodes[id].Operands(); read[id] == 1 && len(operands) > 0 && uses[id] > 1 {
			for _, operand := range operands {
				uses[operand] += uses[id] - 1
			}
			uses[id] = 1
		}
	}
	return uses
}

// isLinear reports whether the system has a node as a sum of the block's variables.
func (c *compiler) isLinear(id expr.ID) bool {
	var linear func(q int32) bool
	linear = func(q int32) bool {
		aux := &c.Auxiliaries[q]
		return aux.Source.Kind == relax.NodeValue && !slices.ContainsFunc(aux.Parts, func(p relax.Part) bool { return !linear(p.Aux) })
	}
	return c.graph.Nodes[id].Op == expr.Var || c.values[id] != nil && linear(c.values[id].Aux)
}

func (r *reader) isBinaryVariable(id expr.ID) bool {
	node := &r.graph.Nodes[id]
	return node.Op == expr.Var && r.block.Variables[node.Variable].Integer && r.domains[node.Variable] == interval.New(0, 1)
}

// key is the same for two sums whose terms, times the sign, are exactly the same but for their order. It leaves out the constant,
// and is empty if a weight is not known exactly.
func (s summands) key(sign float64) string {
	var key []byte
	for _, w := range slices.SortedFunc(slices.Values(s.nodes), func(a, b weighted) int { return cmp.Compare(a.node, b.node) }) {
		if !w.weight.IsPoint() {
			return ""
		}
		key = binary.LittleEndian.AppendUint32(key, uint32(w.node))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(sign*w.weight.Lo))
	}
	return string(key)
}

// Restart compiles a box again whose Indicators are all fixed. The cases together hold all of its feasible points.
func (c *Case) Restart(box relax.Box, stopped func() bool) []*Case {
	s, block := c.subject, *c.block
	s.block, s.given = &block, c.restartTerms.ranges(c.given, box)
	block.Variables = slices.Clone(block.Variables)
	for id, within := range s.given {
		if node := &block.Graph.Nodes[id]; node.Op == expr.Var && within.IsPoint() && block.Variables[node.Variable].Integer {
			block.Variables[node.Variable].Lower, block.Variables[node.Variable].Upper = within.Lo, within.Hi
		}
	}
	r := newReader(&s)
	s.uses = r.openMultiples(slices.Clone(s.uses))
	block.Constraints = r.joinOpposites(r.switchedOn())
	s.uses = r.openMultiples(countUses(&block, s.outputs))
	return compileEach([]subject{s}, c.style, stopped)
}

// switchedOn returns the constraints without the inequalities that the variables' declared ranges imply.
// Leaving one out loses no point, so the tolerance here is no part of a proof.
func (r *reader) switchedOn() []model.Constraint {
	const tolerance = 1e-10
	natural, defined := make([]interval.Interval, len(r.uses)), make([]bool, len(r.uses))
	for id := range expr.ID(len(natural)) {
		switch node := &r.graph.Nodes[id]; node.Op {
		case expr.Const:
			natural[id] = interval.Point(node.Value)
		case expr.Var:
			natural[id] = r.domains[node.Variable]
		}
	}
	natural = r.naturalRanges(natural)
	for id := range expr.ID(len(natural)) {
		node := &r.graph.Nodes[id]
		defined[id] = isDefinedOn(node, natural) && !slices.ContainsFunc(node.Operands(), func(operand expr.ID) bool { return !defined[operand] })
	}
	return slices.DeleteFunc(slices.Clone(r.block.Constraints), func(c model.Constraint) bool {
		left, right := natural[c.Left], natural[c.Right]
		return !c.Equal && defined[c.Left] && defined[c.Right] && left.Hi-right.Lo <= tolerance*min(math.Abs(left.Hi), model.OrdinarySize)
	})
}

// isDefinedOn reports whether an operation surely has a value for all values of its operands.
func isDefinedOn(node *expr.Node, ranges []interval.Interval) bool {
	a, b := ranges[node.Args[0]], ranges[node.Args[1]]
	switch node.Op {
	case expr.Const, expr.Var, expr.Neg, expr.Add, expr.Sub, expr.Mul, expr.Min, expr.Max:
		return true
	case expr.Div:
		return !b.Contains(0)
	case expr.Sqrt:
		return a.Lo >= 0
	case expr.Pow:
		return a.Lo > 0 || b.Lo > 0 && (a.Lo == 0 || b.IsPoint() && b == b.Whole())
	}
	f := curve.Of(node.Op)
	return f != nil && f.Defined(a)
}

// joinOpposites makes one equation of "sum <= 0" and "-sum <= 0". The constants may differ by as much as the equation allows for rounding.
func (r *reader) joinOpposites(constraints []model.Constraint) []model.Constraint {
	type side struct {
		index    int
		constant interval.Interval
	}
	var joined []model.Constraint
	sides := map[string]side{}
	for _, constraint := range constraints {
		if s := r.subtract(constraint.Left, constraint.Right); !constraint.Equal && s.key(1) != "" {
			if other, found := sides[s.key(-1)]; found && other.constant.Contains(-s.constant.Lo) && other.constant.Contains(-s.constant.Hi) {
				joined[other.index].Equal = true
				continue
			}
			sides[s.key(1)] = side{len(joined), widen(s.constant, s.constantSize)}
		}
		joined = append(joined, constraint)
	}
	return joined
}

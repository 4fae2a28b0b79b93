package taylor

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Tape is a block as a list of steps on forms. It does not change, so several evaluators may share it.
type Tape struct {
	steps     []step
	slots     int // forms that are in use at one time
	variables int
	cost      int32
	rest      int32 // the cost without its squares, or -1 if it has fewer than two
	limits    []limit
	effort    int64
}

// limit says that sign times a form is at most zero. With a sign of 0 the form must only be defined.
type limit struct {
	slot int32
	sign float64
}

// step is one operation. Its operands are steps while the tape is compiled, and slots from then on.
type step struct {
	op       expr.Op // Add is any weighted sum, and Exp any curve
	mask     uint8
	slot     int32
	variable int32
	operands []int32

	curve   *curve
	inCost  float64 // at most the weight of a square that is a term of the cost; else 0
	weights []float64
	offset  interval.Interval
	doubt   float64 // the largest relative error of a weight
}

// sum is a linear expression that has no step yet.
type sum struct {
	steps   []int32
	weights []interval.Interval
	offset  interval.Interval
}

// longestSum is the number of terms from which a sum becomes a step, so that a long one keeps few forms in use.
const longestSum = 8

type compiler struct {
	graph  *expr.Graph
	uses   []int32
	known  map[expr.ID]sum // of the nodes with several uses
	inCost map[expr.ID]float64
	tape   *Tape
	failed bool
}

// Compile returns the tape that bounds sense times the block's objective. It reports false
// if the block has too many variables, an operation without a form, or a factor that overflows.
func Compile(block *model.Block, sense float64) (*Tape, bool) {
	if len(block.Variables) > MostVariables {
		return nil, false
	}
	tape := &Tape{variables: len(block.Variables)}
	c := &compiler{graph: block.Graph, uses: make([]int32, len(block.Graph.Nodes)), known: map[expr.ID]sum{}, tape: tape}
	for _, node := range block.Graph.Nodes {
		for _, operand := range node.Operands() {
			c.uses[operand]++
		}
	}
	c.uses[block.Objective]++
	for _, constraint := range block.Constraints {
		c.uses[constraint.Left]++
		c.uses[constraint.Right]++
	}
	c.compileCost(block.Objective, sense)
	for _, constraint := range block.Constraints {
		excess := c.difference(constraint.Left, constraint.Right)
		if tape.limits = append(tape.limits, limit{excess, 1}); constraint.Equal {
			tape.limits = append(tape.limits, limit{excess, -1})
		}
	}
	for _, id := range block.Required {
		tape.limits = append(tape.limits, limit{c.stepOf(c.sumOf(id)), 0})
	}
	tape.assignSlots()
	return tape, !c.failed
}

func (c *compiler) compileCost(objective expr.ID, sense float64) {
	squares, others := relax.SplitSquares(c.graph, objective, sense)
	if len(squares) < 2 {
		c.tape.cost, c.tape.rest = c.stepOf(c.sumOf(objective).times(interval.Point(sense))), -1
		return
	}
	c.inCost = map[expr.ID]float64{}
	for _, square := range squares {
		if node := &c.graph.Nodes[square.Expr]; c.graph.Nodes[node.Args[0]].Op != expr.Const {
			c.inCost[square.Expr] = square.Weight.Lo
		}
	}
	c.tape.rest = c.stepOf(c.total(sum{}, others))
	c.tape.cost = c.stepOf(c.total(single(c.tape.rest), squares))
}

func (c *compiler) total(s sum, summands []relax.Summand) sum {
	for _, summand := range summands {
		if s = s.plus(c.sumOf(summand.Expr).times(summand.Weight)); len(s.steps) >= longestSum {
			s = single(c.stepOf(s))
		}
	}
	return s
}

// Effort is that of bounding one box.
func (t *Tape) Effort() int64 { return t.effort }

func (s sum) times(factor interval.Interval) sum {
	if factor.IsZero() {
		return sum{} // this forgets a domain, which can only lower a bound
	}
	scaled := sum{steps: s.steps, offset: s.offset.Mul(factor)}
	for _, weight := range s.weights {
		scaled.weights = append(scaled.weights, weight.Mul(factor))
	}
	return scaled
}

func (s sum) plus(other sum) sum {
	return sum{slices.Concat(s.steps, other.steps), slices.Concat(s.weights, other.weights), s.offset.Add(other.offset)}
}

func single(step int32) sum {
	return sum{steps: []int32{step}, weights: []interval.Interval{interval.One}}
}

// difference is always a step of its own, and so has a sum's slack.
func (c *compiler) difference(left, right expr.ID) int32 {
	return c.stepOf(c.sumOf(left).plus(c.sumOf(right).times(interval.Point(-1))))
}

func (c *compiler) sumOf(id expr.ID) sum {
	if s, done := c.known[id]; done {
		return s
	}
	s := c.translate(&c.graph.Nodes[id])
	if weight := c.inCost[id]; weight > 0 && len(s.steps) == 1 {
		c.tape.steps[s.steps[0]].inCost, c.inCost[id] = weight, 0
		c.tape.effort += c.tape.steps[s.steps[0]].effort()
	}
	if len(s.steps) >= longestSum || len(s.steps) > 1 && c.uses[id] > 1 {
		s = single(c.stepOf(s))
	}
	if c.uses[id] > 1 {
		c.known[id] = s
	}
	return s
}

func (c *compiler) translate(node *expr.Node) sum {
	a, b := node.Args[0], node.Args[1]
	first, firstIsNumber := c.graph.Constant(a)
	second, secondIsNumber := c.graph.Constant(b)
	switch op := node.Op; {
	case op == expr.Const:
		return sum{offset: interval.Point(node.Value).Widen(rounding * math.Abs(node.Value))}
	case op == expr.Var:
		return c.emit(step{op: op, variable: node.Variable, mask: 1 << node.Variable})
	case op == expr.Neg:
		return c.sumOf(a).times(interval.Point(-1))
	case op == expr.Add:
		return c.sumOf(a).plus(c.sumOf(b))
	case op == expr.Sub:
		return c.sumOf(a).plus(c.sumOf(b).times(interval.Point(-1)))
	case op == expr.Mul && firstIsNumber:
		return c.sumOf(b).times(interval.Point(first))
	case op == expr.Mul && secondIsNumber:
		return c.sumOf(a).times(interval.Point(second))
	case op == expr.Div && secondIsNumber && second != 0:
		return c.sumOf(a).times(interval.One.Div(interval.Point(second)))
	case op == expr.Mul && a == b, op == expr.Pow && secondIsNumber && second == 2:
		x := c.operand(a)
		return c.emit(step{op: expr.Mul, operands: []int32{x, x}})
	case op == expr.Pow && secondIsNumber && second == 1:
		return c.sumOf(a)
	case op == expr.Pow && secondIsNumber && second == 0:
		return sum{offset: interval.One.Widen(rounding)}
	case op == expr.Pow && secondIsNumber:
		return c.curveOf(power(second), c.sumOf(a))
	case op == expr.Pow && firstIsNumber && first > 0:
		return c.curveOf(exponential, c.sumOf(b).times(interval.Point(first).Log()))
	case op == expr.Mul, op == expr.Div, op == expr.Pow, op == expr.Min, op == expr.Max:
		return c.emit(step{op: op, operands: []int32{c.operand(a), c.operand(b)}})
	case op == expr.Abs:
		return c.emit(step{op: op, operands: []int32{c.operand(a)}})
	case op == expr.If:
		return c.emit(step{op: op, operands: []int32{c.difference(a, b), c.operand(node.Args[2]), c.operand(node.Args[3])}})
	case op == expr.Log10:
		return c.curveOf(logarithm, c.sumOf(a)).times(interval.One.Div(interval.Point(10).Log()))
	case curves[op] != nil:
		return c.curveOf(curves[op], c.sumOf(a))
	}
	c.failed = true
	return sum{}
}

func (c *compiler) operand(id expr.ID) int32 { return c.plainStepOf(c.sumOf(id)) }

func (c *compiler) curveOf(f *curve, argument sum) sum {
	return c.emit(step{op: expr.Exp, curve: f, operands: []int32{c.plainStepOf(argument)}})
}

// plainStepOf is stepOf, but adds no step for a sum that is one already.
func (c *compiler) plainStepOf(s sum) int32 {
	if len(s.steps) == 1 && s.weights[0] == interval.One && s.offset.IsZero() {
		return s.steps[0]
	}
	return c.stepOf(s)
}

func (c *compiler) stepOf(s sum) int32 {
	added := step{op: expr.Add, operands: slices.Clone(s.steps), offset: s.offset}
	for _, weight := range s.weights {
		added.weights, added.doubt = append(added.weights, weight.Mid()), max(added.doubt, weight.Width()/math.Abs(weight.Mid()))
	}
	if !(added.doubt < curveError) || !s.offset.Bounded() {
		c.failed = true
	}
	return c.emit(added).steps[0]
}

func (c *compiler) emit(s step) sum {
	for _, operand := range s.operands {
		s.mask |= c.tape.steps[operand].mask
	}
	c.tape.steps = append(c.tape.steps, s)
	c.tape.effort += s.effort()
	return single(int32(len(c.tape.steps) - 1))
}

// effort is in about nanoseconds.
func (s *step) effort() int64 {
	pass := int64(25 + 3*len(supports[s.mask].pairs))
	switch s.op {
	case expr.Exp, expr.Min, expr.Max, expr.Abs, expr.If:
		return 70 + 2*pass
	case expr.Div, expr.Pow:
		return 100 + 5*pass
	}
	return pass + 15*int64(len(s.operands))
}

// assignSlots lets a step take the form of one that is no longer needed, so that the forms stay in the processor's cache.
func (t *Tape) assignSlots() {
	lastUse := make([]int, len(t.steps))
	for i, s := range t.steps {
		for _, operand := range s.operands {
			lastUse[operand] = i
		}
	}
	lastUse[t.cost], lastUse[max(0, t.rest)] = len(t.steps), len(t.steps)
	for _, l := range t.limits {
		lastUse[l.slot] = len(t.steps)
	}
	var free []int32
	for i := range t.steps {
		s := &t.steps[i]
		if last := len(free) - 1; last >= 0 {
			s.slot, free = free[last], free[:last]
		} else {
			s.slot, t.slots = int32(t.slots), t.slots+1
		}
		for k, operand := range s.operands {
			if s.operands[k] = t.steps[operand].slot; lastUse[operand] == i {
				free, lastUse[operand] = append(free, s.operands[k]), -1
			}
		}
	}
	if t.cost = t.steps[t.cost].slot; t.rest >= 0 {
		t.rest = t.steps[t.rest].slot
	}
	for i, l := range t.limits {
		t.limits[i].slot = t.steps[l.slot].slot
	}
}

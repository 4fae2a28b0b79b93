package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Style is how products, quotients and powers are relaxed.
type Style uint8

// The styles.
const (
	Auto        Style = iota // whichever of the two has fewer arguments in its relations
	Logarithmic              // in logarithms wherever the operands keep their sign
	Classic                  // each operation by its own envelope
)

// compileClassic returns nil for a case that is provably infeasible. The classic system comes
// first in any style, since its propagation finds the signs that logarithms need.
func compileClassic(block *model.Block, outputs []model.Output, decisions []decision, uses []int32) *compiler {
	if c := newCompiler(block, outputs, decisions, uses); c.compile() {
		return c
	}
	return nil
}

// finish returns the classic compiler's case in the style, or nil if it is provably infeasible.
func (c *compiler) finish(style Style) *System {
	system := c.System
	if style != Classic {
		logarithmic := newCompiler(c.block, c.outputs, c.decisions, c.uses)
		if logarithmic.ranges = c.nodeRanges(); !logarithmic.compile() {
			return nil
		}
		if style == Logarithmic || logarithmic.arguments() <= c.arguments() {
			system = logarithmic.System
		}
		system.Effort = c.Effort + logarithmic.Effort
	}
	system.style = style
	system.spell()
	return system
}

// arguments counts the ranges that a search must narrow to make the relations hold. A product has two.
func (s *System) arguments() int {
	count := len(s.Relations)
	for k := range s.Relations {
		if s.Relations[k].Kind != Curved {
			count++
		}
	}
	return count
}

type compiler struct {
	*System
	graph  *expr.Graph
	uses   []int32
	ranges []interval.Interval // of the nodes; nil in the classic style

	pinned     map[expr.ID]interval.Interval // nodes that a constraint sets to a number
	linears    []*Term
	logarithms []*affine
	forms      map[string]int32
	applied    map[application]Term
	products   map[[2]Term]Term
	switches   []expr.ID // the undecided ifs
	key        []byte
	infeasible bool
}

func newCompiler(block *model.Block, outputs []model.Output, decisions []decision, uses []int32) *compiler {
	c := &compiler{
		System: &System{
			block: block, outputs: outputs, decisions: decisions,
			Quantities: append(make([]Quantity, 0, 64), Quantity{Column: -1}), Box: make(Box, 1, 64),
			variables: make([]variable, len(block.Variables)),
		},
		graph: block.Graph, uses: uses,
		pinned: map[expr.ID]interval.Interval{}, forms: map[string]int32{}, applied: map[application]Term{}, products: map[[2]Term]Term{},
		linears: make([]*Term, len(uses)), logarithms: make([]*affine, len(uses)),
	}
	for i, v := range block.Variables {
		c.variables[i].domain = v.Range()
		c.infeasible = c.infeasible || v.Range().IsEmpty()
	}
	return c
}

func countUses(block *model.Block, outputs []model.Output) []int32 {
	roots := roots(block, outputs)
	uses := make([]int32, len(block.Graph.Nodes))
	for _, root := range roots {
		uses[root]++
	}
	for id, reached := range block.Graph.Reachable(roots...) {
		if reached {
			for _, operand := range block.Graph.Nodes[id].Operands() {
				uses[operand]++
			}
		}
	}
	return uses
}

func roots(block *model.Block, outputs []model.Output) []expr.ID {
	var ids []expr.ID
	for _, output := range outputs {
		ids = append(ids, output.Expr)
	}
	for _, constraint := range block.Constraints {
		ids = append(ids, constraint.Left, constraint.Right)
	}
	return append(ids, block.Required...)
}

// compile builds the system and reports whether propagation leaves any of it.
func (c *compiler) compile() bool {
	if c.infeasible {
		return false
	}
	for _, constraint := range c.block.Constraints {
		if node, value, ok := c.pin(constraint); ok {
			c.pinned[node] = value
		}
	}
	for _, output := range c.outputs {
		switch {
		case output.Log:
			c.Outputs = append(c.Outputs, c.logOf(output.Expr))
		case output.Limited:
			c.Outputs = append(c.Outputs, c.rounded(output.Expr))
		default:
			c.Outputs = append(c.Outputs, c.linear(output.Expr))
		}
	}
	for _, constraint := range c.block.Constraints {
		c.require(constraint)
	}
	for _, decision := range c.decisions {
		c.assume(decision)
	}
	for _, id := range c.block.Required {
		c.linear(id)
	}
	c.linkReaders()
	var propagator Propagator
	defer func() { c.Effort += propagator.Effort + nodeEffort*int64(len(c.uses)) }()
	propagate := func() bool { return !c.infeasible && propagator.Run(c.System, c.Box, nil, math.Inf(1), 30) }
	if feasible := propagate(); !feasible || len(c.switches) == 0 {
		return feasible
	}
	c.boundSwitches()
	return propagate()
}

// nodeRanges encloses each node that the system has a term for.
func (c *compiler) nodeRanges() []interval.Interval {
	ranges := make([]interval.Interval, len(c.linears))
	for id, term := range c.linears {
		switch value, constant := c.constant(expr.ID(id)); {
		case constant:
			ranges[id] = value
		case term != nil:
			ranges[id] = term.Range(c.Box)
		default:
			ranges[id] = interval.Entire
		}
	}
	return ranges
}

// known is what an earlier pass proved about a node.
func (c *compiler) known(id expr.ID) interval.Interval {
	if c.ranges == nil {
		return interval.Entire
	}
	return c.ranges[id]
}

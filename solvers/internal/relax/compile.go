package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// subject is what is compiled: a block in one case of its switches.
type subject struct {
	block     *model.Block
	outputs   []model.Output
	uses      []int32 // by node: how many others read it
	decisions []decision
	bands     map[expr.ID][]band // of the undecided ifs
	zeroTests []zeroTest
	given     []interval.Interval // by node: the part of the case that is asked for; nil for all of it
}

// compiler builds one system. The first pass over a subject is classic, and its propagation
// finds the facts on which later passes rest.
type compiler struct {
	*System
	graph   *expr.Graph
	facts   *facts // nil in the first pass
	logs    logUse
	stopped func() bool

	pinned      map[expr.ID]interval.Interval // nodes that a constraint sets to a number
	equated     *pinning                      // the one of them whose own constraint is being compiled
	linears     []*Term
	logarithms  []*Affine
	forms       map[string]int32
	applied     map[application]Term
	products    map[[2]Term]Term
	polynomials map[int32]bool // the forms that are bounded as a whole
	equations   map[int32]bool // the forms that a constraint sets to a number
	switches    []expr.ID      // the undecided ifs
	rows        []row          // the constraints, as sums
	pulled      []pulledTerm
	key         []byte
	tallies     []tally // by node; scratch, and zero between uses
	infeasible  bool

	quadraticEntries int // written so far
}

// row is a constraint: the sum is at most zero, or equal to it.
type row struct {
	summands
	equal bool
}

func newCompiler(subject subject, stopped func() bool) *compiler {
	block := subject.block
	c := &compiler{
		System: &System{
			subject:    subject,
			Quantities: append(make([]Auxiliary, 0, 64), Auxiliary{Column: -1}), Box: make(Box, 1, 64),
			Relations: make([]Relation, 0, 32), steps: make([]Cause, 0, 64),
			variables: make([]variable, len(block.Variables)),
		},
		graph: block.Graph, stopped: stopped,
		pinned: map[expr.ID]interval.Interval{}, forms: map[string]int32{}, applied: map[application]Term{}, products: map[[2]Term]Term{},
		polynomials: map[int32]bool{}, equations: map[int32]bool{},
		linears: make([]*Term, len(subject.uses)), logarithms: make([]*Affine, len(subject.uses)),
	}
	for i, v := range block.Variables {
		c.variables[i].domain, c.variables[i].fallback = v.Range(), v.Range().Mid()
		c.infeasible = c.infeasible || v.Range().IsEmpty()
	}
	for _, constraint := range block.Constraints {
		if node, value, ok := c.pin(constraint); ok {
			c.pinned[node] = value
		}
	}
	c.pinZeros()
	return c
}

// compileClassic makes the first pass. It returns nil for a case that is provably infeasible.
func compileClassic(subject subject, stopped func() bool) *compiler {
	if c := newCompiler(subject, stopped); c.compile() {
		return c
	}
	return nil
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

const (
	// compileSweeps is how often propagation passes over a new system.
	compileSweeps = 30
	// pollRows is how many constraints are compiled between two looks at the stop signal.
	pollRows = 256
)

// compile builds the system and reports whether propagation leaves any of it.
// Once stopped it leaves out the remaining constraints, which can only lower a bound.
func (c *compiler) compile() bool {
	if c.infeasible {
		return false
	}
	for _, output := range c.outputs {
		c.Outputs = append(c.Outputs, c.output(output))
		c.pull(c.Outputs[len(c.Outputs)-1], outputPull(output))
	}
	for i, constraint := range c.block.Constraints {
		if c.partial = i%pollRows == pollRows-1 && c.stopped(); c.partial {
			break
		}
		c.require(i, constraint)
	}
	for _, decision := range c.decisions {
		c.assume(decision)
	}
	for _, id := range c.block.Required {
		c.pull(c.linear(id), bothWays)
	}
	c.limitOutputsInLogarithms()
	if len(c.Switches) > 0 && !c.partial {
		c.tieSwitches()
	}
	c.Effort += nodeEffort*int64(len(c.uses)) + entryEffort*int64(c.quadraticEntries)
	if feasible := c.propagate(); !feasible || len(c.switches) == 0 {
		return feasible
	}
	c.boundSwitches()
	return c.propagate()
}

func (c *compiler) output(output model.Output) Term {
	switch {
	case output.Log:
		return c.logOf(output.Expr)
	case output.Limited:
		return c.rounded(output.Expr)
	}
	return c.linear(output.Expr)
}

// propagate narrows the system's own box, and reports whether any of it is left.
func (c *compiler) propagate() bool {
	c.linkReaders()
	propagator := Propagator{Stop: c.stopped}
	feasible := !c.infeasible && propagator.Run(c.System, c.Box, nil, math.Inf(1), compileSweeps)
	c.Effort += propagator.Effort
	return feasible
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
	switch {
	case c.facts != nil:
		return c.facts.ranges[id]
	case c.given != nil:
		return c.given[id]
	}
	return interval.Entire
}

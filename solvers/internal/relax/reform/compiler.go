package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// compiler writes one formulation of a subject. It remembers the term of each node, and leaves each new one to the
// handlers of tables.go. A copy writes to the same system, and may read the graph differently.
type compiler struct {
	reader
	*relax.Builder
	*progress

	formulation formulation
	stopped     func() bool
}

// progress is what a compiler has made so far, beside the system.
type progress struct {
	result           *Case
	values           []*relax.Term   // by node
	logarithms       []*relax.Affine // by node
	polynomials      map[int32]bool  // the forms that are bounded as a whole
	equations        map[int32]bool  // the forms that a constraint sets to a number
	enclosedIfs      []expr.ID       // the undecided ifs whose ranges are still to be found
	shaved           []expr.ID       // the variables that shaving has proved not to be zero
	rows             []row           // the constraints, as sums
	quadraticEntries int             // written so far
}

// row is a constraint: the sum is at most zero, or equal to it.
type row struct {
	summands
	equal bool
}

// Efforts, in the units of work.Run.Spend.
const (
	nodeEffort = 1000 // of compiling one node
	factEffort = 150  // of the facts about one node
)

// compileClassic compiles a subject for the first time. It returns nil for a case that is provably infeasible.
func compileClassic(subject subject, stopped func() bool) *compiler {
	if slices.ContainsFunc(subject.block.Variables, func(v model.Variable) bool { return v.Range().IsEmpty() }) {
		return nil
	}
	return compile(newReader(&subject), classic, stopped)
}

// compile builds the system of a formulation, or returns nil if that proves the case infeasible.
func compile(r reader, f formulation, stopped func() bool) *compiler {
	builder := relax.NewBuilder(len(r.block.Variables), stopped)
	c := &compiler{reader: r, Builder: builder, formulation: f, stopped: stopped, progress: &progress{
		result: &Case{System: builder.System, subject: *r.subject, variables: newVariables(&r)},
		values: make([]*relax.Term, len(r.uses)), logarithms: make([]*relax.Affine, len(r.uses)),
		polynomials: map[int32]bool{}, equations: map[int32]bool{},
	}}
	if !c.run(c.rules.passes) {
		return nil
	}
	c.Effort += nodeEffort*int64(len(c.uses)) + entryEffort*int64(c.quadraticEntries)
	return c
}

// run runs the passes of the compiler's formulation, until one proves the case infeasible, which it reports as false.
func (c *compiler) run(passes table[pass]) bool {
	for pass := range passes.of(c.formulation) {
		if pass(c); c.Infeasible() {
			return false
		}
	}
	return true
}

// value returns a term that equals the node.
func (c *compiler) value(id expr.ID) relax.Term {
	if value, constant := c.constant(id); constant {
		return relax.Constant(value)
	}
	if c.values[id] == nil {
		term, ok := c.handleValue(id)
		if !ok || !term.Scale.Bounded() || !term.Offset.Bounded() { // or an overflow: say nothing rather than something false
			term = c.Column(id, relax.NodeValue, interval.Entire)
		}
		c.Require(term, c.known(id))
		c.values[id] = &term
	}
	return *c.values[id]
}

func (c *compiler) handleValue(id expr.ID) (relax.Term, bool) {
	for handle := range c.rules.values.of(c.formulation) {
		if term, ok := handle(c, id); ok {
			return term, true
		}
	}
	return relax.Term{}, false
}

// logarithm returns the logarithm of the absolute value of a node that has a sign.
func (c *compiler) logarithm(id expr.ID) relax.Affine {
	if value, constant := c.constant(id); constant && !value.Contains(0) {
		return relax.Affine{Offset: value.Abs().Log()}
	}
	if c.logarithms[id] == nil {
		logarithm := c.handleLogarithm(id)
		c.logarithms[id] = &logarithm
	}
	return *c.logarithms[id]
}

func (c *compiler) handleLogarithm(id expr.ID) relax.Affine {
	for handler := range c.rules.logarithms.of(c.formulation) {
		if handler.suits(&c.reader, id) {
			if logarithm, ok := handler.rewrite(c, id); ok {
				return logarithm
			}
		}
	}
	w := logColumn(c, id)
	c.Relate(relax.Relation{Kind: relax.Curved, Curve: curve.Exp{}, X: w, Y: c.value(id).Times(interval.Point(c.sign(id))), Node: id})
	return w.Affine()
}

// suitsLogarithm reports whether the node has a logarithm that need not go through its value.
// An `if` counts, since its sides may have one once it is decided.
func (c *compiler) suitsLogarithm(id expr.ID) bool {
	if c.sign(id) == 0 {
		return false
	}
	for handler := range c.rules.logarithms.of(c.formulation) {
		if handler.suits(&c.reader, id) {
			return true
		}
	}
	return c.graph.Nodes[id].Op == expr.If
}

// sum returns the term of a sum that has those locks.
func (c *compiler) sum(s summands, locks relax.Locks, id expr.ID) relax.Term {
	total := c.addUp(s, locks, id)
	allowCancellationOfTerms(&total)
	total.Parts = groupPolynomials(c, relax.Gather(total.Parts), id)
	return c.Form(total, id)
}

// addUp returns the terms of a sum, not yet gathered.
func (c *compiler) addUp(s summands, locks relax.Locks, id expr.ID) relax.Affine {
	for handle := range c.rules.sums.of(c.formulation) {
		if total, ok := handle(c, s, locks, id); ok {
			return total
		}
	}
	return c.addValues(s)
}

func (c *compiler) addValues(s summands) relax.Affine {
	total := relax.Affine{Offset: s.constant}
	for _, w := range s.nodes {
		total.Add(c.value(w.node), w.weight)
	}
	return total
}

// raise returns x to a constant power.
func (c *compiler) raise(x relax.Term, exponent float64, id expr.ID) relax.Term {
	for handle := range c.rules.powers.of(c.formulation) {
		if term, ok := handle(c, x, exponent); ok {
			return term
		}
	}
	return c.Apply(curve.Power(exponent), x, id)
}

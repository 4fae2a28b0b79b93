package derive

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// style is one of reform's formulations.
type style uint8

const (
	classic     style = iota // only for its ranges
	asWritten                // with convex quadratics as sums of squares
	logarithmic              // products, quotients and powers of known sign in logarithms
	geometric                // linear constraints and long sums too
)

// compiler writes one formulation of a block.
type compiler struct {
	*relax.Builder
	terms  *script.Terms
	steps  *script.Script
	block  *Block
	facts  Facts
	style  style
	result *System
	// signomial says that some sum in logarithms may have to be large, which is not convex.
	signomial bool

	reached []*script.Term // the problem's terms that have a value in this case, operands first
	uses    map[*script.Term]int
	fixed   map[*script.Term]*fixedTerm
	stating *script.Term // the pinned term whose own constraint is compiled, and which is no number there
	locks   map[*script.Term]relax.Locks

	values     map[*script.Term]Linked
	logarithms map[*script.Term]expansion // by LogAbs term
	sumsOfLogs map[*script.Term]bool      // the sums of positive addends that were made for the rule compare
}

var minusOne = interval.Point(-1)

func compile(terms *script.Terms, block *Block, facts Facts, in style) *compiler {
	c := &compiler{
		terms: terms, block: block, facts: facts, style: in,
		result: &System{Meanings: []*script.Term{nil}, Definitions: []script.Row{{}}},
		uses:   map[*script.Term]int{}, fixed: map[*script.Term]*fixedTerm{}, locks: map[*script.Term]relax.Locks{},
		values: map[*script.Term]Linked{}, logarithms: map[*script.Term]expansion{}, sumsOfLogs: map[*script.Term]bool{},
	}
	unread := c.countUses()
	variables := 0
	for _, t := range c.reached {
		if t.Op == script.Variable {
			variables++
		}
	}
	c.Builder = relax.NewBuilder(variables, nil)
	c.result.System, c.steps = c.System, &c.result.Steps
	c.pinTerms()
	for _, output := range block.Outputs {
		c.locks[output.Term] |= output.Locks
		value := c.value(output.Term)
		c.Lock(value.Term, output.Locks)
		c.Outputs, c.result.Priced = append(c.Outputs, value.Term), append(c.result.Priced, value)
	}
	for _, constraint := range block.Constraints {
		c.constrain(constraint)
	}
	for _, d := range facts.decisions {
		c.assume(d)
	}
	for _, t := range unread {
		c.value(t)
	}
	c.finish()
	return c
}

func (c *compiler) finish() {
	if c.style != classic && !c.Infeasible() {
		c.multiplyRows()
	}
	if !c.Infeasible() {
		propagation := Propagation{System: c.result}
		c.PropagateAloud(func(aux int32, _, _ interval.Interval, cause relax.Cause) { propagation.Record(c.steps, aux, cause) })
	}
	if c.result.Infeasible = c.Infeasible(); !c.result.Infeasible && c.style != classic {
		c.PropagateLocks()
		c.FindDiscreteArguments()
		c.Reformulated = true
		c.Finish()
	}
}

// countUses finds the terms of the case, and returns the required ones that nothing else reads. Only their domains matter,
// and the classic system turns those into ranges.
func (c *compiler) countUses() (unread []*script.Term) {
	for _, output := range c.block.Outputs {
		c.use(output.Term)
	}
	for _, constraint := range c.block.Constraints {
		c.use(constraint.Left)
		c.use(constraint.Right)
	}
	for _, t := range c.block.Required {
		if c.uses[t] == 0 && c.style == classic {
			c.use(t)
			unread = append(unread, t)
		}
	}
	return unread
}

func (c *compiler) use(t *script.Term) {
	if c.uses[t]++; c.uses[t] > 1 || t.Constant {
		return
	}
	operands := t.Args
	if t.Op == script.If {
		operands = operands[:2]
		if side := c.sideTaken(t); side != nil {
			c.use(side)
		}
	}
	for _, operand := range operands {
		c.use(operand)
	}
	c.reached = append(c.reached, t)
}

// testOf is the term whose sign decides an if.
func (c *compiler) testOf(t *script.Term) *script.Term {
	return c.terms.Apply(script.Sub, t.Args[0], t.Args[1])
}

// sideTaken returns the side of an if that is decided, and else nil.
func (c *compiler) sideTaken(t *script.Term) *script.Term {
	test := c.testOf(t)
	for _, d := range c.facts.decisions {
		if d.test == test && d.above {
			return t.Args[3]
		} else if d.test == test {
			return t.Args[2]
		}
	}
	return nil
}

// gatherFacts hands the ranges of the auxiliary variables on to the problem's terms.
func (c *compiler) gatherFacts() Facts {
	facts := Facts{ranges: make(map[*script.Term]interval.Interval, len(c.reached)), decisions: c.facts.decisions}
	var items []script.Row
	note := func(t *script.Term) {
		within := c.facts.Range(t)
		if value, compiled := c.values[t]; compiled {
			within, items = within.Intersect(value.Range(c.Box)), append(items, value.Link)
		} else if t.Op != script.Variable {
			within, items = within.Intersect(t.Enclose(facts.Range)), append(items, script.Identity(t))
		}
		if fixed := c.fixed[t]; fixed != nil {
			within = within.Intersect(fixed.value)
		}
		if !within.IsEmpty() {
			facts.ranges[t] = within
		}
	}
	for _, t := range c.reached {
		if note(t); t.Op == script.If {
			note(c.testOf(t))
		}
	}
	c.steps.Narrow(items...)
	c.findNonzero(&facts)
	return facts
}

// column adds a column that means the term. The checker must know that the term lies in the range.
func (c *compiler) column(t *script.Term, kind relax.SourceKind, within interval.Interval) Linked {
	term := c.Column(expr.ID(len(c.Columns)), kind, within)
	c.mean(t, script.Row{})
	return Linked{Term: term, Of: t}
}

// mean gives the newest auxiliary variable its meaning, and its definition if it is a form.
func (c *compiler) mean(t *script.Term, definition script.Row) {
	c.result.Meanings, c.result.Definitions = append(c.result.Meanings, t), append(c.result.Definitions, definition)
}

func (c *compiler) relate(relation relax.Relation, operation Operation) {
	relation.X, relation.Y, relation.Z = operation.X.Term, operation.Y.Term, operation.Z.Term
	if relation.Role == relax.Defining {
		c.Auxiliaries[relation.Y.Aux].Source.Relation = int32(len(c.Relations))
	}
	c.Relate(relation)
	c.result.Operations = append(c.result.Operations, operation)
}

// require narrows an auxiliary variable to a range that the checker knows of a term.
func (c *compiler) require(value Linked, within interval.Interval) {
	if within == interval.Entire {
		return
	}
	before, infeasible := c.Box[value.Aux], c.Infeasible()
	if c.Require(value.Term, within); c.Box[value.Aux] != before || c.Infeasible() != infeasible {
		c.steps.Narrow(value.Link)
	}
}

// slack is the share of a number's size by which the system is kept wider than what the checker knows, where the two
// may round differently.
const slack = 1e-14

func loosened(x interval.Interval) interval.Interval {
	if x.IsPoint() && x.Lo == math.Trunc(x.Lo) {
		return x
	}
	return x.Widen(slack * x.Magnitude())
}

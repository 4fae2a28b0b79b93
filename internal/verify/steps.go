package verify

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// rules are the steps that are skipped while the state is contradictory. Each reads its own fields.
var rules = map[string]func(*checker){
	"given":    (*checker).given,
	"range":    (*checker).rangeRow,
	"sum":      (*checker).sum,
	"narrow":   (*checker).narrow,
	"plane":    (*checker).plane,
	"expand":   (*checker).expand,
	"curve":    (*checker).curve,
	"compare":  (*checker).compare,
	"contract": (*checker).contract,
}

// step takes the step of the present line, and reports whether another is to follow.
func (c *checker) step() bool {
	name := c.file.field()
	switch name {
	case "done":
	case "term":
		c.names = append(c.names, c.readOperation())
	case "suppose":
		c.readSupposition()
	case "end":
		c.refute()
	default:
		rule, ok := rules[name]
		if !ok {
			reject("there is no step %.40q", name)
		}
		if !c.contradictory {
			rule(c)
		}
		if c.contradictory {
			return true // what is left of the line is skipped
		}
	}
	if c.file.more() {
		reject("`%s` has too many fields", name)
	}
	return name != "done"
}

// readName reads a TERM, and does not define it.
func (c *checker) readName() *term { return c.names[c.file.place("term", len(c.names))] }

// readTerm reads a TERM, and defines it.
func (c *checker) readTerm() *term { return c.define(c.readName()) }

// readRow reads a ROW.
func (c *checker) readRow() row {
	if c.file.atTerm() {
		return c.identity(c.readTerm())
	}
	return c.rows[c.file.place("row", len(c.rows))]
}

// describe names a term for a message.
func (c *checker) describe(t *term) string {
	if i := slices.Index(c.names, t); i >= 0 {
		return fmt.Sprintf("t%d (%s)", i+1, t.Op)
	}
	for _, operand := range t.Operands {
		if i := slices.Index(c.names, operand); i >= 0 {
			return fmt.Sprintf("a `%s` of t%d", t.Op, i+1)
		}
	}
	return fmt.Sprintf("a `%s`", t.Op)
}

// readOperation reads the fields of a `term` line.
func (c *checker) readOperation() *term {
	name := c.file.field()
	op, ok := problem.OpNamed(name)
	switch {
	case !ok:
		reject("there is no operation %.40q", name)
	case op == problem.Number:
		return c.terms.Number(c.file.number())
	case op == problem.Var:
		return c.readVariable()
	case op == problem.Linear:
		return c.readLinear()
	}
	operands := make([]*term, op.Arity())
	for i := range operands {
		operands[i] = c.readName()
	}
	return c.terms.Make(op, operands...)
}

func (c *checker) readVariable() *term {
	block, name := c.file.field(), c.file.field()
	number, err := strconv.Atoi(block)
	t := c.problem.Variable(number, name)
	if err != nil || t == nil {
		reject("the problem has no variable %.40q in block %.20s", name, block)
	}
	return t
}

func (c *checker) readLinear() *term {
	weights, operands := []float64{c.file.number()}, []*term{c.readName()}
	for c.file.more() {
		weights, operands = append(weights, c.file.number()), append(operands, c.readName())
	}
	known := len(c.terms.All)
	t := c.terms.Linear(weights, operands)
	if t.ID == known {
		c.linearOperands += len(operands)
	}
	return t
}

func (c *checker) readSupposition() {
	t, relation, limit := c.readName(), c.file.field(), c.file.number()
	if relation != "<=" && relation != ">=" {
		reject("expected <= or >=, but found %.40q", relation)
	}
	if !c.contradictory {
		c.define(t)
	}
	c.suppose(t, relation == "<=", limit)
}

// given adds the row of a constraint.
func (c *checker) given() {
	left, right := c.readName(), c.readName()
	within, ok := c.constraints[sides{left, right}]
	if !ok {
		reject("the problem has no constraint with the sides %s and %s", c.describe(left), c.describe(right))
	}
	c.addRow(c.newRow(within, plus(left), minus(right)))
}

// rangeRow adds the row that a term lies in its range.
func (c *checker) rangeRow() {
	t := c.readTerm()
	c.addRow(c.newRow(c.rangeOf(t), plus(t)))
}

// readSolved reads a ROW, and solves it for t. A `-` says that t equals itself.
func (c *checker) readSolved(t *term) affine {
	if c.file.accept("-") {
		return affine{addends: []addend{plus(t)}, offset: interval.Zero}
	}
	return c.solve(c.readRow(), t)
}

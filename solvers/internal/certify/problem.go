package certify

import (
	"slices"
	"strconv"

	checked "github.com/quasisep/quasisep/internal/verify/problem"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// problem is the problem as the checker reads it, in the script's terms.
type problem struct {
	Objective *script.Term
	Blocks    []block
	Couplings map[string][]derive.Constraint // by name, which the links of a chain share

	couplings []derive.Constraint    // in the file's order
	blocksOf  map[*script.Term][]int // by variable, rising
	fromNL    bool
}

type block struct {
	derive.Block
	Objective *script.Term
	Variables map[string]*script.Term // by the solver's names
}

// restate translates the checker's problem. The columns are the solver's names for the variables of an .nl file.
func restate(terms *script.Terms, read *checked.Problem, columns []string) *problem {
	copies := make([]*script.Term, len(read.Terms.All))
	for id, t := range read.Terms.All {
		copies[id] = restateTerm(terms, t, copies)
	}
	constraintOf := func(c checked.Constraint) derive.Constraint {
		return derive.Constraint{Left: copies[c.Left.ID], Right: copies[c.Right.ID], Equal: c.Equal}
	}
	p := &problem{Objective: copies[read.Objective.ID], Couplings: map[string][]derive.Constraint{}, blocksOf: map[*script.Term][]int{}}
	for b, stated := range read.Blocks {
		own := block{Objective: copies[stated.Objective.ID], Variables: map[string]*script.Term{}}
		for _, c := range stated.Constraints {
			own.Constraints = append(own.Constraints, constraintOf(c))
		}
		for _, t := range stated.Valued {
			own.Required = append(own.Required, copies[t.ID])
		}
		for name, t := range stated.Variables {
			own.Variables[name], p.blocksOf[copies[t.ID]] = copies[t.ID], append(p.blocksOf[copies[t.ID]], b)
		}
		p.Blocks = append(p.Blocks, own)
	}
	for _, c := range read.Couplings {
		p.couplings, p.Couplings[c.Name] = append(p.couplings, constraintOf(c)), append(p.Couplings[c.Name], constraintOf(c))
	}
	if p.fromNL = columns != nil; p.fromNL {
		clear(p.Blocks[0].Variables)
		for i, v := range read.Variables[:min(len(columns), len(read.Variables))] {
			p.Blocks[0].Variables[columns[i]] = copies[v.Term.ID]
		}
	}
	return p
}

func restateTerm(terms *script.Terms, t *checked.Term, copies []*script.Term) *script.Term {
	switch t.Op {
	case checked.Number:
		return terms.Number(t.Number)
	case checked.Pi:
		return terms.Pi()
	case checked.Var:
		return terms.Variable(t.Variable.Block, domainOf(t.Variable))
	}
	args := make([]*script.Term, len(t.Operands))
	for i, operand := range t.Operands {
		args[i] = copies[operand.ID]
	}
	if t.Op == checked.Linear {
		return terms.Linear(t.Weights, args)
	}
	return terms.Apply(script.Op(t.Op.String()), args...)
}

// domainOf returns a variable's values as float64 numbers, which lie within the checker's enclosures of them.
func domainOf(v *checked.Variable) model.Variable {
	domain := model.Variable{Name: v.Name, Lower: v.Bounds.Lo, Upper: v.Bounds.Hi, Integer: v.Integer}
	for _, catalogue := range v.Catalogues {
		other := model.Variable{Lower: domain.Lower, Upper: domain.Upper, Values: []float64{}}
		for _, value := range catalogue {
			other.Values = append(other.Values, shortestIn(value.Lo, value.Hi))
		}
		domain = domain.Common(other)
	}
	for _, step := range v.Steps {
		domain = domain.Common(model.Variable{Lower: domain.Lower, Upper: domain.Upper, Step: shortestIn(step.Lo, step.Hi)})
	}
	return domain
}

// shortestIn returns the number that a narrow enclosure was most likely made for.
func shortestIn(lo, hi float64) float64 {
	const decimalDigits = 14
	if short, _ := strconv.ParseFloat(strconv.FormatFloat(lo, 'e', decimalDigits, 64), 64); lo <= short && short <= hi {
		return short
	}
	return lo/2 + hi/2
}

// priced returns the block with its objective as its first output.
func (b *block) priced(sense float64) *derive.Block {
	priced := b.Block
	priced.Outputs = []derive.Output{{Term: b.Objective, Locks: relax.UpLock.Through(interval.Point(sense))}}
	return &priced
}

// merged returns some blocks as one without outputs, with the couplings among them.
func (p *problem) merged(blocks []int) *derive.Block {
	whole, inside := &derive.Block{}, make([]bool, len(p.Blocks))
	for _, b := range blocks {
		whole.Constraints, whole.Required = append(whole.Constraints, p.Blocks[b].Constraints...), append(whole.Required, p.Blocks[b].Required...)
		inside[b] = true
	}
	seen := map[*script.Term]bool{}
	var readsOthers func(t *script.Term) bool
	readsOthers = func(t *script.Term) bool {
		if _, known := seen[t]; !known {
			seen[t] = slices.ContainsFunc(t.Args, readsOthers) ||
				t.Op == script.Variable && !slices.ContainsFunc(p.blocksOf[t], func(b int) bool { return inside[b] })
		}
		return seen[t]
	}
	for _, c := range p.couplings {
		if !readsOthers(c.Left) && !readsOthers(c.Right) {
			whole.Constraints = append(whole.Constraints, c)
		}
	}
	return whole
}

// objectiveRow returns a sum which says that the objective less the blocks' objectives is zero.
func (p *problem) objectiveRow() script.Sum {
	var sum script.Sum
	for t, left := p.Objective, len(p.Blocks); left > 1; t, left = t.Args[0], left-1 {
		sum.Add(1, script.Identity(t))
	}
	return sum
}

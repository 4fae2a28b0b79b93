package certify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/certify/transcript"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// blockCase is a block where some of its ifs are decided. It is compiled when it is first needed, and then kept for other prices.
type blockCase struct {
	block        *derive.Block
	analysis     *derive.System
	facts        derive.Facts
	sides        [2]*blockCase // of the analysis's open test
	formulations []*derive.System
}

// question asks for a contradiction where a block's priced cost is supposed to be below a target.
type question struct {
	cost   *script.Term // the Linear of the prices and the outputs
	prices []float64
	ranges []interval.Interval // of the outputs, which the checker must know; nil for none
	target float64
	hint   script.Estimates
	effort int64 // that the search is expected to take
}

// termEffort is the effort of compiling one auxiliary variable with its steps.
const termEffort = 3000

func (p *prover) analyse(block *derive.Block, facts derive.Facts) *blockCase {
	c := &blockCase{block: block}
	c.analysis, c.facts = derive.Analyse(p.terms, block, facts)
	p.run.Spend(termEffort * int64(len(c.analysis.Auxiliaries)))
	return c
}

// refute appends steps that end in a contradiction. The checker must have taken those of the case's analysis.
func (p *prover) refute(to *script.Script, c *blockCase, q *question) error {
	if err := p.exhausted(); err != nil || c.analysis.Infeasible {
		return err
	}
	test := c.analysis.Open
	if test == nil {
		return p.search(to, c, q)
	}
	var steps [2]script.Script
	for side := range c.sides {
		if side == 1 && c.facts.Range(test).Hi <= 0 {
			break
		}
		if c.sides[side] == nil {
			c.sides[side] = p.analyse(c.block, c.facts.Deciding(test, side == 1))
		}
		steps[side].Include(&c.sides[side].analysis.Steps)
		if err := p.refute(&steps[side], c.sides[side], q); err != nil {
			return err
		}
	}
	to.Above(test, 0, &steps[0])
	to.Include(&steps[1])
	return nil
}

// leastSearchEffort is what the first try of a search may always take.
const leastSearchEffort = 100 * work.Millisecond

var errEffort = errors.New("the search does not close with the steps that a certificate can state")

// search tries the formulations of a case in turn, each time for longer.
func (p *prover) search(to *script.Script, c *blockCase, q *question) error {
	if c.formulations == nil {
		c.formulations = derive.Formulations(p.terms, c.block, c.facts)
		p.run.Spend(termEffort * int64(len(c.formulations)*len(c.analysis.Auxiliaries)))
	}
	const growth = 4
	candidates, failure := slices.Clone(c.formulations), error(nil)
	for limit := leastSearchEffort + 2*q.effort; len(candidates) > 0; limit *= growth {
		for i := 0; i < len(candidates); i++ {
			if err := p.exhausted(); err != nil {
				return err
			}
			allowed := p.budget - p.run.Effort()
			if len(candidates) > 1 {
				allowed = min(allowed, limit)
			}
			switch steps, err := p.searchSystem(candidates[i], q, max(1, allowed)); {
			case err == nil:
				to.Include(steps)
				winner := slices.Index(c.formulations, candidates[i])
				c.formulations[0], c.formulations[winner] = c.formulations[winner], c.formulations[0]
				return nil
			case !errors.Is(err, errEffort):
				failure, candidates = err, slices.Delete(candidates, i, i+1)
				i--
			}
		}
	}
	return failure
}

// searchSystem refutes one formulation.
func (p *prover) searchSystem(system *derive.System, q *question, effort int64) (*script.Script, error) {
	steps := &script.Script{}
	if steps.Include(&system.Steps); system.Infeasible {
		return steps, nil
	}
	restricted := *system.System
	restricted.Box = slices.Clone(system.Box)
	for k, within := range q.ranges {
		if output := system.Priced[k]; within != interval.Entire {
			if steps.Narrow(output.Link); !restricted.Restrict(restricted.Box, output.Term, within) {
				return steps, nil
			}
		}
	}
	record := transcript.New(p.terms, system, costOf(steps, system, q))
	refutation := spatial.Refutation{System: &restricted, Prices: q.prices, Target: q.target, EffortLimit: effort, Recorder: record.Recorder()}
	for _, aux := range system.Columns {
		value := q.hint.Of(system.Meanings[aux])
		if math.IsNaN(value) {
			value = restricted.Box[aux].Mid()
		}
		refutation.Names, refutation.Hint = append(refutation.Names, system.Meanings[aux].String()), append(refutation.Hint, value)
	}
	if refutation.HintCost = q.hintCost(system); math.IsNaN(refutation.HintCost) {
		refutation.HintCost = math.Inf(1)
	}
	switch outcome := spatial.Refute(p.run, refutation); {
	case outcome.Bound >= q.target:
	case system.Unrelaxed != nil:
		return nil, fmt.Errorf("a certificate has no rule for %s", system.Unrelaxed)
	case outcome.Ending == bnb.Unresolved:
		return nil, fmt.Errorf("with the steps that a certificate can state, %s", outcome.Cause)
	default:
		return nil, errEffort
	}
	found, err := record.Steps()
	if err == nil {
		steps.Include(found)
	}
	return steps, err
}

func (q *question) hintCost(system *derive.System) (cost float64) {
	for k, price := range q.prices {
		if price != 0 {
			cost += price * q.hint.Of(system.Priced[k].Of)
		}
	}
	return cost
}

// costOf appends the row that ties the question's cost to the system's auxiliary variables.
func costOf(to *script.Script, system *derive.System, q *question) transcript.Cost {
	var sum script.Sum
	var total relax.Affine
	sum.Add(1, script.Identity(q.cost))
	for k, price := range q.prices {
		if output := system.Priced[k]; price != 0 {
			sum.Cancel(output.Of, output.Link)
			total.Add(output.Term, interval.Point(price))
		}
	}
	return transcript.Cost{Row: to.Sum(sum), Parts: relax.Gather(total.Parts), Target: q.target}
}

package node

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Space is one case of a block under a solve's prices. All nodes below the case's root share it. Its variables are the
// case's auxiliary variables, and it is their proof.Space.
type Space struct {
	*reform.Case
	Goal     *relax.Goal // the priced cost
	Discrete []Discrete

	problem *model.Priced
	widths  []float64 // of the ranges at the case's root, once that is propagated
}

// Discrete is a column that takes only whole numbers, a catalogue's values or steps.
type Discrete struct {
	Aux int32
	model.Variable
}

func newSpace(problem *model.Priced, c *reform.Case) *Space {
	s := &Space{Case: c, Goal: c.Goal(problem.Prices), problem: problem}
	for _, aux := range c.Columns {
		if domain, discrete := c.Domain(aux); discrete {
			s.Discrete = append(s.Discrete, Discrete{aux, domain})
		}
	}
	return s
}

// Problem is the block with its prices and ranges.
func (s *Space) Problem() model.Priced { return *s.problem }

// Block is the block of which this is a case.
func (s *Space) Block() *model.Block { return s.problem.Block }

// Linear reports whether the LP is the case itself but for its discrete variables, so that a local solve can add nothing to it.
func (s *Space) Linear() bool { return len(s.Relations) == 0 && s.Open == nil }

// Scaled reports whether the case's root has been propagated, which gives the scale on which ranges compare.
func (s *Space) Scaled() bool { return s.widths != nil }

// RootWidth is a finite, positive stand-in for the width of a range at the case's root. The space must be Scaled.
func (s *Space) RootWidth(aux int32) float64 { return s.widths[aux] }

// Halves returns the ranges below and above a point, which together hold every value that the variable admits.
func (s *Space) Halves(aux int32, point float64) [2]interval.Interval {
	if domain, discrete := s.Domain(aux); discrete {
		return domain.Halves(point)
	}
	return bnb.Halves(point, s.Auxiliaries[aux].Integer)
}

// EnoughFor returns a bound on the LP's cost with which a node reaches the cutoff, once it is rounded up to a value that the cost can take.
func (s *Space) EnoughFor(cutoff float64) float64 {
	const margin = 1e-3 // of the way from the last value that the cost can take up to the cutoff
	if ceiling := s.Goal.Ceiling(cutoff); ceiling < cutoff {
		return s.Goal.ToCost(ceiling + margin*(cutoff-ceiling))
	}
	return s.Goal.ToCost(cutoff)
}

// ProofRow writes a row of the LP in auxiliary variables.
func (s *Space) ProofRow(row relax.Inequality) proof.Row {
	terms := make([]proof.Term, len(row.Entries))
	for i, e := range row.Entries {
		terms[i] = proof.Term{Variable: int(s.Columns[e.Column]), Value: e.Value, Error: e.Error}
	}
	return proof.Row{Terms: terms, Within: row.Within}
}

// Name describes the expression that an auxiliary variable stands for.
func (s *Space) Name(aux int) string { return s.Block().Describe(s.Auxiliaries[aux].Node) }

// Locate gives each auxiliary variable its value at a design of the block, if that lies in this case.
func (s *Space) Locate(design proof.Design) (proof.Point, bool) {
	nodes := s.Block().Graph.Eval(design[0], nil)
	point, ok := price(s.problem, design, nodes)
	if !ok || !s.Holds(nodes) {
		return point, false
	}
	count := len(s.Auxiliaries)
	point.Values, point.Sizes, point.Errors = make([]float64, count), make([]float64, count), make([]float64, count)
	s.Lift(nodes, point.Values)
	for aux, value := range point.Values {
		var sum, size, doubt float64
		for _, e := range s.Auxiliaries[aux].Entries {
			column := point.Values[s.Columns[e.Column]]
			sum, size, doubt = sum+e.Value*column, size+math.Abs(e.Value*column), doubt+e.Error*math.Abs(column)
		}
		point.Sizes[aux], point.Errors[aux] = 1+size, doubt+math.Abs(sum-value)
	}
	return point, true
}

// Problem is the proof.Space of a whole solve: a block's points whose outputs lie in the ranges, at the priced cost.
// It has no variables until it is split into its cases.
type Problem struct{ *model.Priced }

// Locate prices a design of the block.
func (p Problem) Locate(design proof.Design) (proof.Point, bool) {
	return price(p.Priced, design, p.Block.Graph.Eval(design[0], nil))
}

// Name returns nothing, since there are no variables.
func (Problem) Name(int) string { return "" }

// price returns the cost of a design at which the block's expressions have these values. It reports false if the ranges leave it out.
func price(problem *model.Priced, design proof.Design, nodes []float64) (proof.Point, bool) {
	point := proof.Point{Design: design}
	for k, output := range problem.Outputs {
		if !problem.Ranges[k].Contains(nodes[output.Expr]) {
			return point, false
		}
		term := problem.Prices[k] * output.Of(nodes[output.Expr])
		point.Cost, point.Size = point.Cost+term, point.Size+math.Abs(term)
	}
	return point, true
}

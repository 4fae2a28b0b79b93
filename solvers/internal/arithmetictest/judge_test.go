package arithmetictest

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers"
)

// Every claim is tested at firstDigits, with the roundings shaken so that cancellation shows. One that seems false is tested again
// at confirmingDigits, which span the whole range of float64, and under both readings of the file's numbers. It counts as false if it fails each time.
const (
	firstDigits      digits = 200 + guardBits
	confirmingDigits digits = 2400 + guardBits
	confirmations           = 12
)

// What the record promises, with a little room.
const (
	feasibility       = 1.01e-6
	objectiveRelative = 1e-6
	objectiveAbsolute = 1e-12
	boundRounding     = 1e-13
)

// refutes reports whether a fault shows at x in every evaluation. The fault is a description, or empty for none.
func refutes(x []float64, fault func(*evaluator) string) string {
	shake := rand.New(rand.NewPCG(1, 1))
	first := &evaluator{digits: firstDigits, x: x, shake: shake}
	found := fault(first)
	if found == "" || first.gaveUp {
		return ""
	}
	for round := range 3 * confirmations {
		again := &evaluator{digits: confirmingDigits, x: x, asDecimals: round%3 > 0, binaryDesign: round%3 == 2, shake: shake}
		if found = fault(again); found == "" || again.gaveUp {
			return ""
		}
	}
	return found
}

// missed names a constraint that is undefined, or missed by more than the tolerance.
func (p *problem) missed(e *evaluator, tolerance float64) string {
	for i, c := range p.constraints {
		body := e.value(c.body)
		if body == nil {
			return fmt.Sprintf("constraint %d is undefined", i)
		}
		excess := e.sub(body, e.value(number(c.limit)))
		excess = map[string]*big.Float{"<=": excess, ">=": e.neg(excess), "==": e.abs(excess)}[c.relation]
		scale := max(1, math.Abs(float(body)), math.Abs(c.limit))
		if p.asNL && c.limit == 0 && c.body.operation == "-" { // such a row compares its two sides
			scale = max(scale, math.Abs(float(e.value(c.body.operands[0]))))
		}
		if excess.Cmp(big.NewFloat(tolerance*scale)) > 0 {
			return fmt.Sprintf("constraint %d is missed by %.3g", i, float(excess))
		}
	}
	return ""
}

// falsehood says what is false in a result, if anything is found to be.
func (p *problem) falsehood(result solvers.Result, random *rand.Rand) string {
	var design []float64
	if result.Objective != nil {
		design = p.designOf(result)
		if fault := p.faultOfDesign(design, *result.Objective); fault != "" {
			return fmt.Sprintf("at the design %v, %s", design, fault)
		}
	}
	bound := -inf
	switch {
	case result.Status == solvers.Infeasible:
		bound = inf
	case result.Bound != nil:
		bound = p.sense() * *result.Bound
	}
	if result.Status == solvers.Optimal && !(math.Abs(*result.Objective-*result.Bound) <= max(1e-4*math.Abs(*result.Objective), 1e-6)) {
		return "it is called optimal with the gap open"
	}
	if bound == -inf {
		return ""
	}
	for _, x := range p.candidates(design, random) {
		if fault := refutes(x, func(e *evaluator) string { return p.beats(e, bound) }); fault != "" {
			return fmt.Sprintf("the point %v is feasible, and %s", x, fault)
		}
	}
	return ""
}

func (p *problem) designOf(result solvers.Result) []float64 {
	design := make([]float64, len(p.variables))
	for v := range design {
		design[v] = math.NaN()
		for _, block := range result.Blocks {
			if value, has := block.Variables[p.name(v)]; has {
				design[v] = value
			}
		}
	}
	return design
}

func (p *problem) faultOfDesign(design []float64, objective float64) string {
	for v, variable := range p.variables {
		if !variable.admits(design[v]) {
			return p.name(v) + " is outside its domain"
		}
	}
	return refutes(design, func(e *evaluator) string {
		value := e.value(p.total())
		if value == nil {
			return "the objective is undefined"
		}
		if truth := float(value); !(math.Abs(truth-objective) <= objectiveRelative*math.Abs(truth)+objectiveAbsolute) {
			return fmt.Sprintf("the objective is %v, not %v", truth, objective)
		}
		return p.missed(e, feasibility)
	})
}

// beats says so if the point meets the constraints exactly and costs less than the bound.
func (p *problem) beats(e *evaluator, bound float64) string {
	value := e.value(p.total())
	if value == nil {
		return ""
	}
	if cost := p.sense() * float(value); cost+boundRounding*math.Abs(cost) >= bound || p.missed(e, 0) != "" {
		return ""
	}
	return fmt.Sprintf("its objective %v is past the bound %v", float(value), p.sense()*bound)
}

// candidates are the points that are held against a bound: the design, the best of many samples by float64,
// and combinations of special values whatever float64 says of them.
func (p *problem) candidates(design []float64, random *rand.Rand) [][]float64 {
	const samples, best, special = 300, 5, 16
	type scored struct {
		x    []float64
		cost float64
	}
	draw := func(specialShare float64) []float64 {
		x := make([]float64, len(p.variables))
		for v, variable := range p.variables {
			x[v] = choose(random.Float64() < specialShare, p.special[v][random.IntN(len(p.special[v]))], sample(variable, random))
		}
		return x
	}
	var feasible []scored
	total := p.total()
	for range samples {
		x := draw(0.3)
		cost := p.sense() * total.rough(x)
		if !math.IsNaN(cost) && !slices.ContainsFunc(p.constraints, func(c constraint) bool { return !c.roughlyMet(x) }) {
			feasible = append(feasible, scored{x, cost})
		}
	}
	slices.SortFunc(feasible, func(a, b scored) int { return cmp.Compare(a.cost, b.cost) })
	var points [][]float64
	for _, point := range feasible[:min(best, len(feasible))] {
		points = append(points, point.x)
	}
	if len(feasible) > 0 { // the best by float64 may all be noise
		points = append(points, feasible[len(feasible)/10].x, feasible[len(feasible)/2].x)
	}
	for range special {
		points = append(points, draw(1))
	}
	if design != nil {
		points = append(points, design)
	}
	slices.SortFunc(points, slices.Compare)
	return slices.CompactFunc(points, slices.Equal)
}

func (c constraint) roughlyMet(x []float64) bool {
	body := c.body.rough(x)
	return body == c.limit || c.relation == "<=" && body < c.limit || c.relation == ">=" && body > c.limit
}

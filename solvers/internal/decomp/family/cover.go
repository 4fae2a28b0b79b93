package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// A cover bounds many similar blocks by a few searches of their template (template.go). A search at prices λ on the
// linking variables w and μ on the parameters p proves cost + λ·w + μ·p >= β. So a block with the numbers p[b] has
//
//	cost + λ·w >= β - μ·p[b]   at all its feasible points.
//
// Each block has prices of its own, and its minimum is concave in them. So the template is searched at the centre of the
// blocks' prices and at the vertices of a cross-polytope around them all, and a block's bound is the convex combination
// that gives its prices. With μ set against the slope of the minimum in p, both steps lose only the square of how far the blocks differ.

// mostParameters and mostSpreadPrices limit the dimensions of a cover.
const mostParameters, mostSpreadPrices = 8, 6

type cover struct {
	*blockProofs
	blocks     []int
	parameters []parameter
	template   model.Priced
	// spread lists the outputs whose prices differ enough to have vertices. What the others differ by is charged at its worst.
	spread []int
	// vertices are the centre, and then the lower and the upper one for each spread output.
	vertices []vertex
}

type vertex struct {
	prices []float64     // by output of the template
	known  []model.Point // of the template
	bound  float64       // on the template's cost at the prices: first as local solves estimate it, and then as it is proved
}

// newCover places the vertices. It reports false if the blocks differ in too many ways.
func (p *blockProofs) newCover(blocks []int) (*cover, bool) {
	const (
		negligibleShare = 0.1 // of the tolerance, for all prices without vertices
		margin          = 1 + 1e-6
	)
	c := &cover{blockProofs: p, blocks: blocks, parameters: p.parametersOf(blocks)}
	if len(c.parameters) > mostParameters {
		return nil, false
	}
	c.template = p.template(blocks, c.parameters, p.ranges)
	centre, count := slices.Clone(c.template.Prices), p.Blocks[blocks[0]].Count()
	scales := make([]float64, 1+count) // a typical size of what is priced
	for k := 1; k <= count; k++ {
		prices, width := interval.Empty, 0.0
		for _, b := range blocks {
			prices, width = prices.Hull(interval.Point(c.price(b, k))), max(width, c.within(b, k).Width())
			scales[k] = max(scales[k], math.Abs(p.outcomes[b].Best.Values[k]))
		}
		if c.template.Outputs[k].Log || scales[k] == 0 {
			scales[k] = 1
		}
		if centre[k] = prices.Mid(); !prices.IsPoint() && !(prices.Width()/2*width < negligibleShare*p.tolerance/float64(count)) {
			c.spread = append(c.spread, k)
		}
	}
	radius := 0.0
	for _, b := range blocks {
		distance := 0.0
		for _, k := range c.spread {
			distance += math.Abs(c.price(b, k)-centre[k]) * scales[k]
		}
		radius = max(radius, margin*distance)
	}
	c.vertices = []vertex{{prices: centre}}
	for _, k := range c.spread {
		for _, sign := range [...]float64{-1, 1} {
			prices := slices.Clone(centre)
			prices[k] += sign * radius / scales[k]
			c.vertices = append(c.vertices, vertex{prices: prices})
		}
	}
	return c, len(c.spread) <= mostSpreadPrices
}

// price is a block's on its output k.
func (c *cover) price(b, k int) float64 { return c.prices.Variables[c.Blocks[b].First+k-1] }

// within encloses what is priced of a block's output k.
func (c *cover) within(b, k int) interval.Interval {
	v := c.Blocks[b].First + k - 1
	within := c.ranges.At(v).Intersect(c.natural[v])
	if c.Variables[v].Log {
		return within.Log()
	}
	return within
}

// weights encloses each vertex's share in the convex combination that gives a block's spread prices.
func (c *cover) weights(b int) []interval.Interval {
	weights, centre := make([]interval.Interval, len(c.vertices)), c.vertices[0].prices
	weights[0] = interval.Point(1)
	for i, k := range c.spread {
		price, j := c.price(b, k), 1+2*i
		if price == centre[k] {
			continue
		} else if price > centre[k] {
			j++
		}
		from := interval.Point(centre[k])
		weights[j] = interval.Point(price).Sub(from).Div(interval.Point(c.vertices[j].prices[k]).Sub(from))
		weights[0] = weights[0].Sub(weights[j])
	}
	return weights
}

// boundOf is what the vertices' bounds imply for a block.
func (c *cover) boundOf(b int) float64 {
	var total interval.Interval
	first := len(c.template.Outputs) - len(c.parameters)
	for j, weight := range c.weights(b) {
		if weight == (interval.Interval{}) {
			continue
		}
		if !(weight.Lo >= 0 && weight.Hi <= 1) || math.IsInf(c.vertices[j].bound, 0) {
			return math.Inf(-1)
		}
		bound := interval.Point(c.vertices[j].bound)
		for i, p := range c.parameters {
			number := interval.Point(c.number(b, p.node))
			if c.template.Outputs[first+i].Log {
				number = number.Log()
			}
			bound = bound.Sub(number.Scale(c.vertices[j].prices[first+i]))
		}
		total = total.Add(bound.Mul(weight))
	}
	for k := 1; k < first; k++ {
		if price, centre := c.price(b, k), c.vertices[0].prices[k]; price != centre && !slices.Contains(c.spread, k) {
			total = total.Add(interval.Point(price).Sub(interval.Point(centre)).Mul(c.within(b, k)))
		}
	}
	if total.IsEmpty() || math.IsNaN(total.Lo) {
		return math.Inf(-1)
	}
	return total.Lo
}

// loss is by how much the blocks' bounds lie below their best known points, on average.
func (c *cover) loss(run *work.Run) (loss float64) {
	for _, b := range c.blocks {
		loss += (c.outcomes[b].Cost - c.boundOf(b)) / float64(len(c.blocks))
	}
	run.Spend(int64(4 * EffortPerValue * len(c.blocks) * len(c.template.Outputs) * (1 + len(c.spread))))
	return loss
}

// localSolves is how many estimate takes.
func (c *cover) localSolves() int { return len(c.vertices) * (2 + 2*len(c.parameters)) }

// estimate prices the parameters at each vertex, and estimates its bound. It reports false if a local solve fails.
func (c *cover) estimate(run *work.Run) bool {
	middle := c.blocks[len(c.blocks)/2]
	start := c.inTemplate(middle, c.outcomes[middle].Best.X, c.parameters)
	for j := range c.vertices {
		if run.Stopped() || !c.estimateVertex(run, &c.vertices[j], start) {
			return false
		}
	}
	return true
}

// estimateVertex solves the template with the parameters fixed: at their middles, and with each in turn at its two ends.
func (c *cover) estimateVertex(run *work.Run, v *vertex, start []float64) bool {
	free := c.template
	free.Prices = v.prices
	fixed, first := free, len(free.Outputs)-len(c.parameters)
	fixed.Prices, fixed.Ranges = slices.Clone(v.prices), slices.Clone(free.Ranges)
	descend := func(priced model.Priced) float64 {
		result, started := ipm.Solve(run, ipm.Task{Blocks: []model.Priced{priced}, Start: model.Design{start}, Warm: true})
		if !started || math.IsInf(result.Cost, 0) {
			return math.NaN()
		}
		if point, feasible := free.PointAt(result.Design[0], free.Block.Graph.Eval(result.Design[0], nil), model.Tolerance); feasible {
			v.known = append(v.known, point)
		}
		return result.Cost
	}
	for i, p := range c.parameters {
		fixed.Ranges[first+i] = interval.Point(p.within.Mid())
	}
	if descend(fixed); len(v.known) == 0 {
		return false
	}
	start = v.known[0].X
	for i, p := range c.parameters {
		at := func(number float64) float64 {
			fixed.Ranges[first+i] = interval.Point(number)
			return descend(fixed)
		}
		output := free.Outputs[first+i]
		v.prices[first+i] = (at(p.within.Lo) - at(p.within.Hi)) / (output.Of(p.within.Hi) - output.Of(p.within.Lo))
		if fixed.Ranges[first+i] = interval.Point(p.within.Mid()); !(math.Abs(v.prices[first+i]) < math.Inf(1)) {
			return false
		}
	}
	best, _ := cheapestOf(v.known, free)
	if best.X == nil {
		return false
	}
	start = best.X
	descend(free)
	_, v.bound = cheapestOf(v.known, free)
	return true
}

// prove replaces each estimate by a proven bound. Together they may lose the spare, and spend the effort.
// A vertex of little weight is proved coarsely.
func (c *cover) prove(run *work.Run, spare float64, effort int64) {
	weights, sumOfRoots := make([]float64, len(c.vertices)), 0.0
	for _, b := range c.blocks {
		for j, weight := range c.weights(b) {
			weights[j] += weight.Hi / float64(len(c.blocks))
		}
	}
	for _, weight := range weights {
		sumOfRoots += math.Sqrt(weight)
	}
	solver, recorder := spatial.New(c.template.Block, c.template.Outputs, c.style), c.recorder()
	for j := range c.vertices {
		v, priced := &c.vertices[j], c.template
		estimate, tolerance := v.bound, spare/(sumOfRoots*math.Sqrt(weights[j]))
		if v.bound, priced.Prices = math.Inf(-1), v.prices; weights[j] == 0 || effort <= 0 || run.Stopped() {
			continue
		}
		outcome := solver.Solve(run, spatial.Request{
			Priced: priced, Known: v.known, Enough: estimate - tolerance, Memory: c.memory, EffortLimit: effort, Untightened: c.skipOBBT,
			Tolerance: bnb.Tolerance{Absolute: betterPointShare * tolerance, Relative: bnb.FinestGap}, Recorder: recorder,
		})
		v.bound, effort = outcome.Bound, effort-outcome.Effort
	}
}

// recorder is that of the template's searches, in which a design is seen at the first block; nil for none.
func (c *cover) recorder() proof.Recorder {
	b := c.blocks[0]
	return proof.Enter(c.known[b].recorder, proof.Projection(func(design proof.Design) proof.Design {
		return proof.Design{c.inTemplate(b, design[0], c.parameters)}
	}), "the template of similar blocks")
}

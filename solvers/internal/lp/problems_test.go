package lp

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// instance is a problem with a cost, and its minimum where that is known without an LP solver; else NaN.
type instance struct {
	problem
	cost    []Entry
	minimum float64
}

func newInstance(columns int, bounds interval.Interval) *instance {
	return &instance{problem: problem{box: slices.Repeat([]interval.Interval{bounds}, columns)}, minimum: math.NaN()}
}

func (p *problem) add(within interval.Interval, entries ...Entry) {
	p.rows, p.ranges = append(p.rows, entries), append(p.ranges, within)
}

func (p *problem) loadInto(solver *LP) {
	solver.Reset(p.box)
	for i, row := range p.rows {
		solver.AddRow(row, p.ranges[i])
	}
	solver.Factor()
}

func entry(column int, value float64) Entry { return Entry{Column: int32(column), Value: value} }

// miss is the most by which x misses a bound or a row, for the size of its terms.
func (p *problem) miss(x []float64) float64 {
	worst := 0.0
	for j, bounds := range p.box {
		worst = max(worst, math.Abs(bounds.Clamp(x[j])-x[j])/(1+math.Abs(x[j])))
	}
	for i, row := range p.rows {
		size, value := 1.0, Dot(row, x)
		for _, e := range row {
			size += math.Abs(e.Value * x[e.Column])
		}
		worst = max(worst, math.Abs(p.ranges[i].Clamp(value)-value)/size)
	}
	return worst
}

// transport ships between points of a line, without upper bounds. The minimum is the area between the running sums
// of supply and demand. With amounts of 1 it is an assignment. Many plans tie.
func transport(random *rand.Rand, n, largestAmount int) *instance {
	p := newInstance(n*n, interval.NonNegative)
	amounts, balance := make([]float64, n), make([]float64, 2*n)
	sources, sinks := make([]int, n), make([]int, n)
	for i := range n {
		amounts[i], sources[i], sinks[i] = float64(1+random.IntN(largestAmount)), random.IntN(2*n), random.IntN(2*n)
		balance[sources[i]] += amounts[i]
		balance[sinks[i]] -= amounts[i]
	}
	for i := range n {
		var out, in []Entry
		for j := range n {
			out, in = append(out, entry(i*n+j, 1)), append(in, entry(j*n+i, 1))
			p.cost = append(p.cost, entry(i*n+j, math.Abs(float64(sources[i]-sinks[j]))))
		}
		p.add(interval.Point(amounts[i]), out...)
		p.add(interval.Point(amounts[i]), in...)
	}
	p.minimum = 0
	carried := 0.0
	for _, b := range balance {
		carried += b
		p.minimum += math.Abs(carried)
	}
	return p
}

// setCover has unit costs, and so is degenerate in the dual.
func setCover(random *rand.Rand, rows, columns, perRow int) *instance {
	p := newInstance(columns, interval.New(0, 1))
	for j := range columns {
		p.cost = append(p.cost, entry(j, 1))
	}
	for range rows {
		var row []Entry
		for _, j := range random.Perm(columns)[:perRow] {
			row = append(row, entry(j, 1))
		}
		p.add(interval.AtLeast(1), row...)
	}
	return p
}

// planted is built around a point and multipliers that meet the conditions of optimality, many of them degenerately.
// Its numbers are whole, times powers of two up to the spread, so the minimum is exact. A share of its columns has no upper end, or none at all.
func planted(random *rand.Rand, rows, columns, spread int, unbounded float64) *instance {
	p := newInstance(columns, interval.Entire)
	unit := func() float64 { return math.Ldexp(1, random.IntN(2*spread+1)-spread) }
	x, units, cost := make([]float64, columns), make([]float64, columns), make([]float64, columns)
	for j := range x {
		x[j], units[j] = float64(random.IntN(7)-3), unit()
		bounds := interval.New(x[j]-float64(random.IntN(3)), x[j]+float64(1+random.IntN(9)))
		if bounds.Lo == x[j] {
			cost[j] = float64(random.IntN(4))
		}
		if random.Float64() < unbounded {
			if bounds.Hi = math.Inf(1); cost[j] == 0 && random.IntN(2) == 0 {
				bounds.Lo = math.Inf(-1)
			}
		}
		p.box[j] = bounds.Scale(units[j])
	}
	for i := range rows {
		var row []Entry
		activity, y, scale := 0.0, float64(random.IntN(4)), unit()
		for k := range 2 + random.IntN(4) {
			j, value := (i*columns/rows+k*(1+random.IntN(9)))%columns, float64(1+random.IntN(5))*float64(1-2*random.IntN(2))
			row, activity = append(row, entry(j, value*scale/units[j])), activity+value*x[j]
			cost[j] += y * value
		}
		within := interval.AtLeast(activity)
		if y == 0 {
			within.Lo -= float64(random.IntN(2))
		} else if random.IntN(4) == 0 {
			within.Hi = activity
		}
		p.add(within.Scale(scale), row...)
	}
	p.minimum = 0
	for j := range x {
		p.cost, p.minimum = append(p.cost, entry(j, cost[j]/units[j])), p.minimum+cost[j]*x[j]
	}
	return p
}

// tangents minimises a sum of squares under a sum of n, through tangents that crowd ever closer around the optimum at 1.
func tangents(random *rand.Rand, n, each int) *instance {
	p := newInstance(2*n, interval.New(-100, 100))
	var total []Entry
	for j := range n {
		total, p.cost = append(total, entry(j, 1)), append(p.cost, entry(n+j, 1))
		for k := range each {
			at := 1 + math.Ldexp(float64(random.IntN(9)-4), -k)
			if k == each-1 {
				at = 1
			}
			p.add(interval.AtLeast(-at*at), entry(n+j, 1), entry(j, -2*at))
		}
	}
	p.add(interval.Point(float64(n)), total...)
	p.minimum = float64(n)
	return p
}

// scenarios is a two-stage program: capacities that all scenarios share, and in each an assignment of tasks with a penalty.
func scenarios(random *rand.Rand, count int) *instance {
	const machines, tasks = 6, 4
	p := newInstance(machines+count*tasks*(machines+1), interval.New(0, 1))
	for i := range machines {
		p.cost = append(p.cost, entry(i, 30+20*random.Float64()))
	}
	for s := range count {
		loads := make([][]Entry, machines)
		for task := range tasks {
			first, demand := machines+(s*tasks+task)*(machines+1), 0.5+random.Float64()
			row := []Entry{entry(first+machines, 1)}
			p.cost = append(p.cost, entry(first+machines, (500+500*random.Float64())/float64(count)))
			for i := range machines {
				row, loads[i] = append(row, entry(first+i, 1)), append(loads[i], entry(first+i, demand))
				p.cost = append(p.cost, entry(first+i, (5+5*random.Float64())/float64(count)))
			}
			p.add(interval.Point(1), row...)
		}
		for i, load := range loads {
			p.add(interval.AtMost(0), append(load, entry(i, -1))...)
		}
	}
	return p
}

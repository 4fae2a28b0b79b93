package lp

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	oracle "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// problem is a linear program as a test keeps it.
type problem struct {
	box    []interval.Interval
	rows   [][]Entry
	ranges []interval.Interval
}

func withEachSimplex(t *testing.T, test func(t *testing.T, solver *LP)) {
	dense, sparse := new(LP), new(LP)
	dense.forced, sparse.forced = &dense.dense, &sparse.sparse
	t.Run("dense", func(t *testing.T) { test(t, dense) })
	t.Run("sparse", func(t *testing.T) { test(t, sparse) })
}

func randomEntries(random *rand.Rand, n int) []Entry {
	var entries []Entry
	for _, j := range random.Perm(n)[:1+random.IntN(n)] {
		entries = append(entries, Entry{Column: int32(j), Value: random.NormFloat64()})
	}
	return entries
}

func (p *problem) addRandomRow(random *rand.Rand) ([]Entry, interval.Interval) {
	end := 0.7 - random.NormFloat64()
	within := []interval.Interval{interval.AtMost(end), interval.AtLeast(-end), interval.New(-end, 2-end)}[random.IntN(3)]
	entries := randomEntries(random, len(p.box))
	p.rows, p.ranges = append(p.rows, entries), append(p.ranges, within)
	return entries, within
}

func dense(entries []Entry, n int, sign float64) []float64 {
	row := make([]float64, n)
	for _, e := range entries {
		row[e.Column] += sign * e.Value
	}
	return row
}

// byGonum returns the minimum and its place; +Inf for an infeasible program, and NaN where gonum gives up.
func (p *problem) byGonum(cost []Entry) (float64, []float64) {
	n := len(p.box)
	var matrix, limits []float64
	add := func(entries []Entry, within interval.Interval) {
		for _, sign := range []float64{1, -1} {
			if end := within.Scale(sign).Hi; !math.IsInf(end, 1) {
				matrix, limits = append(matrix, dense(entries, n, sign)...), append(limits, end)
			}
		}
	}
	for j, within := range p.box {
		add([]Entry{{Column: int32(j), Value: 1}}, within)
	}
	for i, row := range p.rows {
		add(row, p.ranges[i])
	}
	c, a, b := oracle.Convert(dense(cost, n, 1), mat.NewDense(len(limits), n, matrix), limits, nil, nil)
	least, x, err := oracle.Simplex(c, a, b, 1e-10, nil)
	switch {
	case errors.Is(err, oracle.ErrInfeasible):
		return math.Inf(1), nil
	case err != nil:
		return math.NaN(), nil
	}
	for j := range n {
		x[j] -= x[n+j]
	}
	return least, x[:n]
}

// Each program is changed and solved again from its last basis, as a search does.
func TestMinimumAgreesWithGonum(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		compared, infeasible := 0, 0
		for seed := range uint64(300) {
			random := rand.New(rand.NewPCG(seed, 1))
			p := &problem{box: make([]interval.Interval, 1+random.IntN(11))}
			for j := range p.box {
				p.box[j] = interval.New(-3*random.Float64(), 3*random.Float64())
			}
			solver.Reset(p.box)
			for range random.IntN(6) {
				solver.Suggest(solver.AddRow(p.addRandomRow(random)), Side(random.IntN(3)-1))
			}
			solver.Factor()
			cost := randomEntries(random, len(p.box))
			for step := range 6 {
				got := solver.Solve(cost, math.Inf(1)).Value()
				want, _ := p.byGonum(cost)
				if !math.IsNaN(want) && got != want && !(got <= want+1e-10 && got > want-1e-7) {
					t.Fatalf("seed %d, step %d: the bound is %v, and gonum's minimum %v", seed, step, got, want)
				}
				if compared++; math.IsInf(got, 1) {
					infeasible++
					break
				}
				switch j := random.IntN(len(p.box)); random.IntN(3) {
				case 0:
					cost = randomEntries(random, len(p.box))
				case 1:
					p.box[j].Hi = p.box[j].Mid()
					solver.SetBounds(j, p.box[j])
				default:
					solver.AddRow(p.addRandomRow(random))
				}
			}
		}
		if compared < 1000 || infeasible < 20 {
			t.Errorf("only %d programs were compared, %d of them infeasible", compared, infeasible)
		}
	})
}

func TestBoundCoversTheErrorOfAnEntry(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		solver.Reset([]interval.Interval{interval.New(0, 10)})
		solver.AddRow([]Entry{{Value: 1, Error: 0.25}}, interval.AtLeast(1))
		solver.Factor()
		if bound := solver.Solve([]Entry{{Value: 1}}, math.Inf(1)).Value(); bound > 1/1.25 {
			t.Errorf("the bound %v passes the minimum at the coefficient 1.25", bound)
		}
	})
}

func TestUnboundedProgramHasNoBound(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		solver.Reset([]interval.Interval{interval.Entire, interval.NonNegative})
		solver.AddRow([]Entry{{Column: 0, Value: 1}, {Column: 1, Value: 1e-9}}, interval.AtLeast(0))
		solver.Factor()
		if bound := solver.Solve([]Entry{{Value: 1}}, math.Inf(1)).Value(); !math.IsInf(bound, -1) {
			t.Errorf("the bound is %v", bound)
		}
	})
}

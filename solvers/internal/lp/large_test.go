package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// checkOptimal checks a bound against a point that meets the problem: if their costs agree, both are right.
func checkOptimal(t *testing.T, p *instance, solver *LP, bound float64) {
	t.Helper()
	cost, miss := Dot(p.cost, solver.Point()), p.miss(solver.Point())
	if solver.Status() != Optimal || !(miss < 1e-6) || !(math.Abs(cost-bound) <= 1e-6*(1+math.Abs(cost))) {
		t.Fatalf("status %d: the bound is %v, and the point costs %v and misses by %g", solver.Status(), bound, cost, miss)
	}
	if bound > p.minimum || bound < p.minimum-1e-6*(1+math.Abs(p.minimum)) {
		t.Fatalf("the bound is %v, and the minimum %v", bound, p.minimum)
	}
}

var large = []struct {
	name   string
	make   func(random *rand.Rand) *instance
	pivots int64 // at most
}{
	{"transport", func(r *rand.Rand) *instance { return transport(r, 80, 20) }, 1500},
	{"assignment", func(r *rand.Rand) *instance { return transport(r, 100, 1) }, 1500},
	{"set cover", func(r *rand.Rand) *instance { return setCover(r, 200, 600, 12) }, 2000},
	{"degenerate", func(r *rand.Rand) *instance { return planted(r, 3000, 2000, 0, 0) }, 6000},
	{"badly scaled", func(r *rand.Rand) *instance { return planted(r, 1500, 1000, 20, 0) }, 4000},
	{"tangents", func(r *rand.Rand) *instance { return tangents(r, 200, 22) }, 5000},
	{"scenarios", func(r *rand.Rand) *instance { return scenarios(r, 300) }, 12000},
}

func TestLargeProgramsAreSolvedInFewPivots(t *testing.T) {
	for _, c := range large {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(2) {
				var solver LP
				p := c.make(rand.New(rand.NewPCG(seed, 3)))
				p.loadInto(&solver)
				checkOptimal(t, p, &solver, solver.Solve(p.cost, math.Inf(1)).Value())
				if solver.pivots > c.pivots {
					t.Errorf("seed %d took %d pivots", seed, solver.pivots)
				}
			}
		})
	}
}

func BenchmarkLargePrograms(b *testing.B) {
	for _, c := range large {
		b.Run(c.name, func(b *testing.B) {
			var solver LP
			p := c.make(rand.New(rand.NewPCG(0, 3)))
			for b.Loop() {
				p.loadInto(&solver)
				solver.Solve(p.cost, math.Inf(1)).Value()
			}
			b.ReportMetric(float64(solver.pivots)/float64(b.N), "pivots/op")
			b.ReportMetric(float64(solver.Effort())/float64(b.N), "effort/op")
		})
	}
}

// A random walk of the changes that a search makes. After each, the warm solve must be optimal, or agree with a cold one that there is no point.
func TestWarmSolvesFollowEveryChange(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		var cold LP
		var kept snapshot
		restored, infeasible := 0, 0
		for seed := range uint64(40) {
			random := rand.New(rand.NewPCG(seed, 4))
			p := planted(random, 20+random.IntN(60), 20+random.IntN(40), 3, 0)
			p.minimum = math.NaN()
			p.loadInto(solver)
			first, n := slices.Clone(p.box), len(p.box)
			var saved *instance
			for range 60 {
				bound := solver.Solve(p.cost, math.Inf(1)).Value()
				if bound < math.Inf(1) {
					checkOptimal(t, p, solver, bound)
				} else if p.loadInto(&cold); cold.Solve(p.cost, math.Inf(1)).Value() != bound {
					t.Fatalf("seed %d: only the warm solve finds no point; the cold one misses by %g", seed, p.miss(cold.Point()))
				} else {
					infeasible++
				}
				j, i := random.IntN(n), random.IntN(len(p.rows))
				switch random.IntN(9) {
				case 0:
					p.box[j] = interval.Point(p.box[j].Mid())
					solver.SetBounds(j, p.box[j])
				case 1:
					for j := range first {
						p.box[j] = first[j]
						solver.SetBounds(j, first[j])
					}
				case 2:
					p.cost = []Entry{entry(j, float64(1-2*random.IntN(2)))}
				case 3:
					row := slices.Concat(p.rows[i], p.rows[random.IntN(len(p.rows))])
					p.add(interval.AtLeast(Dot(row, solver.Point())+0.1), row...)
					solver.AddRow(row, p.ranges[len(p.ranges)-1])
				case 4:
					solver.RemoveRows(func(row int) bool { return row == n+i })
					p.rows, p.ranges = slices.Delete(p.rows, i, i+1), slices.Delete(p.ranges, i, i+1)
				case 5:
					p.ranges[i].Lo -= random.Float64()
					solver.SetRange(n+i, p.ranges[i])
				case 6:
					solver.saveTo(&kept)
					saved = p.clone()
				case 7:
					if saved != nil && solver.restoreFrom(&kept) {
						p, restored = saved.clone(), restored+1
					}
				default:
					solver.Factor()
				}
			}
		}
		if restored < 50 || infeasible < 50 {
			t.Errorf("only %d states were restored, and %d infeasible", restored, infeasible)
		}
	})
}

func (p *instance) clone() *instance {
	return &instance{problem{slices.Clone(p.box), slices.Clone(p.rows), slices.Clone(p.ranges)}, p.cost, p.minimum}
}

func TestProbeAgreesWithASolveAndLeavesNoTrace(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		var cold LP
		p := setCover(rand.New(rand.NewPCG(1, 5)), 60, 50, 4)
		p.loadInto(solver)
		root := solver.Solve(p.cost, math.Inf(1)).Value()
		x, proved := slices.Clone(solver.Point()), 0
		for j := range p.box {
			for _, end := range []float64{0, 1} {
				child := p.clone()
				child.box[j] = interval.Point(end)
				child.loadInto(&cold)
				want := cold.Solve(p.cost, math.Inf(1)).Value()
				if estimate, _ := solver.SolveChild(j, child.box[j], 0, math.Inf(1)); !(math.Abs(estimate-want) < 1e-4) {
					t.Fatalf("column %d at %v: the estimate is %v, and the minimum %v", j, end, estimate, want)
				}
				if _, bound := solver.SolveChild(j, child.box[j], 3, root+0.05); bound.Value() > want+1e-9 {
					t.Fatalf("column %d at %v: the bound is %v, and the minimum %v", j, end, bound.Value(), want)
				} else if bound.Value() > root {
					proved++
				}
			}
		}
		for j, value := range solver.Point() {
			if math.Abs(value-x[j]) > 1e-9 || solver.Bounds(j) != p.box[j] {
				t.Fatalf("column %d has changed", j)
			}
		}
		before := solver.pivots
		if solver.Solve(p.cost, math.Inf(1)).Value(); solver.pivots > before || proved < 10 {
			t.Errorf("%d pivots were needed after the probes, and %d of them proved a bound", solver.pivots-before, proved)
		}
	})
}

func TestLimitsEndASolveWithATrueBound(t *testing.T) {
	var solver LP
	p := planted(rand.New(rand.NewPCG(1, 6)), 3000, 2000, 0, 0)
	p.loadInto(&solver)
	var spent int64
	solver.Stop, solver.Spend = func() bool { return true }, func(effort int64) { spent += effort }
	if bound := solver.Solve(p.cost, math.Inf(1)).Value(); solver.Status() != Unfinished || spent == 0 || spent > 2*pollEffort || !(bound <= p.minimum) {
		t.Errorf("a stopped solve spent %d, and has the status %d and the bound %v", spent, solver.Status(), bound)
	}
	solver.Stop = nil
	if bound := solver.Solve(p.cost, p.minimum-50).Value(); solver.Status() != Cutoff || bound < p.minimum-50 || bound > p.minimum {
		t.Errorf("the status is %d and the bound %v, for a minimum of %v", solver.Status(), bound, p.minimum)
	}
}

// These programs are often degenerate in a way that leaves no proof under rounding. Most must have one, and none a false one.
func TestUnboundedColumnsSeldomLoseTheBound(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		const programs = 200
		lost := 0
		for seed := range uint64(programs) {
			random := rand.New(rand.NewPCG(seed, 7))
			p := planted(random, 90, 30, 2, 0.7)
			p.loadInto(solver)
			if bound := solver.Solve(p.cost, math.Inf(1)).Value(); bound == math.Inf(-1) {
				lost++
			} else {
				checkOptimal(t, p, solver, bound)
			}
		}
		if lost > programs/20 {
			t.Errorf("%d of %d bounds were lost", lost, programs)
		}
	})
}

// With the coefficient 1 + 1e-12, which its error allows, the program is unbounded.
func TestNoProofHidesARayWithinTheErrors(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		for _, bounds := range []interval.Interval{interval.Entire, interval.NonNegative} {
			for _, doubt := range []float64{0, 1e-12} {
				solver.Reset([]interval.Interval{interval.Entire, bounds})
				solver.AddRow([]Entry{entry(0, 1), {Column: 1, Value: 1, Error: doubt}}, interval.AtLeast(3))
				solver.Factor()
				want := map[bool]float64{true: 3, false: math.Inf(-1)}[doubt == 0]
				if bound := solver.Solve([]Entry{entry(0, 1), entry(1, 1)}, math.Inf(1)).Value(); bound != want {
					t.Errorf("over %v with an error of %g the bound is %v", bounds, doubt, bound)
				}
			}
		}
	})
}

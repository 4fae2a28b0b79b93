package safe

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// program is a linear program as a test keeps it.
type program struct {
	box     []interval.Interval
	rows    [][]Entry
	ranges  []interval.Interval
	effort  int64
	stopped bool
}

func (p *program) Box() []interval.Interval { return p.box }
func (p *program) Reach(int) float64        { return 1 }
func (p *program) Nonzeros() int            { return len(p.box) * (1 + len(p.rows)) }
func (p *program) Charge(effort int64)      { p.effort += effort }
func (p *program) Stopped() bool            { return p.stopped }

func (p *program) Constraint(row int) ([]Entry, interval.Interval) {
	return p.rows[row-len(p.box)], p.ranges[row-len(p.box)]
}

// add appends a row, and returns it with the multiplier.
func (p *program) add(multiplier float64, within interval.Interval, values ...float64) Multiplier {
	p.rows, p.ranges = append(p.rows, entries(values...)), append(p.ranges, within)
	return Multiplier{Row: int32(len(p.box) + len(p.rows) - 1), Value: multiplier}
}

func entries(values ...float64) []Entry {
	row := make([]Entry, len(values))
	for j, value := range values {
		row[j] = Entry{Column: int32(j), Value: value}
	}
	return row
}

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// least is the exact minimum of factor times a number of a bounded range.
func least(factor *big.Rat, within interval.Interval) *big.Rat {
	if factor.Sign() < 0 {
		return new(big.Rat).Mul(factor, rat(within.Hi))
	}
	return new(big.Rat).Mul(factor, rat(within.Lo))
}

// exactBound is what the multipliers prove without any rounding.
func (p *program) exactBound(cost []Entry, multipliers []Multiplier) *big.Rat {
	bound := new(big.Rat)
	for j, bounds := range p.box {
		reduced := rat(cost[j].Value)
		for i, m := range multipliers {
			reduced.Sub(reduced, new(big.Rat).Mul(rat(m.Value), rat(p.rows[i][j].Value)))
		}
		bound.Add(bound, least(reduced, bounds))
	}
	for i, m := range multipliers {
		bound.Add(bound, least(rat(m.Value), p.ranges[i]))
	}
	return bound
}

func normals(random *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for j := range values {
		values[j] = random.NormFloat64()
	}
	return values
}

// Boxes of every width let each rounding in turn be the largest: that of the rows' part, of the reduced costs, or of the last sum.
func TestRoundingOnlyLowersTheBound(t *testing.T) {
	var prover Prover
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		p, width := &program{box: make([]interval.Interval, 1+random.IntN(3))}, math.Pow(10, float64(random.IntN(30)-24))
		for j := range p.box {
			lo := width * random.NormFloat64()
			p.box[j] = interval.New(lo, lo+width)
		}
		var multipliers []Multiplier
		cost := entries(normals(random, len(p.box))...)
		for range 1 + random.IntN(3) {
			lo, row := random.NormFloat64(), normals(random, len(p.box))
			m := p.add(random.NormFloat64(), interval.New(lo, lo+1), row...)
			multipliers = append(multipliers, m)
			for j := range cost {
				cost[j].Value = cost[j].Value*float64(trial%2) + m.Value*row[j]
			}
		}
		bound, exact := prover.Prove(p, cost, multipliers).Value(), p.exactBound(cost, multipliers)
		if near, _ := exact.Float64(); rat(bound).Cmp(exact) > 0 || bound < near-1e-13*(1+width) {
			t.Fatalf("trial %d: the bound is %v, and the exact one %s", trial, bound, exact.FloatString(25))
		}
	}
}

// planted returns a program with its minimum's place, the cost, and optimal multipliers. The first columns are free.
// The coefficients are whole, so the minimum is exact, while the multipliers, which are sevenths, are not.
func planted(random *rand.Rand, columns, free int) (p *program, x []float64, cost []Entry, multipliers []Multiplier) {
	p, x, cost = &program{}, make([]float64, columns), entries(make([]float64, columns)...)
	for j := range x {
		x[j] = float64(random.IntN(7) - 3)
		if p.box = append(p.box, interval.New(x[j], x[j]+4)); j < free {
			p.box[j] = interval.Entire
		} else {
			cost[j].Value = float64(random.IntN(3))
		}
	}
	for i := range columns {
		row, activity, sevenths := make([]float64, columns), 0.0, float64(1+random.IntN(6))
		for j := range row {
			if row[j] = 7 * float64(random.IntN(5)-2); j == i {
				row[j] = 140
			}
			activity, cost[j].Value = activity+row[j]*x[j], cost[j].Value+sevenths*row[j]/7
		}
		multipliers = append(multipliers, p.add(sevenths/7, interval.AtLeast(activity), row...))
	}
	return p, x, cost, multipliers
}

func dot(row []Entry, x []float64) (sum float64) {
	for _, e := range row {
		sum += e.Value * x[e.Column]
	}
	return sum
}

func TestAnyMultipliersGiveATrueBoundAndTrueRanges(t *testing.T) {
	var prover Prover
	random, narrowed := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 500 {
		p, x, cost, multipliers := planted(random, 2+random.IntN(5), random.IntN(2))
		for i := range multipliers {
			multipliers[i].Value += []float64{0, 0, 1e-3 * random.NormFloat64(), random.NormFloat64(), math.NaN(), math.Inf(1)}[random.IntN(6)]
		}
		bound, minimum := prover.Prove(p, cost, multipliers), dot(cost, x)
		if !(bound.Value() <= minimum) {
			t.Fatalf("trial %d: spoiled multipliers prove %v, but the minimum is %v", trial, bound.Value(), minimum)
		}
		bound.Narrow(minimum, func(int) bool { return true }, func(index int, within interval.Interval) {
			row := []Entry{{Column: int32(index), Value: 1}}
			if index >= len(x) {
				row, _ = p.Constraint(index)
			}
			if narrowed++; !within.Contains(dot(row, x)) {
				t.Fatalf("trial %d: the range %v of constraint %d cuts off the minimum", trial, within, index)
			}
		})
		if prover.Refute(p, multipliers).Infeasible() {
			t.Fatalf("trial %d: a program with a point is refuted", trial)
		}
	}
	if narrowed < 500 {
		t.Errorf("only %d ranges were narrowed", narrowed)
	}
}

func TestFreeColumnsAreCancelledByEnclosedMultipliers(t *testing.T) {
	var prover Prover
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 200 {
		columns := 2 + random.IntN(5)
		p, x, cost, multipliers := planted(random, columns, columns)
		bound, minimum := prover.Prove(p, cost, multipliers), dot(cost, x)
		if bound.Value() > minimum || bound.Value() < minimum-1e-9 || p.effort == 0 {
			t.Fatalf("trial %d: the bound is %v for an effort of %d, and the minimum %v", trial, bound.Value(), p.effort, minimum)
		}
		// With every column free, only the exact sevenths give a bound.
		for row, within := range bound.Multipliers() {
			exact := big.NewRat(int64(math.Round(7*multipliers[row-columns].Value)), 7)
			if rat(within.Lo).Cmp(exact) > 0 || rat(within.Hi).Cmp(exact) < 0 {
				t.Fatalf("trial %d: the multiplier %v misses %v", trial, within, exact)
			}
		}
		if p.stopped = true; prover.Prove(p, cost, multipliers).Value() != math.Inf(-1) {
			t.Fatalf("trial %d: a stopped elimination gives a bound", trial)
		}
	}
}

func TestALeakIsMeasured(t *testing.T) {
	p := &program{box: []interval.Interval{interval.New(2, 3), interval.Entire}}
	bound := new(Prover).Prove(p, entries(1, 0.25), nil)
	rest, leak := bound.Leak()
	if _, _, leaks := bound.Leaks(1); bound.Value() != math.Inf(-1) || !leaks || rest > 2 || rest < 1.99 || leak[0] != 0 || leak[1] < 0.25 || leak[1] > 0.26 {
		t.Errorf("the bound %v splits into %v and the leaks %v", bound.Value(), rest, leak)
	}
}

func TestOnlyATrueRayRefutes(t *testing.T) {
	for limit, infeasible := range map[float64]bool{2: false, 2.000001: true} {
		p := &program{box: []interval.Interval{interval.New(0, 1), interval.New(0, 1)}}
		bound := new(Prover).Refute(p, []Multiplier{p.add(1, interval.AtLeast(limit), 1, 1)})
		rows := 0
		for range bound.Multipliers() {
			rows++
		}
		if bound.Infeasible() != infeasible || infeasible != (rows == 1) || !infeasible && bound.Value() != math.Inf(-1) {
			t.Errorf("x + y >= %v over the unit square gives %v, from %d rows", limit, bound.Value(), rows)
		}
	}
}

func TestBoundCoversTheErrorOfAnEntry(t *testing.T) {
	p := &program{box: []interval.Interval{interval.New(0, 10)}}
	multiplier := p.add(1, interval.AtLeast(1), 1)
	p.rows[0][0].Error = 0.25
	if bound := new(Prover).Prove(p, entries(1), []Multiplier{multiplier}).Value(); bound > 1/1.25 {
		t.Errorf("the bound %v passes the minimum at the coefficient 1.25", bound)
	}
}

func TestAProofCannotBeReadAfterTheNext(t *testing.T) {
	var prover Prover
	p := &program{box: []interval.Interval{interval.New(0, 1)}}
	first := prover.Prove(p, entries(1), nil)
	prover.Prove(p, entries(-1), nil)
	defer func() {
		if recover() == nil {
			t.Error("the first bound shows the second's proof")
		}
	}()
	first.Leak()
}

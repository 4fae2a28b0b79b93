package scales

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// fitOf returns the fit of a curve in T to data at T = 1, 2, ...
func fitOf(curve string, data []float64) *model.Block {
	var squares []string
	for i, y := range data {
		squares = append(squares, fmt.Sprintf("pow(%s - (%g), 2)", strings.ReplaceAll(curve, "T", fmt.Sprint(i+1)), y))
	}
	return relaxtest.Parse("a -inf inf, k -inf inf, c -inf inf", strings.Join(squares, " + "))
}

func TestTheLimitsOfAModelAreBounded(t *testing.T) {
	data, zero := []float64{2, 3, 3.5, 3.7}, interval.Point(0)
	for _, c := range []struct {
		name, curve string
		a, k, c     interval.Interval
		limit       float64 // the least cost of the limiting curve, which the bound must approach from below
	}{
		{"a line through zero", "a*(1 - exp(-k*T))", interval.AtLeast(10), interval.New(0, 1e-4), zero, 1.977},
		{"only the last point", "a*(1 - exp(-k*T))", interval.AtMost(0), interval.AtMost(-20), zero, 25.25},
		{"any line", "a*exp(-k*T) + c", interval.AtMost(-10), interval.New(0, 1e-5), interval.AtLeast(10), 0.162},
		{"a saturation that never comes", "a*T/(k + T)", interval.AtLeast(1e4), interval.AtLeast(1e4), zero, 1.977},
	} {
		if bound := New(fitOf(c.curve, data), 1).Least([]interval.Interval{c.a, c.k, c.c}); bound > c.limit+1e-3 || bound < 0.98*c.limit {
			t.Errorf("%s: the bound is %g, and the limit %g", c.name, bound, c.limit)
		}
	}
}

func TestNoPointCostsLessThanTheBound(t *testing.T) {
	curves := []string{
		"a*(1 - exp(-k*T)) + c", "a*exp(k*T) - c", "a*T/(k + T) + c", "a*pow(T, k) + c", "c + choose(T, k, a, -a*c)*(T - k)", "a/(1 + c*exp(-k*T))",
		"max(a*T, k) + min(c, T)", "abs(a - k*T)*c", "sqrt(a*T + k) + c", "a*log(k + T) + c", "pow(a + k*T, -2)*c", "a*sin(k*T) + c*T/3", "pow(a*T, k)", "a*exp(-k/T)*exp(c*T/10)",
	}
	random, fired := rand.New(rand.NewPCG(19, 2)), 0
	for trial := range trials {
		// The data lie near the curve at a point of the box, so that a false bound has no room to hide in.
		box, x := make([]interval.Interval, 3), make([]float64, 3)
		for v := range box {
			size := math.Pow(10, 3*random.Float64()-2)
			box[v] = []interval.Interval{interval.AtLeast(0), interval.AtLeast(size), interval.New(0, size), interval.New(size, 1.01*size), interval.New(size, 9*size)}[random.IntN(5)]
			if x[v] = box[v].Clamp(box[v].Lo + min(box[v].Width(), 5*size)*(1.4*random.Float64()-0.2)); random.IntN(3) == 0 {
				box[v], x[v] = box[v].Neg(), -x[v]
			}
		}
		curve, data := curves[trial%len(curves)], make([]float64, 6)
		for i := range data {
			row := relaxtest.Parse("a 0 0, k 0 0, c 0 0", strings.ReplaceAll(curve, "T", fmt.Sprint(i+1)))
			data[i] = row.Graph.Eval(x, nil)[row.Objective] * (1 + 0.2*random.NormFloat64())
		}
		if math.IsNaN(data[0] + data[1] + data[2] + data[3] + data[4] + data[5]) {
			continue
		}
		block := fitOf(curve, data)
		fit := New(block, 1)
		if fit == nil { // the rows are all alike
			continue
		}
		bound, cost := fit.Least(box), block.Graph.Eval(x, nil)[block.Objective]
		if bound > cost*(1+1e-9)+1e-20 {
			t.Fatalf("%s costs %g at %v, but the bound in %v is %g", curve, cost, x, box, bound)
		}
		if bound > cost/4 {
			fired++
		}
	}
	if fired < trials/10 {
		t.Errorf("only %d bounds came near the cost", fired)
	}
}

const trials = 700

func TestOtherTermsCountWithTheirRanges(t *testing.T) {
	block := relaxtest.Parse("a 0 inf, b 1 2", "((a - 1)*(a - 1) + 3*pow(a - 3, 2))/2 - -b*2 - pow(b, 2)")
	if bound := New(block, 1).Least([]interval.Interval{interval.AtLeast(0), interval.New(1, 2)}); bound > -0.5 || bound < -0.501 {
		t.Errorf("the bound is %g", bound)
	}
	if New(relaxtest.Parse("a 0 1", "pow(a, 2) + pow(a - 1, 2)"), -1) != nil {
		t.Error("squares that are maximised count as a fit")
	}
}

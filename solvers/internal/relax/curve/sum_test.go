package curve

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func plainSummand(c Curve, weight float64) Summand {
	return Summand{Curve: c, Scale: interval.One, Weight: weight}
}

// atMost is a number that the sum does not exceed at x, or NaN where it is undefined.
func atMost(summands []Summand, x float64) float64 {
	total := interval.Point(0)
	for _, s := range summands {
		value := s.Curve.Image(s.argument(interval.Point(x)))
		if value.IsEmpty() {
			return math.NaN()
		}
		total = total.Add(value.Scale(s.Weight))
	}
	return total.Hi
}

func TestNoLineRisesAboveItsSum(t *testing.T) {
	var sum Sum
	lines := 0
	for seed := range uint64(20_000) {
		random := rand.New(rand.NewPCG(seed, 7))
		x := randomRange(random)
		sum.Reset(x)
		var summands []Summand
		for range 2 + random.IntN(5) {
			s := plainSummand(everyKind[random.IntN(len(everyKind))], random.NormFloat64())
			if random.IntN(2) == 0 {
				s.Scale, s.Offset = interval.Point(2*random.NormFloat64()), interval.Point(random.NormFloat64())
			}
			if sum.Add(s) {
				summands = append(summands, s)
			}
		}
		touch := randomPoint(random, x)
		line, made := sum.Below(touch, math.Inf(-1), math.Pow(10, -12*random.Float64()))
		if !made || !sum.Cancels() {
			continue
		}
		lines++
		points := []float64{x.Lo, x.Hi, touch}
		for range 10 {
			points = append(points, randomPoint(random, x), x.Clamp(touch+x.Width()*random.NormFloat64()*math.Pow(10, -4*random.Float64())))
		}
		for _, point := range points {
			if height := interval.Point(point).Scale(line.Slope).Add(interval.Point(line.Intercept)); height.Lo > atMost(summands, point) {
				t.Fatalf("seed %d: %+v is above the sum of %+v at %v, on %v", seed, line, summands, point, x)
			}
		}
	}
	if lines < 3000 {
		t.Errorf("only %d lines were checked", lines)
	}
}

func TestNoLineRisesAboveItsSumAtTheEndsOfDomains(t *testing.T) {
	ends := []float64{0, 0, 5e-324, 1e-300, 1e-17, -1e-17, 1e-9, 1, -1, math.Pi / 2, -math.Pi / 2, 0.5, 2, 40, 709, 711, -745, 1e9, -1e9}
	var sum Sum
	lines := 0
	for seed := range uint64(40_000) {
		random := rand.New(rand.NewPCG(seed, 8))
		pick := func(from ...float64) float64 { return from[random.IntN(len(from))] }
		a, b := pick(ends...), pick(ends...)
		x := interval.New(min(a, b), max(a, b))
		sum.Reset(x)
		var exact []Summand
		for range 2 + random.IntN(4) {
			s := plainSummand(everyKind[random.IntN(len(everyKind))], random.NormFloat64())
			s.Scale, s.Offset = interval.Point(pick(1, 1, -1, 0.5, 1e-9, 1e9)), interval.Point(pick(0, 0, 0, 1, -1))
			doubtful, doubt := s, pick(0, 0, math.Pow(10, -16*random.Float64())) // the sum knows only intervals around the numbers
			doubtful.Scale.Hi += doubt * s.Scale.Magnitude()
			doubtful.Offset.Lo -= doubt * pick(0, 1)
			if sum.Add(doubtful) {
				exact = append(exact, s)
			}
		}
		touch := pick(x.Lo, x.Hi, randomPoint(random, x), x.Lo+x.Width()*1e-12)
		line, made := sum.Below(touch, math.Inf(-1), math.Pow(10, -12*random.Float64()))
		if !made || !sum.Cancels() {
			continue
		}
		lines++
		for range 8 {
			near := x.Width() * math.Pow(10, -18*random.Float64())
			for _, point := range []float64{x.Lo, x.Hi, x.Lo + near, x.Hi - near, x.Clamp(touch + near), x.Clamp(touch - near)} {
				if height := interval.Point(point).Scale(line.Slope).Add(interval.Point(line.Intercept)); height.Lo > atMost(exact, point) {
					t.Fatalf("seed %d: %+v is above the sum of %+v at %v, on %v", seed, line, exact, point, x)
				}
			}
		}
	}
	if lines < 3000 {
		t.Errorf("only %d lines were checked", lines)
	}
}

func TestALineIsAsHighAsTheEnvelopeOfItsSum(t *testing.T) {
	const tolerance = 1e-5
	for _, c := range []struct {
		name            string
		summands        []Summand
		x               interval.Interval
		point, envelope float64
	}{
		{"convex as a whole", []Summand{plainSummand(Exp{}, 1), plainSummand(Power(2), -0.4)}, interval.New(0, 2), 1, math.E - 0.4},
		{"concave as a whole", []Summand{plainSummand(Power(2), 1), plainSummand(Exp{}, -3)}, interval.New(0, 1), 0.5, (-3 + 1 - 3*math.E) / 2},
		{"two wells", []Summand{plainSummand(Power(4), 1), plainSummand(Power(2), -2)}, interval.New(-2, 3), 0.2, -1},
		{"a vertical tangent", []Summand{plainSummand(Power(0.5), -1), plainSummand(Power(2), -0.1)}, interval.New(0, 1), 0.25, -0.5 - 0.1/16},
	} {
		var sum Sum
		sum.Reset(c.x)
		for _, summand := range c.summands {
			sum.Add(summand)
		}
		line, made := sum.Below(c.point, math.Inf(-1), tolerance)
		if height := line.Slope*c.point + line.Intercept; !made || height > c.envelope || height < c.envelope-100*tolerance {
			t.Errorf("%s: the line is at %v, and the envelope at %v", c.name, height, c.envelope)
		}
		if _, made := sum.Below(c.point, c.envelope+1e-9, tolerance); made {
			t.Errorf("%s: a line is said to be above the envelope", c.name)
		}
	}
}

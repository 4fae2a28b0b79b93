package verify

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// leastSample is at least the least value of s(x) − slope·x on a piece.
func leastSample(s summand, slope float64, piece span) float64 {
	const samples = 32
	least := math.Inf(1)
	for i := range samples + 1 {
		x := interval.Point(min(piece.Lo+(piece.Hi-piece.Lo)*float64(i)/samples, piece.Hi))
		if value := s.f.value(s.argument(x)); !value.IsEmpty() {
			least = min(least, s.weight.Mul(value).Sub(interval.Point(slope).Mul(x)).Hi)
		}
	}
	return least
}

func TestThePiecesBoundIsTrueAndOnAShortPieceClose(t *testing.T) {
	var functions []function
	for _, op := range []problem.Op{
		problem.Exp, problem.Log, problem.LogAbs, problem.Sqrt, problem.Abs, problem.Ramp,
		problem.Softplus, problem.Softminus, problem.XLogX, problem.Sin, problem.Cos,
	} {
		functions = append(functions, function{op: op})
	}
	for _, exponent := range []float64{-3, -2, -1, -0.5, 0, 0.25, 0.5, 1, 1.5, 2, 3, 4} {
		functions = append(functions, function{problem.Pow, interval.Point(exponent)})
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range functions {
		for range 150 {
			s := summand{f, interval.Point(pick(random, -2., 1)), interval.Point(pick(random, -1, 0.5, 1)), interval.Point(pick(random, 0, 0, 0.5))}
			from, width := float64(random.IntN(25)-12)/4, pick(random, 1./1024, 0.5, 2, 4)
			piece, touch := interval.Between(from, from+width), from+width*pick(random, 0, 0.5, 1, random.Float64())
			slope := pick(random, 0, 4*random.Float64()-2)
			bound, least := boundOnPiece([]summand{s}, slope, piece, touch), leastSample(s, slope, piece)
			argument := s.argument(piece)
			isSmooth := width < 0.01 && f.hasValuesOn(argument) && argument.Abs().Lo > 0.9
			if !(bound <= least) || isSmooth && bound < least-1e-3 {
				t.Fatalf("%+v less %v·x on %v, touching at %v: the bound is %v, and a value %v", s, slope, piece, touch, bound, least)
			}
		}
	}
}

func TestASummandOfMixedCurvatureSagsByAnEighth(t *testing.T) {
	// On this piece cos is barely concave at the ends, and falls to −1.
	s := summand{function{op: problem.Cos}, interval.One, interval.One, interval.Zero}
	piece := interval.Between(1.5, 4.75)
	want := math.Cos(4.75) - 3.25*3.25/8
	if got := boundOnPiece([]summand{s}, 0, piece, 3); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestATangentMustExistForEveryExponent(t *testing.T) {
	// −x has a tangent at 0, but −√x has none, and 2·x − √x falls to −1/8.
	s := summand{function{problem.Pow, interval.Between(0.5, 1)}, interval.Point(-1), interval.One, interval.Zero}
	if got := boundOnPiece([]summand{s}, -2, interval.Unit, 0); got > -0.125 {
		t.Errorf("got %v", got)
	}
}

package ipm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Start is where a local solve of the block begins when no better point is known: at the start that
// the user gave a variable, and else in the middle of its bounds, or of their logarithms where they are positive.
func Start(block *model.Block) []float64 {
	x := make([]float64, len(block.Variables))
	for i, v := range block.Variables {
		if domain := interval.New(v.Lower, v.Upper); v.HasStart {
			x[i] = domain.Clamp(v.Start)
		} else {
			x[i] = middle(domain)
		}
	}
	return x
}

// HasStart reports whether the user gave a start to any of the block's variables.
func HasStart(block *model.Block) bool {
	return slices.ContainsFunc(block.Variables, func(v model.Variable) bool { return v.HasStart })
}

// farBound is the size from which a bound stands for none, in a range that reaches zero.
const farBound = 1e9

// middle keeps one unit from the only end of a range, and avoids zero, where many functions are flat or undefined.
func middle(domain interval.Interval) float64 {
	if domain.Lo <= 0 && domain.Hi >= farBound {
		domain.Hi = math.Inf(1)
	}
	if domain.Hi >= 0 && domain.Lo <= -farBound {
		domain.Lo = math.Inf(-1)
	}
	switch {
	case !domain.Bounded():
		return domain.Clamp(interval.New(domain.Lo+1, domain.Hi-1).Clamp(0.5))
	case domain.Lo > 0:
		return math.Sqrt(domain.Lo) * math.Sqrt(domain.Hi)
	}
	return domain.Mid()
}

// Decades returns how widely the sizes of one random start's values spread, as a deviation in powers of ten.
func Decades(random *rand.Rand) float64 { return [...]float64{0.5, 1, 2, 4}[random.IntN(4)] }

// Draw returns a random value of a range. Where the range has no end or spans many sizes, the value's size is
// random on a logarithmic scale, since a model's unit may be far from 1.
func Draw(random *rand.Rand, domain interval.Interval, decades float64) float64 {
	const (
		manySizes     = 1e3  // the ratio of a range's ends, or its width, from which a uniform value would always be large
		negativeShare = 0.25 // most free variables are positive
	)
	near, size := domain.Clamp(0), math.Pow(10, decades*random.NormFloat64())
	switch width := domain.Width(); {
	case domain.Lo > 0 && domain.Hi > manySizes*domain.Lo && width < math.Inf(1):
		return domain.Clamp(domain.Lo * math.Exp(random.Float64()*(math.Log(domain.Hi)-math.Log(domain.Lo))))
	case width < manySizes*max(1, math.Abs(near)) || width < farBound && random.IntN(2) == 0:
		return domain.Clamp(domain.Lo + random.Float64()*width)
	case domain.Hi <= 0 || domain.Lo < 0 && random.Float64() < negativeShare:
		size = -size
	}
	return domain.Clamp(near + size*max(1, math.Abs(near)))
}

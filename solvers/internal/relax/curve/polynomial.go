package curve

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Polynomial treats a sum of powers of one argument as a whole, which sees the cancellation
// between them and so stays bounded below on an unbounded argument.
type Polynomial struct{ value, slope, curvature coefficients }

// coefficients start with the constant.
type coefficients []interval.Interval

// NewPolynomial takes at least three coefficients, the constant first.
func NewPolynomial(ascending []interval.Interval) *Polynomial {
	slope := coefficients(ascending).derivative()
	return &Polynomial{ascending, slope, slope.derivative()}
}

func (p *Polynomial) At(x float64) float64 {
	value := 0.0
	for k := len(p.value) - 1; k >= 0; k-- {
		value = value*x + p.value[k].Lo
	}
	return value
}

func (p *Polynomial) Image(x interval.Interval) interval.Interval {
	image := p.value.on(x)
	if !x.Bounded() {
		if x.Lo < 0 && x.Hi > 0 {
			return p.Image(interval.New(x.Lo, 0)).Hull(p.Image(interval.New(0, x.Hi)))
		}
		return image
	}
	slope := p.slope.on(x)
	if !slope.Contains(0) {
		return p.value.on(interval.Point(x.Lo)).Hull(p.value.on(interval.Point(x.Hi)))
	}
	centre := interval.Point(x.Mid())
	return image.Intersect(p.value.on(centre).Add(slope.Mul(x.Sub(centre))))
}

func (p *Polynomial) Preimage(y, x interval.Interval) interval.Interval { return shave(p, y, x) }
func (p *Polynomial) Curvature(x interval.Interval) interval.Interval   { return p.curvature.on(x) }
func (p *Polynomial) Defined(interval.Interval) bool                    { return true }

func (p *Polynomial) Tangent(x float64) (value, slope interval.Interval) {
	return p.value.on(interval.Point(x)), p.slope.on(interval.Point(x))
}

func (c coefficients) on(x interval.Interval) interval.Interval {
	value := c[len(c)-1]
	for k := len(c) - 2; k >= 0; k-- {
		value = value.Mul(x).Add(c[k])
	}
	return value
}

func (c coefficients) derivative() coefficients {
	derived := make(coefficients, len(c)-1)
	for k := range derived {
		derived[k] = c[k+1].Scale(float64(k + 1))
	}
	return derived
}

package autodiff

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// differentiate returns the derivatives of an operation whose operands a and b give the value.
func differentiate(op expr.Op, a, b, value float64, bVaries bool) partials {
	switch op {
	case expr.Add:
		return partials{da: 1, db: 1}
	case expr.Sub:
		return partials{da: 1, db: -1}
	case expr.Neg:
		return partials{da: -1}
	case expr.Mul:
		return partials{da: b, db: a, dab: 1}
	case expr.Div:
		r := 1 / b
		return partials{da: r, db: -value * r, dab: -r * r, dbb: 2 * value * r * r}
	case expr.Exp:
		return partials{da: value, daa: value}
	case expr.Log:
		return partials{da: 1 / a, daa: -1 / (a * a)}
	case expr.Sqrt:
		return partials{da: 0.5 / value, daa: -0.25 / (value * a)}
	case expr.Abs:
		return partials{da: math.Copysign(1, a)}
	case expr.Sin:
		return partials{da: math.Cos(a), daa: -value}
	case expr.Cos:
		return partials{da: -math.Sin(a), daa: -value}
	case expr.Tan:
		slope := 1 + value*value
		return partials{da: slope, daa: 2 * value * slope}
	case expr.Asin, expr.Acos:
		slope := 1 / math.Sqrt((1-a)*(1+a))
		if op == expr.Acos {
			slope = -slope
		}
		return partials{da: slope, daa: a * slope * slope * slope}
	case expr.Atan:
		slope := 1 / (1 + a*a)
		return partials{da: slope, daa: -2 * a * slope * slope}
	case expr.Sinh:
		return partials{da: math.Cosh(a), daa: value}
	case expr.Cosh:
		return partials{da: math.Sinh(a), daa: value}
	case expr.Tanh:
		slope := 1 - value*value
		return partials{da: slope, daa: -2 * value * slope}
	case expr.Asinh:
		slope := 1 / math.Hypot(a, 1)
		return partials{da: slope, daa: -a * slope * slope * slope}
	case expr.Acosh:
		slope := 1 / (math.Sqrt(a-1) * math.Sqrt(a+1))
		return partials{da: slope, daa: -a * slope * slope * slope}
	case expr.Atanh:
		slope := 1 / ((1 - a) * (1 + a))
		return partials{da: slope, daa: 2 * a * slope * slope}
	case expr.Log10:
		return partials{da: math.Log10E / a, daa: -math.Log10E / (a * a)}
	case expr.Erf:
		slope := 2 / math.SqrtPi * math.Exp(-a*a)
		return partials{da: slope, daa: -2 * a * slope}
	case expr.Normcdf:
		slope := math.Exp(-a*a/2) / (math.Sqrt2 * math.SqrtPi)
		return partials{da: slope, daa: -a * slope}
	case expr.Logistic:
		slope := value * op.Of(-a, 0)
		return partials{da: slope, daa: slope * (1 - 2*value)}
	case expr.Atan2:
		radius := math.Hypot(a, b)
		da, db := b/radius/radius, -a/radius/radius
		return partials{da: da, db: db, daa: 2 * da * db, dab: db*db - da*da, dbb: -2 * da * db}
	case expr.Mod:
		return partials{da: 1, db: -math.Round((a - value) / b)}
	case expr.Floor, expr.Ceil, expr.Round, expr.Trunc, expr.Precision:
		return partials{}
	case expr.Pow:
		return differentiatePower(a, b, value, bVaries)
	}
	if value == a { // Min and Max
		return partials{da: 1}
	}
	return partials{db: 1}
}

func differentiatePower(a, b, value float64, bVaries bool) partials {
	var p partials
	switch {
	case b == 2:
		p.da, p.daa = 2*a, 2
	case a != 0:
		p.da = b * value / a
		p.daa = (b - 1) * p.da / a
	case b == 1:
		p.da = 1
	case b != 0:
		p.da, p.daa = b*math.Pow(a, b-1), b*(b-1)*math.Pow(a, b-2)
	}
	if bVaries && a > 0 {
		logarithm := math.Log(a)
		p.db, p.dab, p.dbb = value*logarithm, value/a*(1+b*logarithm), value*logarithm*logarithm
	}
	return p
}

package curve

import "github.com/quasisep/quasisep/solvers/internal/expr"

var operations = map[expr.Op]Curve{
	expr.Exp: Exp{}, expr.Log: Log{}, expr.Sqrt: Power(0.5), expr.Abs: Abs{}, expr.Sin: Sin{}, expr.Cos: Cos{},
}

// Of returns the curve of a nonlinear operation of one operand.
func Of(op expr.Op) Curve { return operations[op] }

package curve

import "github.com/quasisep/quasisep/solvers/internal/model/expr"

// operations gives the curve of each nonlinear operation of one operand. The compiler knows them only from here.
var operations = map[expr.Op]Curve{
	expr.Exp:   Exp{},
	expr.Log:   Log{},
	expr.Sqrt:  Power(0.5),
	expr.Abs:   Abs{},
	expr.Sin:   Sin{},
	expr.Cos:   Cos{},
	expr.Tan:   Tan{},
	expr.Asin:  Asin{},
	expr.Acos:  Acos{},
	expr.Atan:  Atan{},
	expr.Sinh:  Sinh{},
	expr.Cosh:  Cosh{},
	expr.Tanh:  Tanh{},
	expr.Floor: Floor{},

	expr.Ceil:     Ceil{},
	expr.Log10:    Log10{},
	expr.Asinh:    Asinh{},
	expr.Acosh:    Acosh{},
	expr.Atanh:    Atanh{},
	expr.Erf:      Erf{},
	expr.Normcdf:  Normcdf{},
	expr.Logistic: Logistic{},
}

// Of returns the curve of a nonlinear operation of one operand, and nil for any other operation.
func Of(op expr.Op) Curve { return operations[op] }

// OfNode is Of for a node's operation, which may also be a Polyline.
func OfNode(node *expr.Node) Curve {
	if node.Op == expr.Polyline {
		return Polyline{node.Points}
	}
	return Of(node.Op)
}

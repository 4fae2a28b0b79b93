package model

import (
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

var spelling = map[expr.Op]string{
	expr.Neg: "-", expr.Exp: "exp", expr.Log: "log", expr.Sqrt: "sqrt", expr.Abs: "abs", expr.Sin: "sin", expr.Cos: "cos",
	expr.Tan: "tan", expr.Asin: "asin", expr.Acos: "acos", expr.Atan: "atan",
	expr.Sinh: "sinh", expr.Cosh: "cosh", expr.Tanh: "tanh", expr.Floor: "floor", expr.Ceil: "ceil", expr.Log10: "log10",
	expr.Asinh: "asinh", expr.Acosh: "acosh", expr.Atanh: "atanh", expr.Erf: "erf", expr.Normcdf: "normcdf", expr.Logistic: "logistic",
	expr.Atan2: "atan2", expr.Mod: "mod", expr.Round: "round", expr.Trunc: "trunc", expr.Precision: "precision",
	expr.Add: " + ", expr.Sub: " - ", expr.Mul: "*", expr.Div: "/", expr.Pow: "^", expr.Min: "min", expr.Max: "max",
}

// Describe names an expression for a message: by the user's name, or else by its top levels.
func (b *Block) Describe(id expr.ID) string { return b.describe(id, 3, false) }

func (b *Block) describe(id expr.ID, depth int, operand bool) string {
	node := &b.Graph.Nodes[id]
	switch node.Op {
	case expr.Const:
		return strconv.FormatFloat(node.Value, 'g', 6, 64)
	case expr.Var:
		return b.Variables[node.Variable].Name
	}
	for _, named := range b.Named {
		if named.Expr == id {
			return named.Name
		}
	}
	if depth == 0 {
		return "..."
	}
	infix := node.Op >= expr.Add && node.Op <= expr.Pow
	var args []string
	for _, arg := range node.Operands() {
		args = append(args, b.describe(arg, depth-1, infix))
	}
	switch {
	case node.Op == expr.Polyline && node.Points.IsColumn:
		return args[0] + "." + node.Points.Name
	case node.Op == expr.Polyline:
		return node.Points.Name + "(" + args[0] + ")"
	case node.Op == expr.If:
		return "if(" + args[0] + " <= " + strings.Join(args[1:], ", ") + ")"
	case !infix:
		return spelling[node.Op] + "(" + strings.Join(args, ", ") + ")"
	case operand:
		return "(" + strings.Join(args, spelling[node.Op]) + ")"
	}
	return strings.Join(args, spelling[node.Op])
}

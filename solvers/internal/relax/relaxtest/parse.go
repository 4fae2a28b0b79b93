package relaxtest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Parse returns a block, and panics on a mistake in its text. The variables are listed as "x 0 4, y -inf inf, n 0 3 whole".
// The objective and the constraints, with <= or ==, are Go expressions in them, with functions such as exp(x), pow(x, 2) and
// choose(a, b, x, y), which is x where a <= b and else y.
func Parse(variables, objective string, constraints ...string) *model.Block {
	block := &model.Block{Graph: &expr.Graph{}}
	for declaration := range strings.SplitSeq(variables, ",") {
		words := strings.Fields(declaration)
		block.Variables = append(block.Variables, model.Variable{
			Name: words[0], Lower: must(strconv.ParseFloat(words[1], 64)), Upper: must(strconv.ParseFloat(words[2], 64)), Integer: slices.Contains(words[3:], "whole"),
		})
	}
	block.Objective = Expression(block, objective)
	for _, text := range constraints {
		relation := must(parser.ParseExpr(text)).(*ast.BinaryExpr)
		if relation.Op != token.LEQ && relation.Op != token.EQL {
			panic("no <= or == in " + text)
		}
		block.Constraints = append(block.Constraints, model.Constraint{Left: lower(block, relation.X), Right: lower(block, relation.Y), Equal: relation.Op == token.EQL})
	}
	return block
}

// Expression returns the node of an expression in the block's variables.
func Expression(block *model.Block, text string) expr.ID {
	return lower(block, must(parser.ParseExpr(text)))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Polylines are curves from points that an expression may call.
var Polylines = map[string]*expr.Points{
	"hills": expr.NewPoints("hills", []float64{0, 0.3, 1, 2, 2.2, 3, 4.5}, []float64{1, 2.1, 0.4, 3, 0.7, 1.1, 0.2}),
	"dents": expr.NewPoints("dents", []float64{0, 1, 2, 3, 4}, []float64{0.3, 0.1, 4, 0.5, 2}),
	"cup":   expr.NewPoints("cup", []float64{0, 0.7, 1.9, 3, 4.1}, []float64{3, 1, 0.1, 0.6, 5}),
}

var operations = map[string]expr.Op{
	"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "pow": expr.Pow, "min": expr.Min, "max": expr.Max, "choose": expr.If,
	"exp": expr.Exp, "log": expr.Log, "sqrt": expr.Sqrt, "abs": expr.Abs, "sin": expr.Sin,
	"cos": expr.Cos, "atan": expr.Atan, "atan2": expr.Atan2, "log10": expr.Log10, "round": expr.Round, "mod": expr.Mod,
}

func lower(block *model.Block, e ast.Expr) expr.ID {
	apply := func(name string, operands ...ast.Expr) expr.ID {
		if points := Polylines[name]; points != nil {
			return block.Graph.Through(points, lower(block, operands[0]))
		}
		op, known := operations[name]
		if !known {
			panic("no operation " + name)
		}
		var args []expr.ID
		for _, operand := range operands {
			args = append(args, lower(block, operand))
		}
		return block.Graph.Apply(op, args...)
	}
	switch e := e.(type) {
	case *ast.BasicLit:
		return block.Graph.Const(must(strconv.ParseFloat(e.Value, 64)))
	case *ast.Ident:
		if index := slices.IndexFunc(block.Variables, func(v model.Variable) bool { return v.Name == e.Name }); index >= 0 {
			return block.Graph.Var(index)
		}
	case *ast.ParenExpr:
		return lower(block, e.X)
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return block.Graph.Apply(expr.Neg, lower(block, e.X))
		}
	case *ast.BinaryExpr:
		return apply(e.Op.String(), e.X, e.Y)
	case *ast.CallExpr:
		return apply(fmt.Sprint(e.Fun), e.Args...)
	}
	panic(fmt.Sprintf("cannot read %v", e))
}

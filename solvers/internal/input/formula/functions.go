package formula

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

var functions = map[string]expr.Op{
	"exp": expr.Exp, "log": expr.Log, "ln": expr.Log, "sqrt": expr.Sqrt, "abs": expr.Abs,
	"sin": expr.Sin, "cos": expr.Cos, "min": expr.Min, "max": expr.Max, "if": expr.If,
	"tan": expr.Tan, "asin": expr.Asin, "acos": expr.Acos, "atan": expr.Atan,
	"sinh": expr.Sinh, "cosh": expr.Cosh, "tanh": expr.Tanh, "floor": expr.Floor,
	"log10": expr.Log, "ceil": expr.Floor, // see function
}

// rewordings say how to write what other languages have a function for.
var rewordings = map[string]string{
	"arcsin": "asin(x)", "arccos": "acos(x)", "arctan": "atan(x)", "atn": "atan(x)", "tg": "tan(x)",
	"lg": "log10(x)", "log2": "log(x)/log(2)", "log1p": "log(1 + x)", "expm1": "exp(x) - 1",
	"pow": "x^y", "power": "x^y", "square": "x^2", "cbrt": "x^(1/3)", "hypot": "sqrt(x^2 + y^2)", "fabs": "abs(x)",
	"cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)", "coth": "1/tanh(x)", "sech": "1/cosh(x)",
	"asinh": "log(x + sqrt(x^2 + 1))", "acosh": "log(x + sqrt(x^2 - 1))", "atanh": "log((1 + x)/(1 - x))/2",
	"atan2": "atan(y/x), where x is positive", "radians": "x*pi/180", "degrees": "x*180/pi",
	"round": "floor(x + 0.5)", "int": "floor(x)", "ceiling": "ceil(x)", "mod": "x - y*floor(x/y)",
	"sign": "if(x >= 0, 1, -1)", "ifelse": "if(a <= b, x, y)",
}

func functionHint(word string) string {
	if wording, known := rewordings[word]; known {
		return "; write " + wording
	}
	names := append(slices.Sorted(maps.Keys(functions)), "sum")
	if hint := textfile.Suggest(word, names); hint != "" {
		return hint
	}
	return "; the functions are " + strings.Join(names, ", ") + ", and a product needs its *"
}

// function applies a function of one argument. Two of them are written with another's operation.
func (p *parser) function(word string, x expr.ID) expr.ID {
	if p.err != nil {
		return 0
	}
	graph := &p.formula.Graph
	switch word {
	case "log10":
		return graph.Apply(expr.Div, graph.Apply(expr.Log, x), graph.Const(math.Ln10))
	case "ceil":
		return graph.Apply(expr.Neg, graph.Apply(expr.Floor, graph.Apply(expr.Neg, x)))
	}
	return graph.Apply(functions[word], x)
}

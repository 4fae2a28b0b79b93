package formula

import (
	"maps"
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
	"ceil": expr.Ceil, "log10": expr.Log10, "atan2": expr.Atan2, "erf": expr.Erf, "normcdf": expr.Normcdf,
	"asinh": expr.Asinh, "acosh": expr.Acosh, "atanh": expr.Atanh,
}

// rewordings say how to write what other languages have a function for.
var rewordings = map[string]string{
	"arcsin": "asin(x)", "arccos": "acos(x)", "arctan": "atan(x)", "atn": "atan(x)", "tg": "tan(x)",
	"lg": "log10(x)", "log2": "log(x)/log(2)", "log1p": "log(1 + x)", "expm1": "exp(x) - 1",
	"pow": "x^y", "power": "x^y", "square": "x^2", "cbrt": "x^(1/3)", "hypot": "sqrt(x^2 + y^2)", "fabs": "abs(x)",
	"cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)", "coth": "1/tanh(x)", "sech": "1/cosh(x)",
	"arcsinh": "asinh(x)", "arccosh": "acosh(x)", "arctanh": "atanh(x)", "erfc": "2*normcdf(-sqrt(2)*x)", "pnorm": "normcdf(x)",
	"arctan2": "atan2(y, x)", "radians": "x*pi/180", "degrees": "x*180/pi",
	"round": "floor(x + 0.5)", "int": "floor(x)", "ceiling": "ceil(x)", "mod": "x - y*floor(x/y)",
	"sign": "if(x >= 0, 1, -1)", "ifelse": "if(a <= b, x, y)",
}

// IsFunction reports whether the language has a function of that name, in any letter case.
func IsFunction(name string) bool {
	_, known := functions[strings.ToLower(name)]
	return known || strings.EqualFold(name, "sum")
}

func functionHint(word string, curves Curves) string {
	if wording, known := rewordings[word]; known {
		return "; write " + wording
	}
	names := slices.Concat(slices.Sorted(maps.Keys(curves)), slices.Sorted(maps.Keys(functions)), []string{"sum"})
	if hint := textfile.Suggest(word, names); hint != "" {
		return hint
	}
	return "; the functions are " + strings.Join(names, ", ") + ", and a product needs its *"
}

package problemfile

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// amount is a number, or an expression of parameters that each block works out for itself.
type amount struct {
	at      *textfile.Value // nil where the file gives none
	number  float64
	formula *formula.Formula // nil for a number
}

func (r *reader) readAmount(at *textfile.Value) (amount, error) {
	number, err := at.Number()
	if err == nil || !at.IsString() {
		return amount{at: at, number: number}, err
	}
	f, err := r.parseValue(at, formula.Curves.ParseExpression)
	if err != nil {
		return amount{}, err
	}
	for _, used := range f.Symbols {
		if err := checkLocal(at, used); err != nil {
			return amount{}, err
		}
		if used.Column != "" {
			return amount{}, at.Errorf("%s.%s depends on the row that is chosen, and only parameters may stand here; such a limit is a constraint", used.Name, used.Column)
		}
	}
	return amount{at: at, formula: f}, nil
}

// value is the amount in a block, which may be nil for a number.
func (a amount) value(in *instance) (float64, error) {
	if a.formula == nil {
		return a.number, nil
	}
	values := make([]float64, len(a.formula.Symbols))
	for i, used := range a.formula.Symbols {
		var err error
		if values[i], err = in.number(a.at, used.Name); err != nil {
			return 0, err
		}
	}
	value := a.formula.Graph.Eval(values, nil)[a.formula.Root]
	if math.IsNaN(value) {
		return 0, a.at.Errorf("the expression is undefined, or overflows")
	}
	return value, nil
}

// number is the value of a parameter, of a named expression of parameters, or of a constant.
func (in *instance) number(at *textfile.Value, name string) (float64, error) {
	s, err := in.find(name)
	constant, isConstant := formula.Constant(name)
	switch {
	case err != nil:
		return 0, err
	case s == nil && isConstant:
		return constant, nil
	case s == nil:
		known := slices.Concat(in.names[parameter], in.reader.fileWide.names)
		if in.data != nil {
			known = append(known, in.data.Headings...)
		}
		slices.Sort(known)
		return 0, unknownName(at, name, slices.Compact(known))
	case s.kind == parameter:
		return ofRow(in.values[s.index], in.row), nil
	case s.kind == variable:
		return 0, at.Errorf("%s is a variable, and only parameters may stand here; a limit that depends on a variable is a constraint", name)
	}
	value, isNumber := in.built.Graph.Constant(in.built.Named[s.index].Expr)
	if !isNumber {
		return 0, at.Errorf("%s depends on a variable or is undefined, and only parameters may stand here", name)
	}
	return value, nil
}

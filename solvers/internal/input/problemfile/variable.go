package problemfile

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// variableText is a variable as the file gives it, before its block's parameters are known.
type variableText struct {
	name            string
	bounds          *textfile.Value // nil without any
	lower, upper    amount
	integer, binary bool
	values          []amount
	step, start     amount
	rows            *catalogue // nil without any
	varies          bool       // with the parameters
}

// readVariable changes v by [lower, upper] or by a table such as { bounds = [lower, upper], integer = true }.
func (r *reader) readVariable(entry *textfile.Value, v variableText) (variableText, error) {
	read := v.readBounds
	if entry.IsTable() {
		read = v.readTable
	}
	err := read(r, entry)
	if v.varies = len(v.formulas()) > 0; err == nil && !v.varies {
		_, err = v.build(nil)
	}
	return v, err
}

// readTable lets a block's values or step take the place of whichever its model has.
func (v *variableText) readTable(r *reader, entry *textfile.Value) error {
	fields, err := entry.Fields("bounds", "integer", "binary", "values", "step", "start", "rows", "sheet", "decimal")
	if err != nil {
		return err
	}
	if rows := fields["rows"]; rows != nil {
		v.rows, err = r.readCatalogue(rows, fields["sheet"], fields["decimal"])
	} else {
		err = checkNoDataKeys("rows", fields["sheet"], fields["decimal"])
	}
	if err != nil {
		return err
	}
	if integer := fields["integer"]; integer != nil {
		if v.integer, err = integer.Bool(); err != nil {
			return err
		}
	}
	if binary := fields["binary"]; binary != nil {
		if v.binary, err = binary.Bool(); err != nil {
			return err
		}
	}
	switch values, step := fields["values"], fields["step"]; {
	case values != nil && step != nil:
		return step.Errorf("a variable has values or a step, not both")
	case values != nil:
		v.step, err = amount{}, v.readValues(r, values)
	case step != nil:
		v.values = nil
		v.step, err = r.readAmount(step)
	}
	if start := fields["start"]; start != nil && err == nil {
		v.start, err = r.readAmount(start)
	}
	if bounds := fields["bounds"]; bounds != nil && err == nil {
		err = v.readBounds(r, bounds)
	}
	return err
}

func (v *variableText) readValues(r *reader, list *textfile.Value) (err error) {
	if len(list.List()) == 0 {
		return list.Errorf("the list is empty")
	}
	v.values = make([]amount, len(list.List()))
	for i, item := range list.List() {
		if v.values[i], err = r.readAmount(item); err != nil {
			return err
		}
	}
	return nil
}

func (v *variableText) readBounds(r *reader, bounds *textfile.Value) (err error) {
	items := bounds.List()
	switch count := len(items); {
	case (count == 3 || count == 4) && bounds.MayHoldDecimalComma():
		return bounds.Errorf("expected [lower, upper], found %d entries; for a choice among them write { values = [...] }, "+
			"and in a number write a decimal point, not a decimal comma", count)
	case count > 2:
		return bounds.Errorf("expected [lower, upper], found %d entries; for a choice among them write { values = [...] }", count)
	case count < 2:
		return bounds.Errorf("expected [lower, upper], in which inf and -inf are allowed, or a table such as { binary = true } or { values = [1, 2.5] }")
	}
	v.bounds = bounds
	if v.lower, err = r.readAmount(items[0]); err != nil {
		return err
	}
	v.upper, err = r.readAmount(items[1])
	return err
}

// formulas lists the amounts that are expressions.
func (v variableText) formulas() []amount {
	all := append([]amount{v.lower, v.upper, v.step, v.start}, v.values...)
	return slices.DeleteFunc(all, func(a amount) bool { return a.formula == nil })
}

// build returns the variable of a block, which may be nil unless v varies.
// The result is whole, a catalogue or stepped, and never two of these.
func (v variableText) build(in *instance) (built model.Variable, err error) {
	built = model.Variable{Name: v.name, Integer: v.integer || v.binary}
	if built.Lower, built.Upper, err = v.buildBounds(in); err != nil {
		return built, err
	}
	if v.rows != nil {
		built = built.Common(v.rows.domain())
		built.IsRow, built.RowNames = true, v.rows.names
	}
	if v.values != nil {
		catalogue, err := v.buildCatalogue(in)
		if err != nil {
			return built, err
		}
		built = built.Common(catalogue)
	}
	if v.step.at != nil {
		step, err := v.step.value(in)
		if err != nil {
			return built, err
		}
		if !(step > 0) || math.IsInf(step, 0) {
			return built, v.step.at.Errorf("a step must be positive and finite, not %g", step)
		}
		if built = built.Common(model.Variable{Lower: built.Lower, Upper: built.Upper, Step: step}); built.Step == 1 {
			built.Step, built.Integer = 0, true
		}
	}
	if within := built.Range(); (built.Values != nil || built.Step > 0) && !within.IsEmpty() {
		built.Lower, built.Upper = within.Lo, within.Hi
	}
	if v.start.at != nil {
		if built.Start, err = v.start.value(in); err == nil && (math.IsNaN(built.Start) || math.IsInf(built.Start, 0)) {
			err = v.start.at.Errorf("a start must be finite")
		}
		built.Start, built.HasStart = min(max(built.Start, built.Lower), built.Upper), true
	}
	return built, err
}

func (v variableText) buildBounds(in *instance) (lower, upper float64, err error) {
	if lower, err = v.lower.value(in); err != nil {
		return 0, 0, err
	}
	switch upper, err = v.upper.value(in); {
	case err != nil:
	case math.IsNaN(lower) || math.IsNaN(upper):
		err = v.bounds.Errorf("nan is not a bound; write -inf or inf for none")
	case lower > upper:
		err = v.bounds.Errorf("the bounds cross: the lower, %g, is above the upper, %g", lower, upper)
	case math.IsInf(lower, 1) || math.IsInf(upper, -1):
		err = v.bounds.Errorf("no number lies between %g and %g", lower, upper)
	case v.binary && (lower > 1 || upper < 0):
		err = v.bounds.Errorf("a binary variable is 0 or 1, and neither lies between %g and %g", lower, upper)
	case v.binary:
		lower, upper = max(lower, 0), min(upper, 1)
	}
	return lower, upper, err
}

func (v variableText) buildCatalogue(in *instance) (model.Variable, error) {
	values := make([]float64, len(v.values))
	for i, item := range v.values {
		value, err := item.value(in)
		if err != nil {
			return model.Variable{}, err
		}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return model.Variable{}, item.at.Errorf("a value must be finite")
		}
		values[i] = value + 0 // one zero
	}
	slices.Sort(values)
	return model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Values: slices.Compact(values)}, nil
}

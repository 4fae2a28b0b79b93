package problemfile

import (
	"math"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// readVariable changes v by [lower, upper] or { bounds = [lower, upper], integer = true }.
func readVariable(entry *textfile.Value, v model.Variable) (model.Variable, error) {
	if !entry.IsTable() {
		return readBounds(entry, v)
	}
	fields, err := entry.Fields("bounds", "integer")
	if err != nil {
		return v, err
	}
	if integer := fields["integer"]; integer != nil {
		if v.Integer, err = integer.Bool(); err != nil {
			return v, err
		}
	}
	if bounds := fields["bounds"]; bounds != nil {
		return readBounds(bounds, v)
	}
	return v, nil
}

func readBounds(bounds *textfile.Value, v model.Variable) (model.Variable, error) {
	items := bounds.List()
	switch len(items) {
	case 2:
	case 3, 4:
		return v, bounds.Errorf("expected [lower, upper], found %d entries; write a decimal point, not a decimal comma", len(items))
	default:
		return v, bounds.Errorf("expected [lower, upper]; inf and -inf are allowed")
	}
	var err error
	if v.Lower, err = items[0].Number(); err != nil {
		return v, err
	}
	if v.Upper, err = items[1].Number(); err != nil {
		return v, err
	}
	switch {
	case math.IsNaN(v.Lower) || math.IsNaN(v.Upper):
		return v, bounds.Errorf("nan is not a bound; write -inf or inf for none")
	case v.Lower > v.Upper:
		return v, bounds.Errorf("the bounds cross: the lower, %g, is above the upper, %g", v.Lower, v.Upper)
	case math.IsInf(v.Lower, 1) || math.IsInf(v.Upper, -1):
		return v, bounds.Errorf("no number lies between %g and %g", v.Lower, v.Upper)
	}
	return v, nil
}

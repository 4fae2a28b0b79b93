package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// Range is { from = 2, to = 200 }, without points: every value between two ends. A tuning can search one, and a sweep cannot run it.
type Range struct {
	From, To float64
	whole    bool
}

// RangeSteps is into how many equal parts an Entry's Settings cut a Range.
const RangeSteps = 4

// At returns the value at a share of the way. Equal shares are equal ratios, or equal differences if the range starts at 0.
func (r Range) At(share float64) string {
	value := share * r.To
	if r.From > 0 {
		value = math.Pow(r.From, 1-share) * math.Pow(r.To, share)
	}
	switch {
	case r.whole:
		value = math.Round(value)
	case 0 < share && share < 1: // three digits, and more where the ends share some
		value = numfmt.Round(value, min(15, 3+int(math.Log10(r.To/(r.To-r.From)))))
	}
	return numfmt.Exact(min(max(value, r.From), r.To))
}

// Share is the inverse of At.
func (r Range) Share(value float64) float64 {
	if r.From > 0 {
		return (math.Log(value) - math.Log(r.From)) / (math.Log(r.To) - math.Log(r.From))
	}
	return value / r.To
}

func isWhole(option string) bool {
	return slices.ContainsFunc(record.Options, func(o solvers.Option) bool { return o.Name == option && o.Whole() })
}

// isContinuous reports whether an axis is a Range.
func isContinuous(value *textfile.Value) bool {
	_, err := value.Fields("from", "to")
	return value.IsTable() && err == nil
}

func (f *File) readContinuous(option string, table *textfile.Value) (axis, error) {
	fields, _ := table.Fields("from", "to") // isContinuous has checked them
	if len(fields) < 2 {
		return axis{}, table.Errorf("a range needs from, to and points, as in { from = 0.1, to = 10, points = 5 }; quasisep tune also takes one without points")
	}
	from, errFrom := fields["from"].Number()
	to, errTo := fields["to"].Number()
	if err := cmp.Or(errFrom, errTo); err != nil {
		return axis{}, err
	}
	if !(0 <= from && from < to) || math.IsInf(to, 0) {
		return axis{}, table.Errorf("a range needs 0 <= from < to, both finite")
	}
	for _, end := range [...]float64{from, to} {
		if err := new(solvers.Settings).Set(option, numfmt.Exact(end)); err != nil {
			return axis{}, table.Errorf("%w", err)
		}
	}
	a := axis{at: table, within: &Range{from, to, isWhole(option)}}
	for step := range RangeSteps + 1 {
		a.values = append(a.values, a.within.At(float64(step)/RangeSteps))
	}
	a.values = slices.Compact(a.values)
	f.notRunnable = table.Errorf("a range needs from, to and points, as in { from = 0.1, to = 10, points = 5 }; only quasisep tune takes one without points")
	return a, nil
}

// ranges returns the axes that are a Range, by option.
func (a axes) ranges() map[string]Range {
	ranges := map[string]Range{}
	for option, axis := range a.options {
		if axis.within != nil {
			ranges[option] = *axis.within
		}
	}
	return ranges
}

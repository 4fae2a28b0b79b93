package linking

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Ranges is a view of a range for each linking variable, through which none can be changed. A range is that of the
// variable itself, even where its logarithm is priced. The zero value restricts nothing.
type Ranges struct{ of []interval.Interval }

// ViewOf returns a view of the ranges, which shows their owner's later changes too.
func ViewOf(ranges []interval.Interval) Ranges { return Ranges{ranges} }

// At is the range of a linking variable.
func (r Ranges) At(variable int) interval.Interval {
	if r.of == nil {
		return interval.Entire
	}
	return r.of[variable]
}

// Clone returns a copy that the caller may change; nil for the zero value.
func (r Ranges) Clone() []interval.Interval { return slices.Clone(r.of) }

// Unrestricted reports whether this is the zero value.
func (r Ranges) Unrestricted() bool { return r.of == nil }

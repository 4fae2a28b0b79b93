package problem

import (
	"cmp"
	"slices"
	"sort"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// Variable is a variable with the values that it admits. A shared one has the block of its first
// copy, and keeps the bounds, catalogues and steps of all.
type Variable struct {
	Block      int // from 1, or 0 in an .nl file
	Name       string
	Term       *Term
	Bounds     interval.Interval // encloses the bounds, and is empty if they cross
	Integer    bool
	Catalogues [][]interval.Interval // it is in each; their values are enclosed, and rise
	Steps      []interval.Interval   // it is a multiple of each; they are positive and finite
}

// addVariable gives v its term. Whether v is an integer must be settled.
func (p *Problem) addVariable(v *Variable) {
	v.Term = p.Terms.add(&Term{Op: Var, Variable: v, Whole: v.Integer})
	p.Variables = append(p.Variables, v)
}

// addCatalogue keeps v to the given values.
func (v *Variable) addCatalogue(values []interval.Interval) {
	slices.SortFunc(values, func(a, b interval.Interval) int { return cmp.Compare(a.Lo, b.Lo) })
	// Round searches by both ends, so the upper ones must rise too.
	for i := 1; i < len(values); i++ {
		values[i].Hi = max(values[i].Hi, values[i-1].Hi)
	}
	if n := len(v.Catalogues); n == 0 || !slices.Equal(v.Catalogues[n-1], values) {
		v.Catalogues = append(v.Catalogues, values)
	}
}

// Round narrows r to the hull of the catalogue values and the multiples of steps that may lie in it.
func (v *Variable) Round(r interval.Interval) interval.Interval {
	for _, values := range v.Catalogues {
		first := sort.Search(len(values), func(i int) bool { return values[i].Hi >= r.Lo })
		last := sort.Search(len(values), func(i int) bool { return values[i].Lo > r.Hi }) - 1
		if first > last {
			return interval.Empty
		}
		r = r.Meet(values[first].Hull(values[last]))
	}
	for _, step := range v.Steps {
		if r.IsEmpty() {
			break
		}
		multiples := r.Div(step).WholeNumbers()
		if multiples.IsEmpty() {
			return interval.Empty
		}
		r = r.Meet(multiples.Mul(step))
	}
	return r
}

package relax

import "slices"

// Excludes reports whether the case asks for Left > Right of a test whose Left <= Right holds where the
// block's nodes have these values. A closed range cannot keep such a point out, but it belongs to another case.
// The converse is no proof, since a `<=` may be missed by its rounding.
func (s *System) Excludes(nodes []float64) bool {
	return slices.ContainsFunc(s.decisions, func(d decision) bool {
		if d.Right == zero {
			return d.Above && nodes[d.Left] <= 0
		}
		return d.Above && nodes[d.Left] <= nodes[d.Right]
	})
}

package cuts

import "slices"

// HasInvertedTerm reports whether a separator of joint cuts reads a curve backwards to make it one of that argument.
func HasInvertedTerm(separator Separator, argument int32) bool {
	groups, _ := separator.(joint)
	return slices.ContainsFunc(groups, func(g group) bool {
		return g.argument == argument && slices.ContainsFunc(g.terms, func(term groupTerm) bool { return term.inverted })
	})
}

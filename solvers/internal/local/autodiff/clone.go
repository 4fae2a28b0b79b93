package autodiff

import "slices"

// Clone returns a copy that takes no more memory than its nodes need.
func (t *Tape) Clone() Tape {
	c := *t
	c.nodes, c.values, c.addends = slices.Clone(t.nodes), slices.Clone(t.values), slices.Clone(t.addends)
	c.constants, c.partials, c.adjoints = slices.Clone(t.constants), slices.Clone(t.partials), slices.Clone(t.adjoints)
	c.variables, c.slopes, c.places = slices.Clone(t.variables), slices.Clone(t.slopes), slices.Clone(t.places)
	return c
}

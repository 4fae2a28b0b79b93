package nl

import "math"

// suffixes are the numbers on variables that change the problem or how it is solved. Each list is nil without its suffix.
type suffixes struct {
	marks
	setNumbers   []float64 // sosno
	setOrder     []float64 // ref
	blockNumbers []float64 // block
}

// What a suffix is attached to, and the flag of one whose numbers need not be whole.
const (
	ofVariables = iota
	ofRows
	ofObjectives
	ofProblem
	realValued
)

// suffix reads numbers attached to variables or rows. Most are hints, and are passed over. So are sos and sosref:
// AMPL puts them on the variables of a piecewise-linear term that it has also stated in full, with binaries.
func (r *reader) suffix() {
	flags, count, name := r.index("a suffix's kind", math.MaxInt32), r.count(), r.word()
	kind := flags % realValued
	list := map[string]*[]float64{"sosno": &r.setNumbers, "ref": &r.setOrder, "block": &r.blockNumbers}[name]
	if kind != ofVariables {
		list = nil
	} else if list != nil && *list == nil {
		*list = make([]float64, len(r.variables))
	}
	for ; count > 0 && r.err == nil; count-- {
		r.next("a suffix's value")
		i := r.index("a suffix's entry", [...]int{ofVariables: len(r.variables), ofRows: r.rows, ofObjectives: r.objectives, ofProblem: 1}[kind])
		switch value := r.hint(flags&realValued == 0); {
		case r.err != nil || value == 0:
		case list != nil && math.IsNaN(value):
			r.fail("a value of the suffix %s is not a number", name)
		case list != nil:
			(*list)[i] = value
		case math.IsNaN(value):
		case name == switchSuffix && kind == ofVariables:
			r.switches = append(r.switches, i)
		case name == angleSuffix && kind == ofVariables:
			r.angles = append(r.angles, i)
		case name == domainSuffix && kind == ofVariables:
			r.discrete = append(r.discrete, i)
		case name == identitySuffix && kind == ofProblem:
			r.hasIdentities = true
		case name == scaleSuffix && kind == ofRows:
			r.constraints[i].isScaled = true
		}
	}
}

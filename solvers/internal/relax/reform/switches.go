package reform

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// The sides of an `if` mostly depend on what it tests, as a tariff does on the amount. Enclosed for each thin slice of
// the tested value, they lie in a row of small boxes. Lines that bound all the boxes tie the column of an undecided
// `if` to the tested value, nearly as well as its convex envelope would. A case that such lines close is never decided.

const (
	// envelopeSlices is into how many slices each side is cut. A line lies too low by about what the side gains over one.
	envelopeSlices = 128
	// envelopeLines is the most lines on each side of a column.
	envelopeLines = 6
	// envelopeBudget is how many nodes may be evaluated for one `if`, and encloseEffort the effort of each.
	envelopeBudget, encloseEffort = 20_000, 100
)

// Switch is an undecided `if`, with the column that stands in for it.
type Switch struct {
	Test
	Aux int32
}

// band says that an `if`, less slope times the tested value, lies within a range.
type band struct {
	slope  float64
	within interval.Interval
}

// patch holds the values of an `if` for a slice of the tested value.
type patch struct{ tested, value interval.Interval }

// testedBy returns the operand of an `if`'s condition that varies: the left one, unless that is a number.
func (r *reader) testedBy(node *expr.Node) expr.ID {
	if r.graph.Nodes[node.Args[0]].Op == expr.Const {
		return node.Args[1]
	}
	return node.Args[0]
}

// switchValue stands in for an undecided `if` by a column with the range that the classic system proved.
func switchValue(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	test := Test{node.Args[0], node.Args[1]}
	c.result.leaveOpen(test)
	c.Lock(c.value(c.testedBy(node)), relax.BothLocks)
	column := c.Column(id, relax.NodeValue, c.known(id))
	c.result.Switches = append(c.result.Switches, Switch{test, column.Aux})
	return column, true
}

// tieSwitches bounds each undecided `if` by lines in its tested value. The lines of a case hold in its parts, which inherit them.
func tieSwitches(c *compiler) {
	if len(c.result.Switches) == 0 || c.result.partial {
		return
	}
	c.result.bands = map[expr.ID][]band{}
	for _, s := range c.result.Switches {
		id := c.Auxiliaries[s.Aux].Node
		node := &c.graph.Nodes[id]
		bands, known := c.bands[id]
		if !known {
			e := encloser{c: c, budget: envelopeBudget}
			bands = bandsAround(e.patches(node, map[expr.ID]interval.Interval{}, envelopeSlices), c.locks(id))
			c.Effort += encloseEffort * int64(envelopeBudget-e.budget)
		}
		c.result.bands[id] = bands
		for _, b := range bands {
			difference := relax.Term{Aux: s.Aux, Scale: interval.One}.Affine()
			difference.Add(c.value(c.testedBy(node)), interval.Point(-b.slope))
			c.Require(c.Form(difference, id), b.within)
		}
	}
}

// patches encloses both sides of an `if`, each in that many slices of the tested value, from left to right.
func (e *encloser) patches(node *expr.Node, given map[expr.ID]interval.Interval, count float64) []patch {
	tested, limit, below, above := node.Args[0], node.Args[1], node.Args[2], node.Args[3]
	if e.c.testedBy(node) != tested {
		tested, limit, below, above = limit, tested, above, below
	}
	value, threshold := e.enclose(tested, given), e.enclose(limit, given)
	if value.IsEmpty() || threshold.IsEmpty() {
		return nil
	}
	var patches []patch
	for _, side := range []struct {
		node   expr.ID
		within interval.Interval
	}{{below, value.Intersect(interval.AtMost(threshold.Hi))}, {above, value.Intersect(interval.AtLeast(threshold.Lo))}} {
		if inner := &e.c.graph.Nodes[side.node]; inner.Op == expr.If && e.c.testedBy(inner) == tested && !side.within.IsEmpty() && e.budget > 0 {
			assumed := maps.Clone(given)
			assumed[tested] = side.within
			patches = append(patches, e.patches(inner, assumed, count)...)
			continue
		}
		for slice := (interval.Interval{Hi: side.within.Lo}); !side.within.IsEmpty(); {
			slice = interval.New(slice.Hi, min(slice.Hi+side.within.Width()/count, side.within.Hi))
			if !(slice.Hi > slice.Lo) || e.c.graph.Nodes[side.node].Op == expr.If || e.budget < 0 {
				slice.Hi = side.within.Hi
			}
			assumed := maps.Clone(given)
			assumed[tested] = slice
			if value := e.enclose(side.node, assumed); !value.IsEmpty() {
				patches = append(patches, patch{slice, value})
			}
			if slice.Hi == side.within.Hi {
				break
			}
		}
	}
	return patches
}

// bandsAround returns bands that hold all the patches, with slopes for the sides that the locks call for.
func bandsAround(patches []patch, locks relax.Locks) []band {
	if slices.ContainsFunc(patches, func(p patch) bool { return !p.tested.Bounded() || !(p.value.Magnitude() < relax.LargestCoefficient) }) {
		return nil
	}
	var slopes []float64
	if locks&relax.UpLock != 0 {
		slopes = hullSlopes(patches, 1)
	}
	if locks&relax.DownLock != 0 {
		slopes = append(slopes, hullSlopes(patches, -1)...)
	}
	var bands []band
	for _, slope := range slopes {
		b := band{slope, interval.Empty}
		for _, p := range patches {
			b.within = b.within.Hull(p.value.Sub(p.tested.Scale(slope)))
		}
		bands = append(bands, b)
	}
	return bands
}

// hullSlopes returns slopes of the patches' convex hull at evenly spaced places: of its lower edge, or for sign -1 of its upper.
// They need not be exact, since any slope gives a valid band.
func hullSlopes(patches []patch, sign float64) []float64 {
	type corner struct{ x, y float64 }
	var corners, hull []corner
	for _, p := range patches {
		y := p.value.Scale(sign).Lo
		corners = append(corners, corner{p.tested.Lo, y}, corner{p.tested.Hi, y})
	}
	slices.SortFunc(corners, func(a, b corner) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	slope := func(a, b corner) float64 { return (b.y - a.y) / (b.x - a.x) }
	for _, c := range slices.CompactFunc(corners, func(a, b corner) bool { return a.x == b.x }) {
		for last := len(hull) - 1; last > 0 && slope(hull[last-1], hull[last]) >= slope(hull[last], c); last-- {
			hull = hull[:last]
		}
		hull = append(hull, c)
	}
	var slopes []float64
	for i, line := 1, 0; i < len(hull); i++ {
		reached := int(envelopeLines*(hull[i].x-hull[0].x)/(hull[len(hull)-1].x-hull[0].x) + 0.5)
		if s := sign * slope(hull[i-1], hull[i]); reached > line && s != 0 && math.Abs(s) < relax.LargestCoefficient {
			slopes = append(slopes, s)
		}
		line = reached
	}
	return slopes
}

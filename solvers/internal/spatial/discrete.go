package spatial

import (
	"math"
	"slices"
)

// A discrete variable is one ordered choice: a split keeps the values up to a point in one child, and the rest in the other.

const (
	// fewValues is the size of a choice that is split before any continuous range. A longer one acts much like a continuous range.
	fewValues = 20
	// mostEnumerated is the number of designs in a box that may be told apart one by one.
	mostEnumerated = 4096
	// admitted is the share of the way to the next value within which the LP's point counts as on a value.
	admitted = 1e-7
)

// count is how many values a discrete column has left.
func (n *node) count(q int32) float64 {
	x := n.box[q]
	switch domain, _ := n.Domain(q); {
	case domain.Values != nil:
		first, _ := slices.BinarySearch(domain.Values, x.Lo)
		last, _ := slices.BinarySearch(domain.Values, x.Hi)
		return float64(last - first + 1)
	case domain.Step > 0:
		return x.Width()/domain.Step + 1
	}
	return x.Width() + 1
}

// fewDesigns enumerates a tiny box of discrete variables that has no bound, as around a pole.
type fewDesigns struct{}

func (fewDesigns) choose(t *search, n *node) split {
	if !math.IsInf(n.bound, -1) {
		return split{}
	}
	designs := 1.0
	for _, c := range n.choices {
		designs *= n.count(c.quantity)
	}
	if designs > mostEnumerated || len(n.choices) < len(t.Block.Variables) {
		return split{}
	}
	return anyDiscrete{}.choose(t, n)
}

// anyDiscrete is the last resort: it halves the shortest choice that is still open.
type anyDiscrete struct{}

func (anyDiscrete) choose(_ *search, n *node) split {
	best, fewest := split{}, float64(mostEnumerated)
	for _, c := range n.choices {
		if count := n.count(c.quantity); !n.box[c.quantity].IsPoint() && count < fewest {
			best, fewest = split{quantity: c.quantity, point: n.box[c.quantity].Mid()}, count
		}
	}
	return best
}

// candidate is a choice that the LP's point puts between two of its values, at these distances.
type candidate struct {
	quantity        int32
	value, down, up float64
	score           float64
}

// split starts with the nearer value, which keeps a plunge close to the relaxed optimum.
func (c candidate) split() split {
	return split{quantity: c.quantity, point: c.value, fraction: c.down, upFirst: c.up <= c.down}
}

// candidates returns the node's candidates, in memory that the next call reuses.
func (t *search) candidates(n *node) []candidate {
	t.fractional = t.fractional[:0]
	for i := range n.choices {
		c := &n.choices[i]
		if n.box[c.quantity].IsPoint() {
			continue
		}
		value := n.box[c.quantity].Clamp(t.relaxation.values[c.quantity])
		if down, up := value-c.Floor(value), c.Ceil(value)-value; min(down, up) > admitted*(down+up) {
			t.fractional = append(t.fractional, candidate{quantity: c.quantity, value: value, down: down, up: up})
		}
	}
	return t.fractional
}

// integral reports whether the LP's point gives every choice one of its values.
func (t *search) integral(n *node) bool { return len(t.candidates(n)) == 0 }

// bestChoice returns the split of the candidate that promises most on both sides, if there is one.
func (t *search) bestChoice(n *node) split {
	if t.strongest.quantity != 0 {
		return t.strongest.split()
	}
	best, most := split{}, -1.0
	for _, c := range t.candidates(n) {
		if below, above := t.predict(n, c); below*above > most {
			best, most = c.split(), below*above
		}
	}
	return best
}

package nl

import (
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// orderedSet returns a file whose three variables have these bounds and this sosno. By ref, their order is v1, v0, v2.
func orderedSet(number, bounds string) string {
	return "g3 1 1 0\n3 0 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n" +
		"S0 3 sosno\n0 " + number + "\n1 " + number + "\n2 " + number + "\nS4 3 ref\n0 2.5\n1 1\n2 7\n" +
		"O0 0\nn0\nb\n" + strings.Repeat(bounds+"\n", 3) + "k2\n0\n0\nG0 1\n0 1\n"
}

// allows reports whether some values of the binaries that follow x make it feasible.
func allows(p *model.Problem, x [3]float64) bool {
	binaries := len(p.Blocks[0].Variables) - len(x)
	for choice := range 1 << binaries {
		point := x[:]
		for i := range binaries {
			point = append(point, float64(choice>>i&1))
		}
		if _, err := p.Evaluate(model.Design{point}); err == nil {
			return true
		}
	}
	return false
}

func TestOrderedSets(t *testing.T) {
	for _, bounds := range []string{"0 -4 4", "3"} {
		first, _ := mustRead(t, Files{NL: []byte(orderedSet("1", bounds))})
		second, _ := mustRead(t, Files{NL: []byte(orderedSet("-1", bounds))})
		hinted, _ := mustRead(t, Files{NL: []byte(strings.NewReplacer("sosno", "sos", "ref", "sosref").Replace(orderedSet("-1", bounds)))})
		for x, want := range map[[3]float64][2]bool{
			{0, 0, 0}: {true, true}, {0, -4, 0}: {true, true}, {1, 2, 0}: {false, true}, {-1, 0, 4}: {false, true}, {0, 1, 1}: {}, {1, 1, 1}: {},
		} {
			if got := [2]bool{allows(first, x), allows(second, x)}; got != want || !allows(hinted, x) {
				t.Errorf("with the bounds %q, SOS1 and SOS2 allow %v: %v; a mere hint: %v", bounds, x, got, allows(hinted, x))
			}
		}
	}
}

// Package familytest makes small families whose designs can all be listed, for the tests of the Lagrangian methods.
package familytest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Rounding is by how much a cost in float64 may lie below the true one.
const Rounding = 1e-12

// Memory is ample for the open nodes of any search on these families.
const Memory = 1 << 24

// Read returns the connected problem of a problem file.
func Read(t testing.TB, text string) model.Component {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	components := problem.Components()
	if len(components) != 1 {
		t.Fatalf("there are %d components in\n%s", len(components), text)
	}
	return components[0]
}

// Prepared returns the problem's family, ready for passes, and its run.
func Prepared(t testing.TB, problem model.Component) (*family.Family, *work.Run) {
	t.Helper()
	return Recorded(t, problem, nil)
}

// Recorded is Prepared with a recorder.
func Recorded(t testing.TB, problem model.Component, recorder proof.Recorder) (*family.Family, *work.Run) {
	t.Helper()
	run := work.New(t.Context(), 1)
	f := family.New(run, problem, family.Options{LogPrices: true, Memory: Memory, Recorder: recorder})
	if culprit := f.Prepare(); culprit > 0 {
		t.Fatalf("block %d is called infeasible alone", culprit)
	}
	return f, run
}

// A random problem has that many blocks, and each of a block's two variables goes from 1 to that size.
const blocks, size = 3, 4

// Random returns a problem of whole numbers with a shared variable and a coupling. Some have identical blocks, and some no design.
func Random(t testing.TB, random *rand.Rand) model.Component {
	t.Helper()
	const text = `
[models.m]
%s = "3*sin(a*n + b*s) + a*n/s"
parameters = { a = 0, b = 0 }
variables = { s = { bounds = [1, %[2]d], integer = true }, n = { bounds = [1, %[2]d], integer = true } }
[[blocks]]
model = "m"
parameters = { a = [%d, %d, %d], b = [%d, %d, 5] }
[shared]
s = "all"
[coupling]
load = "sum(n*n + s) %s %d"
`
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	coin := func() int { return 1 + random.IntN(2) }
	return Read(t, fmt.Sprintf(text, pick("minimize", "maximize"), size,
		coin(), coin(), coin(), coin(), coin(), pick("<=", ">=", "=="), 4+random.IntN(60)))
}

// Listed is a feasible design.
type Listed struct {
	Design model.Design
	Cost   float64
}

// List returns every design of a Random problem, and the least cost, which is +Inf if there is none.
func List(problem model.Component) (designs []Listed, least float64) {
	least = math.Inf(1)
	for code := range int(math.Pow(size, 1+blocks)) {
		digit := func() float64 {
			last := code % size
			code /= size
			return float64(1 + last)
		}
		shared, design := digit(), make(model.Design, blocks)
		for _, c := range problem.Shared[0].Copies {
			own := digit()
			design[c.Block] = []float64{own, own}
			design[c.Block][c.Variable] = shared
		}
		if objective, err := problem.Evaluate(design); err == nil {
			cost := problem.Sense() * objective
			designs, least = append(designs, Listed{design, cost}), min(least, cost)
		}
	}
	return designs, least
}

// Holds reports whether a design's linking variables lie in the ranges.
func Holds(f *family.Family, ranges linking.Ranges, design model.Design) bool {
	point, _ := f.Locate(design)
	for v, value := range point.Values {
		if !ranges.At(v).Contains(value) {
			return false
		}
	}
	return true
}

// Narrowed returns the ranges with one end cut off each of two, at whole numbers.
func Narrowed(random *rand.Rand, from linking.Ranges) linking.Ranges {
	ranges := from.Clone()
	for range 2 {
		v := random.IntN(len(ranges))
		point := math.Round(ranges[v].Lo + random.Float64()*ranges[v].Width())
		if part := ranges[v].Intersect(bnb.Halves(point, false)[random.IntN(2)]); !part.IsEmpty() {
			ranges[v] = part
		}
	}
	return linking.ViewOf(ranges)
}

// Switches has five identical blocks. The optimum is -10, with two of the switches on. Prices alone prove only -12.5.
const Switches = `
[models.m]
minimize = "-5*x"
variables = { x = { binary = true } }
[[blocks]]
model = "m"
count = 5
[coupling]
room = "sum(x) <= 2.5"
`

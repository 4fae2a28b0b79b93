package reform

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// restarted returns a block's case with its last variable, an indicator, fixed; nil if that is proved infeasible.
func restarted(t *testing.T, block *model.Block, value float64) *Case {
	t.Helper()
	c := Cases(block, minimise(block), Auto, 1, relaxtest.Never)[0]
	box := slices.Clone(c.Box)
	if len(c.Indicators) != 1 {
		return c
	}
	box[c.Indicators[0]] = interval.Point(value)
	new(relax.Propagator).Run(c.System, box, nil, 0, 4)
	if cases := c.Restart(box, relaxtest.Never); len(cases) > 0 {
		return cases[0]
	}
	return nil
}

func TestARestartKeepsOnlyTheChosenSideOfADisjunction(t *testing.T) {
	block := relaxtest.Parse("x 0 2, y 0 2, z -4 4, b 0 1 whole", "z + y",
		"z - x*y <= 8*(1 - b)", "-8*(1 - b) <= z - x*y", "z - sin(x) <= 5*b", "-5*b <= z - sin(x)")
	for value, want := range []string{"Sin", "product"} {
		c := restarted(t, block, float64(value))
		if shapes(c) != want || len(c.block.Constraints) != 1 || !c.block.Constraints[0].Equal || c.Indicators != nil {
			t.Errorf("at %d the relations are %q, and the constraints %+v", value, shapes(c), c.block.Constraints)
		}
	}
}

func TestARestartKeepsARowForItsDomain(t *testing.T) {
	block := relaxtest.Parse("x -1 1, y -1 1, b 0 1 whole", "x*y", "sqrt(x + y) <= 0.5 + 9*b")
	if c := restarted(t, block, 1); len(c.block.Constraints) != 1 {
		t.Errorf("the constraints are %+v", c.block.Constraints)
	}
}

// The two rows of a side lie on each other, as an equation does, or leave a narrow or a wide band. M is often too small to switch them off.
func TestARestartLosesNoFeasiblePoint(t *testing.T) {
	checked := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		band, m := [...]float64{0, 1e-5, 0.5}[random.IntN(3)], 1+12*random.Float64()
		block := relaxtest.Parse("x 0 2, y 0 2, z -4 4, b 0 1 whole", "z*y - x",
			fmt.Sprintf("z - x*y + %v*b <= %v + %v", m, m, band), fmt.Sprintf("-%v <= z - x*y - %v*b", m, m),
			fmt.Sprintf("z - sin(x) <= %v + %v*b", band, m), fmt.Sprintf("-(%v*b) <= z - sin(x)", m))
		x := []float64{2 * random.Float64(), 2 * random.Float64(), 0, float64(random.IntN(2))}
		side := relaxtest.Expression(block, [...]string{"sin(x)", "x*y"}[int(x[3])])
		x[2] = block.Graph.Eval(x, nil)[side] + band*random.Float64()
		if nodes := block.Graph.Eval(x, nil); x[2] <= 4 && block.Miss(x, nodes) < 1e-12 {
			c := restarted(t, block, x[3])
			if c == nil {
				t.Fatalf("seed %d is called infeasible", seed)
			}
			checkCase(t, seed, c, nodes, random)
			checked++
		}
	}
	if checked < 200 {
		t.Errorf("only %d points were feasible", checked)
	}
}

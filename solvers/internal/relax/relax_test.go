package relax

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// slack is for the float64 values of the true point itself.
func slack(size float64) float64 { return 1e-9 * (1 + math.Abs(size)) }

func near(within interval.Interval, value, size float64) bool {
	return math.Abs(within.Clamp(value)-value) <= slack(size)
}

// plant returns a random block and the values of its nodes at a feasible point, or nil if they are wild.
func plant(random *rand.Rand) (*model.Block, []float64) {
	block := &model.Block{Graph: &expr.Graph{}, Variables: modeltest.Variables(3)}
	x, positive := make([]float64, 3), random.IntN(2) == 0
	for v := range x {
		if variable := &block.Variables[v]; positive {
			variable.Lower = 0.1
		}
		x[v] = block.Variables[v].Lower + random.Float64()*block.Variables[v].Range().Width()
	}
	expression := func() expr.ID { return modeltest.Expression(random, block.Graph, []int{0, 1, 2}, 1+random.IntN(4)) }
	block.Objective = block.Graph.Apply(expr.Add, expression(), expression())
	for range 2 {
		left := expression()
		if value := block.Graph.Eval(x, nil)[left]; !math.IsNaN(value) {
			block.Constraints = append(block.Constraints, model.Constraint{Left: left, Right: block.Graph.Const(value + 1e-6 + random.Float64())})
		}
	}
	nodes := block.Graph.Eval(x, nil)
	if slices.ContainsFunc(nodes, func(v float64) bool { return !(math.Abs(v) < 1e4) || v != 0 && math.Abs(v) < 1e-4 }) {
		return nil, nil
	}
	return block, nodes
}

// caseOf returns the case that the point lies in, with every switch decided, or nil if it was dropped.
func caseOf(systems []*System, nodes []float64) *System {
	for _, system := range systems {
		switch {
		case !system.Holds(nodes):
		case system.Open != nil:
			return caseOf(system.Decide(*system.Open), nodes)
		default:
			return system
		}
	}
	return nil
}

func TestNoCutOrPropagationRemovesATruePoint(t *testing.T) {
	cuts := 0
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 1))
		block, nodes := plant(random)
		if block == nil {
			continue
		}
		cuts += checkPoint(t, seed, block, nodes, random)
	}
	if cuts < 20_000 {
		t.Errorf("only %d cuts were checked", cuts)
	}
}

func never() bool { return false }

// checkPoint fails the test if the system, its propagation or its cuts, in any style, lose the feasible point
// at which the nodes have these values. It returns the number of cuts that it checked.
func checkPoint(t *testing.T, seed uint64, block *model.Block, nodes []float64, random *rand.Rand) (cuts int) {
	t.Helper()
	sense := []float64{1, 1, -1, 0}[random.IntN(4)]
	for _, style := range []Style{Classic, Logarithmic, Auto} {
		system := caseOf(Cases(block, []model.Output{{Expr: block.Objective, Sense: sense}}, style, 2, never), nodes)
		if system == nil {
			t.Fatalf("seed %d, style %d: no case holds the point", seed, style)
		}
		cuts += checkSystem(t, seed, system, nodes, random)
	}
	return cuts
}

func checkSystem(t *testing.T, seed uint64, system *System, nodes []float64, random *rand.Rand) (cuts int) {
	t.Helper()
	values, objective := make([]float64, len(system.Box)), nodes[system.block.Objective]
	system.Lift(nodes, values)
	if got := system.Outputs[0].At(values); !(math.Abs(got-objective) <= 100*slack(objective)) {
		t.Fatalf("seed %d: the objective is %v, not %v", seed, got, objective)
	}
	for _, box := range []Box{slices.Clone(system.Box), shrinkAround(system, values, random)} {
		if !new(Propagator).Run(system, box, system.Goal([]float64{1}), objective+1000*slack(objective), 10) {
			t.Fatalf("seed %d: propagation leaves nothing", seed)
		}
		for q, value := range values {
			if !near(box[q], value, 100*value) {
				t.Fatalf("seed %d: quantity %d, of %s, is %v, outside %v", seed, q, system.block.Describe(system.Quantities[q].Node), value, box[q])
			}
		}
		cuts += checkCuts(t, seed, system, box, values, random)
	}
	return cuts
}

// shrinkAround splits the box as a search would, keeping the point.
func shrinkAround(system *System, values []float64, random *rand.Rand) Box {
	box := slices.Clone(system.Box)
	for q, value := range values {
		if reach := math.Pow(10, 1-5*random.Float64()); random.IntN(3) == 0 {
			system.Narrow(box, int32(q), interval.New(value-reach, value+reach*(0.1+random.Float64())))
		}
	}
	return box
}

func checkCuts(t *testing.T, seed uint64, system *System, box Box, values []float64, random *rand.Rand) (checked int) {
	t.Helper()
	for k, relation := range system.Relations {
		cuts := system.InitialTangents(system.SecantAndMcCormickCuts(nil, int32(k), box), int32(k), box, nil)
		for _, side := range []curve.Side{curve.Below, curve.Above} {
			if relation.role == derived {
				cuts = append(cuts, Cut{Relation: int32(k), Shape: LowCorner, Side: side}, Cut{Relation: int32(k), Shape: HighCorner, Side: side})
			}
			if x := relation.ArgumentAt(values); relation.Kind == Curved {
				cuts = append(cuts, Cut{Relation: int32(k), Shape: Tangent, Side: side, Point: x}, Cut{Relation: int32(k), Shape: Tangent, Side: side, Point: x + random.NormFloat64()})
			}
		}
		for _, cut := range cuts {
			row, ok := system.Row(nil, cut, box)
			entries, within := row.Entries, row.Within
			activity, size := 0.0, 0.0
			for _, e := range entries {
				term := e.Value * values[system.Columns[e.Column]]
				activity, size = activity+term, size+math.Abs(term)
			}
			if !ok {
				continue
			}
			if checked++; !near(within, activity, size) {
				t.Fatalf("seed %d: the cut %+v of %+v wants %v, but the point has %v", seed, cut, relation, within, activity)
			}
		}
	}
	return checked
}

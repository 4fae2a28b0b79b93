package nodelp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

var mixed = spatialtest.Shape{Variables: 4, Whole: 1, Terms: slices.Concat(spatialtest.Products, spatialtest.Curves), Count: 6}

// smooth has no curve with an infinite slope or a changing curvature, so that cutDeeply reaches its envelopes.
var smooth = spatialtest.Shape{Variables: 4, Whole: 1, Terms: slices.Concat(spatialtest.Products, spatialtest.Curves[:2]), Count: 6}

// cutDeeply adds tangents and box cuts until the LP's point violates none, and returns the LP's bound.
func cutDeeply(f *spatialtest.Fixture) float64 {
	for range 30 {
		view, rows := f.View(), f.Relaxation.Rows()
		for k := range view.Relations {
			violation, relation := view.Violation(k), &view.Relations[k]
			cuts := view.AppendBoxCuts(nil, int32(k))
			if violation.Cuttable {
				cuts = append(cuts, relax.Cut{Relation: int32(k), Shape: relax.Tangent, Side: violation.Side, Point: view.ArgumentValue(relation)})
			}
			for _, cut := range cuts {
				f.Relaxation.Sink().AddIfViolated(cut, max(violation.Size, 1e-5))
			}
		}
		if f.Relaxation.Rows() == rows || !f.SolveAgain() {
			break
		}
		f.Relaxation.Age()
		f.SolveAgain()
	}
	return f.Relaxation.Solve(math.Inf(1))
}

func TestAChildHasOneBoundHoweverItsLPIsMade(t *testing.T) {
	compared := 0
	for seed := range uint64(30) {
		sample := spatialtest.Random(rand.New(rand.NewPCG(seed, 1)), smooth)
		f := spatialtest.New(t, sample.Block, reform.Classic, sample.Points...)
		f.Incumbent.X = sample.Points[0]
		f.Solve()
		cutDeeply(f)
		aux, basis := f.Aux(3), f.Relaxation.Leave()
		f.Relaxation.Cache(basis, 2)
		children := f.Node.Split(aux, f.Node.Range(aux).Mid(), proof.Reason{})
		var bounds [3][2]float64
		// The first child follows its parent's LP, and the second gets that from the cache. Later ones are built from the basis, and from nothing.
		for way, start := range []*nodelp.Basis{basis, basis, nil} {
			for side, child := range children {
				f.Node, f.Basis = child, start
				f.Solve()
				bounds[way][side] = cutDeeply(f)
			}
		}
		for side := range children {
			if want := bounds[2][side]; want < math.Inf(1) {
				if compared++; math.Abs(bounds[0][side]-want) > 0.01 || math.Abs(bounds[1][side]-want) > 0.01 {
					t.Errorf("seed %d: the bounds are %v, from a basis with %d cuts", seed, bounds, basis.Cuts())
				}
			}
		}
		f.Relaxation.End()
	}
	if compared < 30 {
		t.Errorf("only %d children were compared", compared)
	}
}

// The fixture's audit fails the test if any of these steps loses a point below the cutoff.
func TestNoProbeLosesAPointBelowTheCutoff(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(60) {
		sample := spatialtest.Random(rand.New(rand.NewPCG(seed, 2)), mixed)
		f := spatialtest.New(t, sample.Block, reform.Classic, sample.Points...)
		f.Cutoff.Lower(sample.Costs[len(sample.Costs)/3] + 0.01)
		f.Solve()
		probe, cutoff := f.LP(), f.AssumeCutoff()
		probe.Try(nodelp.Trial{Column: f.Aux(0), Within: interval.Point(f.Node.Range(f.Aux(0)).Hi), Pivots: 40, Enough: f.Node.EnoughFor(cutoff), Step: "trial"})
		probe.TightenByReducedCosts(cutoff, "reduced costs")
		probe.AddCutoffRow(cutoff + 1).Lower(cutoff)
		for variable := range mixed.Variables {
			aux, sign := f.Aux(variable), float64(1-2*(int(seed)%2))
			width := f.Node.Range(aux).Width()
			if !probe.TightenEnd(aux, sign, "end") || !probe.TightenBySlacks(aux, sign, "slacks") {
				t.Fatalf("seed %d: the node is empty", seed)
			}
			probe.Renew(aux, width)
		}
		for _, step := range []string{"trial", "reduced costs", "end", "slacks"} {
			counts[step] += f.Log.Count(step)
		}
	}
	for step, count := range counts {
		if count < 5 {
			t.Errorf("%s fired %d times", step, count)
		}
	}
}

// summer is a recorder that adds up the premises of each LP bound, as a certificate's checker would.
type summer struct {
	proof.Recorder
	t     *testing.T
	n     **node.Node
	steps map[string]int
}

func (s summer) Split([]proof.Region, proof.Reason) []proof.Recorder { return []proof.Recorder{s} }
func (summer) AddRow(proof.Row, proof.Reason)                        {}

func (s summer) Raise(bound float64, why proof.Reason) {
	if why.Premises == nil {
		return
	}
	n := *s.n
	reduced, total := map[int]float64{}, 0.0
	for _, term := range n.ProofRow(relax.Inequality{Entries: n.Goal.Cost}).Terms {
		reduced[term.Variable] += term.Value
	}
	for _, premise := range why.Premises.Premises() {
		s.steps[premise.Why.Step]++
		total += premise.Row.Within.Mul(premise.Weight).Lo
		for _, term := range premise.Row.Terms {
			reduced[term.Variable] -= premise.Weight.Mid() * term.Value
		}
	}
	for aux, cost := range reduced {
		total += n.Range(int32(aux)).Scale(cost).Lo
	}
	if total = n.Goal.FromCost(total); math.Abs(total-bound) > 1e-9*(1+math.Abs(bound)) {
		s.t.Errorf("the premises add up to %v, and the bound is %v", total, bound)
	}
}

func TestAnLPBoundFollowsFromItsPremises(t *testing.T) {
	var n *node.Node
	recorder := summer{t: t, n: &n, steps: map[string]int{}}
	for seed := range uint64(20) {
		problem := model.Alone(spatialtest.Random(rand.New(rand.NewPCG(seed, 3)), mixed).Block, 1)
		n = node.Roots(&problem, reform.Cases(problem.Block, problem.Outputs, reform.Classic, 1, relaxtest.Never), recorder)[0]
		var r nodelp.Relaxation
		r.Begin(&effort.Meter{Run: work.New(t.Context(), 1)}, &model.Point{})
		r.Load(n, nil)
		r.Solve(math.Inf(1))
	}
	if recorder.steps["cut"] == 0 || recorder.steps["a form's range"] == 0 {
		t.Errorf("the premises were %v", recorder.steps)
	}
}

// floor is the row x >= 1, which claims that x could be 3 and counts its renewals.
type floor struct {
	x        int32
	renewals int
}

func (r *floor) Argument() int32                    { return r.x }
func (r *floor) Shortfall(view nodelp.View) float64 { return 3 - view.Value(r.x) }
func (r *floor) Renew(node.View, nodelp.Sink) bool  { r.renewals++; return false }

func TestARenewableCutIsWeighedAndRenewed(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 4, y 0 1", "5*x + exp(y)"), reform.Classic)
	f.Solve()
	row := &floor{x: f.Aux(0)}
	f.Relaxation.Sink().AddRenewable(relax.Inequality{Entries: f.Node.Auxiliaries[row.x].Entries, Within: interval.AtLeast(1)}, proof.Reason{}, row)
	f.SolveAgain()
	view := f.View()
	active := slices.ContainsFunc(slices.Collect(view.ActiveCuts()), func(c nodelp.ActiveCut) bool { return c.Renewable == row && math.Abs(c.Dual-5) < 1e-9 })
	if math.Abs(view.TotalShortfall()-10) > 1e-9 || !active || math.Abs(view.X()[0]-1) > 1e-9 || math.Abs(view.ColumnPrices()[view.Auxiliaries[row.x].Column]-5) > 1e-9 {
		t.Errorf("at %v the shortfall is %v; active: %v", view.X(), view.TotalShortfall(), active)
	}
	if f.DescendAt(row.x, 2, 0); !f.Solve() || row.renewals != 1 {
		t.Errorf("%d renewals for a halved range", row.renewals)
	}
}

// Pairs of unit boxes wish for the same place on a line, and the pairs lie far apart. Only the order within a pair matters to the LP.
func TestOnlyWhatTheLPCaresAboutStaysFractional(t *testing.T) {
	const pairs = 4
	var costs, variables, constraints []string
	for i := range 2 * pairs {
		costs, variables = append(costs, fmt.Sprintf("pow(x%d - %d, 2)", i, 5+10*(i/2))), append(variables, fmt.Sprintf("x%d 0 100", i))
		for j := range i {
			variables = append(variables, fmt.Sprintf("z%d_%d 0 1 whole", i, j))
			constraints = append(constraints, fmt.Sprintf("x%d + 1 <= x%d + 101*z%[1]d_%[2]d", i, j), fmt.Sprintf("x%[2]d + 1 <= x%[1]d + 101*(1 - z%[1]d_%[2]d)", i, j))
		}
	}
	f := spatialtest.New(t, relaxtest.Parse(strings.Join(variables, ", "), strings.Join(costs, " + "), constraints...), reform.Auto)
	f.Solve()
	cutDeeply(f)
	view := f.View()
	before := len(view.Fractionals())
	f.Relaxation.Shift(nodelp.FindShiftables(f.Node.Space), new(effort.Account))
	if left := len(view.Fractionals()); before <= pairs || left > pairs || view.Integral() {
		t.Errorf("%d variables were fractional, and %d are; only %d pairs overlap", before, left, pairs)
	}
	for aux := range int32(len(view.Auxiliaries)) {
		if miss := math.Abs(view.Range(aux).Clamp(view.Value(aux)) - view.Value(aux)); miss > 1e-6 {
			t.Errorf("the shifted point misses the range of variable %d by %g", aux, miss)
		}
	}
}

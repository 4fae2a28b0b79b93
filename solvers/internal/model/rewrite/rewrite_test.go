package rewrite_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

func alone(block *model.Block) *model.Problem { return &model.Problem{Blocks: []*model.Block{block}} }

func TestCopiesKeepTheProblemAndDropWhatNothingReads(t *testing.T) {
	for seed := range uint64(200) {
		random, graph := rand.New(rand.NewPCG(seed, 1)), &expr.Graph{}
		draw := func() expr.ID { return modeltest.Expression(random, graph, []int{0, 1, 2}, 3) }
		graph.Apply(expr.Exp, graph.Apply(expr.Add, draw(), graph.Const(77)))
		block := &model.Block{
			Graph: graph, Variables: modeltest.Variables(3), Objective: draw(), Constraints: []model.Constraint{{Left: draw(), Right: draw()}},
			Required: []expr.ID{draw()}, Named: []model.Named{{Name: "shown", Expr: draw()}},
		}
		copied := rewrite.Block(block, func(into *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
			return rewrite.Copy(into, graph.Nodes[id], copies)
		})
		x := []float64{0.5, 1.5, 2.5}
		for _, other := range []*model.Block{copied, rewrite.Prune(block)} {
			modeltest.Agree(t, alone(block), alone(other))
			got, want := other.Graph.Eval(x, nil)[other.Named[0].Expr], graph.Eval(x, nil)[block.Named[0].Expr]
			if slices.Contains(rewrite.Reached(other), false) || got != want && !math.IsNaN(want) {
				t.Fatalf("seed %d: a node is not read, or the named value is %v and not %v", seed, got, want)
			}
		}
	}
}

func TestTermsAddUpToTheirSum(t *testing.T) {
	opened := 0
	for seed := range uint64(2000) {
		random, graph := rand.New(rand.NewPCG(seed, 2)), &expr.Graph{}
		root := modeltest.Expression(random, graph, []int{0, 1}, 4)
		terms, sum := rewrite.NewWalker(graph).Terms(root, func(expr.ID) bool { return true }), graph.Const(0)
		for _, term := range terms {
			if sum = rewrite.AddTerm(graph, sum, term.Weight, term.Expr); rewrite.Linear(graph, term.Expr) {
				t.Fatalf("seed %d: a term is still a sum", seed)
			}
		}
		values := graph.Eval([]float64{random.NormFloat64(), random.NormFloat64()}, nil)
		if got, want := values[sum], values[root]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9*(1+math.Abs(want)) {
			t.Fatalf("seed %d: the terms add up to %v, not %v", seed, got, want)
		}
		opened += min(1, len(terms)-1)
	}
	if opened < 100 {
		t.Errorf("only %d expressions were sums", opened)
	}
}

func TestAWalkVisitsOnlyItsPart(t *testing.T) {
	graph := &expr.Graph{}
	graph.Apply(expr.Exp, graph.Var(0))
	y := graph.Var(1)
	logarithm := graph.Apply(expr.Log, y)
	cancelled := graph.Apply(expr.Sub, logarithm, logarithm)
	walker := rewrite.NewWalker(graph)
	if nodes := walker.Nodes(cancelled); !slices.Equal(nodes, []expr.ID{y, logarithm, cancelled}) || walker.Visits != 3 || !slices.Equal(walker.Variables(nodes), []int{1}) {
		t.Errorf("%d visits give %v", walker.Visits, nodes)
	}
	if terms := walker.Terms(cancelled, func(expr.ID) bool { return true }); !slices.Equal(terms, []rewrite.Term{{Expr: logarithm}}) {
		t.Errorf("log(y) - log(y) has the terms %v, and so loses its domain", terms)
	}
	if terms := walker.Terms(cancelled, func(expr.ID) bool { return false }); !slices.Equal(terms, []rewrite.Term{{Expr: cancelled, Weight: 1}}) {
		t.Errorf("a closed sum has the terms %v", terms)
	}
}

package spatial

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// slicing wrongly cuts off all but the top of the first column's range.
type slicing struct{}

func (slicing) Separate(_ cuts.Round, sink nodelp.Sink) {
	sink.Add(relax.Inequality{Entries: []lp.Entry{{Column: 0, Value: 1}}, Within: interval.AtLeast(2.5)}, proof.Reason{Step: "slicing"})
}

func TestTheAuditNamesAPlantedFault(t *testing.T) {
	afterLP := func(fault propagate.Propagator) func(*plugins) {
		return func(p *plugins) { p.afterLP = []propagate.Propagator{fault} }
	}
	for want, plant := range map[string]func(*plugins){
		"": func(*plugins) {},
		"shaving": afterLP(func(_ propagate.Host, n *node.Node) {
			n.Tighten(n.Columns[0], interval.AtLeast(2.5), proof.Reason{Step: "shaving"})
		}),
		"emptying": afterLP(func(_ propagate.Host, n *node.Node) { n.Tighten(0, interval.Empty, proof.Reason{Step: "emptying"}) }),
		"boasting": afterLP(func(_ propagate.Host, n *node.Node) { n.Raise(-1, proof.Reason{Step: "boasting"}) }),
		"slicing": func(p *plugins) {
			p.cuts = []cuts.Family{func(*relax.System) (cuts.Separator, int64) { return slicing{}, 0 }}
		},
	} {
		request := requestFor(t, camel)
		audit := watch(&request, camelPoint...)
		// The witness matters only while no design is as good.
		request.LocalSolve = noLocalSolver
		request.NodeLimit = 30
		solveWith(t, request, reform.Classic, plant)
		if step, _, _ := strings.Cut(audit.Alarm(), ":"); step != want || audit.Checks() < 3 {
			t.Errorf("after %d checks the alarm is %q, not about %q", audit.Checks(), audit.Alarm(), want)
		}
	}
}

func TestAWitnessOutsideTheRangesIsNotFollowed(t *testing.T) {
	request := requestFor(t, camel)
	audit := watch(&request, camelPoint...)
	request.Ranges[0] = interval.AtLeast(1)
	if wantClosed(t, solve(t, request, reform.Classic), 1); audit.Checks() != 0 {
		t.Errorf("%d checks; the alarm is %q", audit.Checks(), audit.Alarm())
	}
}

// planted returns a random block with a point that meets its constraints, or false if the point is undefined.
func planted(random *rand.Rand) (*model.Block, []float64, bool) {
	count := 2 + random.IntN(4)
	block := &model.Block{Graph: &expr.Graph{}, Variables: modeltest.Variables(count)}
	x, all := make([]float64, count), make([]int, count)
	for i := range x {
		v := &block.Variables[i]
		switch random.IntN(6) {
		case 0, 1:
			v.Integer = true
		case 2:
			v.Values = []float64{-1.5, 0.3, 0.4, 2.75}
		case 3:
			v.Step = 0.25
		}
		x[i], all[i] = v.Nearest(-2+5*random.Float64()), i
	}
	block.Objective = modeltest.Expression(random, block.Graph, all, 4)
	for range random.IntN(4) {
		left := modeltest.Expression(random, block.Graph, all, 3)
		value := block.Graph.Eval(x, nil)[left]
		if math.IsNaN(value) {
			return nil, nil, false
		}
		block.Constraints = append(block.Constraints, model.Constraint{Left: left, Right: block.Graph.Const(value + 1e-9*(1+math.Abs(value)))})
	}
	return block, x, !math.IsNaN(block.Graph.Eval(x, nil)[block.Objective])
}

func TestTheAuditIsSilentOnRandomBlocks(t *testing.T) {
	checks := int64(0)
	for seed := range uint64(400) {
		block, x, ok := planted(rand.New(rand.NewPCG(seed, 1)))
		if !ok {
			continue
		}
		request := Request{Priced: model.Alone(block, 1), Tolerance: usual, Enough: math.Inf(1), NodeLimit: 60}
		request.LocalSolve = noLocalSolver
		audit := watch(&request, x...)
		if solve(t, request, styles[seed%2]); audit.Alarm() != "" {
			t.Errorf("seed %d: %s", seed, audit.Alarm())
		}
		checks += audit.Checks()
	}
	if checks < 2000 {
		t.Errorf("only %d checks were made", checks)
	}
}

func TestARecorderHearsEveryKindOfStepAndChangesNone(t *testing.T) {
	signs, _, best := partition(16)
	shared, _ := plants(4)
	for _, c := range []struct {
		body    string
		witness []float64
		steps   []string
	}{
		{camel, camelPoint, []string{"reformulation", "FBBT", "cut", "LP bound", "reduced-cost fixing", "OBBT", "the cutoff's row", "split", "outcome"}},
		{signs, best, []string{"strong branching", "a sub-search"}},
		{shared, []float64{3, 3, 3, 3}, []string{"joint cut"}},
	} {
		request := requestFor(t, c.body)
		plain := solve(t, request, reform.Auto)
		var log *spatialtest.Log
		log, request.Recorder = spatialtest.NewLog(c.witness)
		if recorded := solve(t, request, reform.Auto); !reflect.DeepEqual(recorded, plain) {
			t.Errorf("the outcome is %+v with a recorder, and %+v without", recorded, plain)
		}
		wantSilent(t, &log.Audit)
		for _, step := range c.steps {
			if log.Count(step) == 0 {
				t.Errorf("the recorder heard nothing of %q", step)
			}
		}
	}
}

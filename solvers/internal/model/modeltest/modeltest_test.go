package modeltest

import (
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// watcher notes a failure, and lets the test go on.
type watcher struct {
	testing.TB
	failed bool
}

func (w *watcher) Fatalf(string, ...any) { w.failed = true }

func TestTheChecksCanFail(t *testing.T) {
	problem := func(limit float64) *model.Problem {
		graph := &expr.Graph{}
		size := graph.Apply(expr.Abs, Expression(rand.New(rand.NewPCG(1, 1)), graph, []int{0, 1}, 1))
		return &model.Problem{Blocks: []*model.Block{{
			Graph: graph, Variables: Variables(2), Objective: size, Required: []expr.ID{size},
			Constraints: []model.Constraint{{Left: graph.Var(0), Right: graph.Const(limit), Equal: true}},
		}}}
	}
	lonely := problem(1)
	lonely.Shared = []model.Shared{{Copies: []model.Copy{{}}}}
	sound, different, broken := &watcher{TB: t}, &watcher{TB: t}, &watcher{TB: t}
	Check(sound, problem(1))
	Agree(sound, problem(1), problem(1))
	Agree(different, problem(1), problem(1.001))
	if Check(broken, lonely); sound.failed || !different.failed || !broken.failed {
		t.Errorf("a sound problem fails: %v; another limit: %v; a group of one: %v", sound.failed, different.failed, broken.failed)
	}
}

package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Solve solves the problem. It returns an error only for settings that it cannot use;
// a limit or a cancelled ctx gives the best design so far and a valid bound.
func Solve(ctx context.Context, problem *Problem, settings Settings) (Result, error) {
	if err := settings.Check(); err != nil {
		return Result{}, err
	}
	if problem == nil || problem.model == nil {
		return Result{}, errors.New("no problem given: get one from Load or Parse")
	}
	settings = settings.withDefaults()
	if len(problem.model.Parts) > 0 {
		return solveWithParts(ctx, problem, settings)
	}
	if settings.Method == External {
		return solveExternal(ctx, problem, settings)
	}
	start := time.Now()
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, searchTime(settings.TimeLimit, len(problem.model.Blocks)))
		defer cancel()
	}
	witness, err := problem.newWitness(settings.Witness)
	if err != nil {
		return Result{}, err
	}
	j := newJob(ctx, problem, settings, start)
	j.witness = witness
	found := j.search()
	audit := j.auditOf(found)
	if math.IsInf(found.bound, 1) && emptyDomain(j.problem) == "" {
		found = j.secondLook(found)
	}
	j.monitor.finish(found)
	result := j.record(ctx, problem, found)
	result.Audit = audit
	result.Seconds = time.Since(start).Seconds()
	return result, nil
}

// searchTime is the part of a time limit that the search may use. The rest is for checking and
// printing the design, which takes a large family more than half a second.
func searchTime(limit time.Duration, blocks int) time.Duration {
	const recordPerBlock = 25 * time.Microsecond
	return max(limit/2, limit-time.Duration(blocks)*recordPerBlock)
}

// job is one solve. Inside it every problem minimises: a cost is the objective times the problem's sense.
type job struct {
	Settings
	problem   *model.Problem
	tolerance spatial.Tolerance
	run       *work.Run
	monitor   *monitor

	known   model.Design    // to start from, or nil
	enough  *float64        // a bound that ends the search, or nil
	witness *family.Witness // nil when the audit is off
}

// search runs the job's method.
func (j *job) search() finding {
	switch j.Method {
	case AllInOne:
		return j.allInOne()
	case Local:
		return j.multistart()
	}
	return j.decompose()
}

func (j *job) limits() lagrange.Limits {
	return lagrange.Limits{Tolerance: j.tolerance, Nodes: j.NodeLimit, Memory: j.MemoryLimit << 20, Enough: j.enough}
}

// another returns a job with the same settings and run for another problem, of whose progress nobody hears.
func (j *job) another(problem *model.Problem) *job {
	return &job{Settings: j.Settings, problem: problem, tolerance: j.tolerance, run: j.run}
}

// solvePlain solves another problem, one without parts, by the default method. The start may be nil or infeasible.
// The search ends early at a bound of enough, which may be +Inf.
func (j *job) solvePlain(problem *model.Problem, start model.Design, enough float64, tolerance spatial.Tolerance, nodeLimit int) finding {
	plain := j.another(problem)
	plain.Method, plain.tolerance, plain.NodeLimit = Decomposed, tolerance, nodeLimit
	if _, err := problem.Evaluate(start); err == nil {
		plain.known = start
	}
	if !math.IsInf(enough, 1) {
		plain.enough = &enough
	}
	return plain.decompose()
}

// newJob starts a solve that stops with ctx. The caller must finish its monitor.
func newJob(ctx context.Context, problem *Problem, settings Settings, start time.Time) *job {
	j := &job{
		Settings: settings, problem: problem.model, run: work.New(ctx, cmp.Or(settings.Threads, runtime.GOMAXPROCS(0))),
		tolerance: spatial.Tolerance{Relative: max(0, settings.Gap), Absolute: max(0, settings.AbsoluteGap)},
	}
	j.monitor = newMonitor(settings.Progress, j.run, problem.model.Sense(), start)
	return j
}

// finding is what a method found and proved, of a whole problem or of one component.
type finding struct {
	design           model.Design // nil for none
	cost             float64      // +Inf without a design
	bound, rootBound float64
	nodes            int
	ending           spatial.Ending
	cause            string // of the ending
	remark           string // for the user, whatever the ending

	checkpoints []lagrange.Checkpoint // of a component
	visits      []lagrange.Visit

	ascent      []Ascent // of the whole problem
	tree        []TreeNode
	localOptima []*float64
}

func nothingFound(ending spatial.Ending) finding {
	return finding{cost: math.Inf(1), bound: math.Inf(-1), rootBound: math.Inf(-1), ending: ending}
}

func (j *job) style() relax.Style {
	return map[string]relax.Style{"auto": relax.Auto, "logarithmic": relax.Logarithmic, "classic": relax.Classic}[j.Relaxation]
}

// closes reports whether a bound proves a cost optimal.
func (j *job) closes(cost, bound float64) bool {
	return !math.IsInf(cost, 0) && cost-bound <= max(j.tolerance.Relative*math.Abs(cost), j.tolerance.Absolute)
}

func (j *job) record(ctx context.Context, problem *Problem, found finding) Result {
	result := Result{
		Format: recordFormat, Message: found.cause, Blocks: []Block{},
		Nodes: int64(found.nodes), BlockSolves: j.run.BlockSolves.Load(), LPSolves: j.run.LPSolves.Load(),
		Ascent: found.ascent, Tree: found.tree, LocalOptima: found.localOptima,
	}
	sense := j.problem.Sense()
	if found.design != nil {
		described := make(chan []Block, 1) // meanwhile, since a large family takes as long to describe as to judge
		go func() { described <- problem.blocksOf(found.design) }()
		// The design is judged once more, as a whole and by code that does not search.
		objective, err := j.problem.Evaluate(found.design)
		if found.cost = sense * objective; err == nil {
			result.Objective, result.Blocks = finite(objective), <-described
		} else {
			found.cost, found.ending, result.Message = math.Inf(1), spatial.Unresolved, "the best design fails its final check: "+err.Error()
		}
	}
	// A design may use the feasibility tolerance, and so lie a hair below the bound.
	found.bound, found.rootBound = min(found.bound, found.cost), min(found.rootBound, found.cost)
	result.Bound, result.RootBound = finite(sense*found.bound), finite(sense*found.rootBound)
	result.Gap = relativeGap(found.cost, found.bound)
	switch {
	case j.closes(found.cost, found.bound):
		result.Status, result.Message = Optimal, ""
	case math.IsInf(found.bound, 1):
		result.Status, result.Message = Infeasible, cmp.Or(emptyDomain(j.problem), result.Message)
	case found.ending == spatial.Stopped && errors.Is(ctx.Err(), context.DeadlineExceeded):
		result.Status = TimeLimit
	case found.ending == spatial.Stopped:
		result.Status = Interrupted
	case found.ending == spatial.OutOfNodes:
		result.Status = NodeLimit
	case j.Method == Local && result.Objective != nil:
		result.Status = Feasible
	default:
		result.Status = Unresolved
		result.Message = cmp.Or(result.Message, "the gap cannot be closed within the precision of the numbers; allow a larger one")
	}
	if found.remark != "" && result.Objective != nil {
		result.Message = strings.TrimSuffix(found.remark+"; "+result.Message, "; ")
	}
	return result
}

// emptyDomain names a variable that can take no value, if there is one.
func emptyDomain(problem *model.Problem) string {
	for b, block := range problem.Blocks {
		for _, v := range block.Variables {
			if v.Range().IsEmpty() {
				return fmt.Sprintf("%s: %q can take no value from %g to %g", infeasibleAlone(b+1), v.Name, v.Lower, v.Upper)
			}
		}
	}
	return ""
}

func relativeGap(cost, bound float64) *float64 {
	if cost == bound && !math.IsInf(cost, 0) {
		return finite(0)
	}
	return finite((cost - bound) / math.Abs(cost))
}

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	if x == 0 {
		x = 0 // no minus sign on zero
	}
	return &x
}

package spatial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// plants shares a demand among plants with economies of scale and rising running costs. Each plant's cost is convex only as a whole.
func plants(count int) (body string, optimum float64) {
	var variables, costs, outputs []string
	for i := range count {
		variables = append(variables, fmt.Sprintf("x%d = [1, 9]", i))
		costs, outputs = append(costs, fmt.Sprintf("4*x%[1]d^0.6 + 0.5*x%[1]d^2", i)), append(outputs, fmt.Sprintf("x%d", i))
	}
	body = fmt.Sprintf("variables = {%s}\nminimize = '%s'\nconstraints = {demand = '%s == %d'}",
		strings.Join(variables, ", "), strings.Join(costs, " + "), strings.Join(outputs, " + "), 3*count)
	return body, float64(count) * (4*math.Pow(3, 0.6) + 4.5)
}

func TestJointCutsSpareTheSplitsOfASumThatIsConvexAsAWhole(t *testing.T) {
	body, optimum := plants(8)
	jointly := solve(t, requestFor(t, body), reform.Auto)
	apart := solveWith(t, requestFor(t, body), reform.Auto, func(p *plugins) { p.cuts = subSearchPlugins.cuts })
	wantClosed(t, jointly, optimum)
	wantClosed(t, apart, optimum)
	if 10*jointly.Nodes > apart.Nodes {
		t.Errorf("%d nodes with joint cuts, and %d without", jointly.Nodes, apart.Nodes)
	}
}

// curvesOfTwo is a block in x and y whose objective and constraint each add up several curves of either.
func curvesOfTwo(random *rand.Rand) string {
	curves := []string{"exp(%s/2)", "log(%s)", "%s^0.6", "%s^2", "%s^3/9", "1/%s", "log(1 + exp(2 - %s))", "abs(%s - 2)", "sqrt(4 - %s)", "sin(%s)", "1/(1 + %s)"}
	sum := func(terms int) (text string) {
		for range terms {
			text += fmt.Sprintf(" + %.2f*"+curves[random.IntN(len(curves))], random.NormFloat64(), []string{"x", "y"}[random.IntN(2)])
		}
		return text
	}
	return fmt.Sprintf("variables = {x = [0.2, 4], y = [0.5, 3]}\nminimize = '%.2f*x*y%s'\nconstraints = {c = '0%s <= 1'}", random.NormFloat64(), sum(7), sum(4))
}

// bestOfGrid returns the best strictly feasible point of a grid, or nil.
func bestOfGrid(request *Request) (best []float64, cost float64) {
	const steps = 60
	cost = math.Inf(1)
	for i := range (steps + 1) * (steps + 1) {
		x := make([]float64, 2)
		for v, step := range [...]int{i / (steps + 1), i % (steps + 1)} {
			within := request.Block.Variables[v].Range()
			x[v] = within.Clamp(within.Lo + within.Width()*float64(step)/steps)
		}
		if point, feasible := request.PointAt(x, request.Block.Graph.Eval(x, nil), 0); feasible && request.Cost(point) < cost {
			best, cost = x, request.Cost(point)
		}
	}
	return best, cost
}

func TestNoJointCutOrSlackLosesTheBestPointOfAGrid(t *testing.T) {
	for seed := range uint64(150) {
		request := requestFor(t, curvesOfTwo(rand.New(rand.NewPCG(seed, 5))))
		best, cost := bestOfGrid(&request)
		if best == nil {
			continue
		}
		// Without a local solver the cutoff falls slowly, and the witness matters far down the tree.
		request.LocalSolve = noLocalSolver
		audit := watch(&request, best...)
		if o := solve(t, request, reform.Auto); o.Bound > cost+1e-12 || audit.Alarm() != "" {
			t.Errorf("seed %d: the bound is %v, a point costs %v, and the alarm is %q", seed, o.Bound, cost, audit.Alarm())
		}
	}
}

// confirmation asks for the bound that a known point suggests.
func confirmation(t testing.TB, body string, x ...float64) Request {
	request := requestFor(t, body)
	point, feasible := request.PointAt(x, request.Block.Graph.Eval(x, nil), model.Tolerance)
	if !feasible {
		t.Fatalf("%v is not feasible", x)
	}
	request.Known, request.Enough = []model.Point{point}, request.Cost(point)-2e-4*math.Abs(request.Cost(point))
	return request
}

func TestAConfirmationFindsTheBetterWell(t *testing.T) {
	// On the circle, the cost has a well at (1, 0) and a deeper one at (-1, 0).
	request := confirmation(t, "variables = {x = [-2, 2], y = [-2, 2]}\nminimize = '3*y^2 + 0.1*x - 1'\nconstraints = {c = 'x^2 + y^2 == 1'}", 1, 0)
	if o := solve(t, request, reform.Auto); o.Ending != bnb.Closed || o.Bound > -1.1 || o.Cost > -1.0999 || o.Nodes > 64 {
		t.Errorf("ending %d after %d nodes, with the bound %v and the cost %v", o.Ending, o.Nodes, o.Bound, o.Cost)
	}
}

func TestALongConfirmationStartsOverOnceAndKeepsItsBound(t *testing.T) {
	// The least of a concave cost is at any vertex with six ones and one half, and the secants see none of it.
	var variables, costs, names []string
	x := make([]float64, 12)
	for i := range x {
		variables, names = append(variables, fmt.Sprintf("x%02d = [0, 1]", i)), append(names, fmt.Sprintf("x%02d", i))
		costs, x[i] = append(costs, fmt.Sprintf("x%02d^2", i)), min(1, max(0, 6.5-float64(i)))
	}
	request := confirmation(t, fmt.Sprintf("variables = {%s}\nmaximize = '%s'\nconstraints = {c = '%s == 6.5'}",
		strings.Join(variables, ", "), strings.Join(costs, " + "), strings.Join(names, " + ")), x...)
	const optimum = -6.25
	last := math.Inf(-1)
	request.Report = func(o Outcome) {
		if o.Bound < last || o.Bound > optimum {
			t.Fatalf("the bound went from %v to %v", last, o.Bound)
		}
		last = o.Bound
	}
	solver := New(request.Block, request.Outputs, reform.Auto)
	if o := solver.Solve(work.New(t.Context(), 1), request); o.Ending != bnb.Closed || o.Bound < request.Enough || !solver.restarted {
		t.Errorf("ending %d after %d nodes with the bound %v; started over: %v", o.Ending, o.Nodes, o.Bound, solver.restarted)
	}
}

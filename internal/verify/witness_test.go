package verify

// Random steps are taken on a problem with a known feasible point, the witness.
// Whatever the checker accepts, all that it knows must stay true at that point.

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

const witnessed = `
[models.m]
minimize = "if(x <= y, x^2, exp(y)) + if(n >= 1, log(n), b)"
[models.m.variables]
x = [-3, 4]
y = [0, 3]
p = [0.25, 6]
u = [-inf, inf]
v = [0, inf]
w = [-inf, -0.5]
n = { bounds = [-3, 5], integer = true }
b = { binary = true }
s = { bounds = [-2, 3], step = 0.75 }
k = { values = [0.5, 2, -1, 3.25] }
[models.m.define]
doubtful = "(1e16 + 0.5 - 1e16)/4 + 0.625" # 0.75, in a wide enclosure
root = "y^doubtful + v^doubtful + x*x^3 + x^2*x^3 + p*log(p) + (x/p)*p"
[[blocks]]
model = "m"
`

// A walk is a run of random steps.
type walk struct {
	*checker
	random   *rand.Rand
	values   []span // by ID: encloses the term's value at the witness, and is empty if it has none
	lines    []string
	accepted map[string]int
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func (w *walk) plant(v *problem.Variable) span {
	for {
		x := w.quarter()
		if w.random.IntN(4) == 0 {
			x = pick(w.random, 0, v.Bounds.Lo, v.Bounds.Hi)
		}
		if r := v.Bounds.Meet(interval.Point(x)); isFinite(x) && !r.IsEmpty() && !roundInward(v.Term, r).IsEmpty() {
			return r
		}
	}
}

func (w *walk) quarter() float64 { return float64(w.random.IntN(33)-16) / 4 }

func (w *walk) value(t *term) span {
	for _, t := range w.terms.All[len(w.values):] {
		w.values = append(w.values, w.evaluate(t))
	}
	return w.values[t.ID]
}

func (w *walk) evaluate(t *term) span {
	of := func(t *term) span { return w.values[t.ID] }
	switch {
	case t.Op == problem.Var:
		return w.plant(t.Variable)
	case slices.ContainsFunc(neededOperands(t), func(t *term) bool { return of(t).IsEmpty() }):
		return interval.Empty
	case t.Op == problem.If && of(t.Operands[0]).Hi <= of(t.Operands[1]).Lo:
		return of(t.Operands[2])
	case t.Op == problem.If:
		return of(t.Operands[3])
	case t.Op == problem.Pow && t.Operands[1].Op == problem.Add && t.Operands[1].Constant && t.ID < len(w.problem.Terms.All):
		return of(t.Operands[0]).Pow(interval.Point(0.75)) // the doubtful exponent
	}
	return t.Enclose(of)
}

// name gives t a name without a step.
func (w *walk) name(t *term) string {
	w.names = append(w.names, t)
	return fmt.Sprintf("t%d", len(w.names))
}

// anyTerm prefers recent terms and variables.
func (w *walk) anyTerm() *term {
	all := w.terms.All
	return pick(w.random, pick(w.random, all[max(0, len(all)-6):]...), pick(w.random, all...), pick(w.random, w.problem.Variables...).Term)
}

func (w *walk) anyRow() string {
	if len(w.rows) == 0 || w.random.IntN(2) == 0 {
		return w.name(w.anyTerm())
	}
	return fmt.Sprintf("r%d", len(w.rows)-w.random.IntN(min(len(w.rows), 4)))
}

func (w *walk) apply(op problem.Op, a *term) *term {
	switch {
	case op == problem.Linear:
		n := 1 + w.random.IntN(2)
		return w.terms.Linear([]float64{w.quarter(), w.quarter()}[:n], []*term{a, w.anyTerm()}[:n])
	case op == problem.Pow && w.random.IntN(4) > 0:
		return w.terms.Make(op, a, w.terms.Number(pick(w.random, -2, -1, -0.5, 0, 0.3, 0.5, 1, 1.5, 2, 3, 4)))
	}
	return w.terms.Make(op, []*term{a, w.anyTerm()}[:op.Arity()]...)
}

func (w *walk) newTerm() *term {
	t := w.apply(problem.Linear+problem.Op(w.random.IntN(int(problem.If-problem.Linear))), w.anyTerm())
	if w.random.IntN(3) == 0 {
		return w.apply(pick(w.random, problem.LogAbs, problem.LogAbs, problem.Exp, problem.Softminus), t)
	}
	return t
}

// take takes a step, and goes on if it is rejected.
func (w *walk) take(fields ...any) (accepted bool) {
	line := strings.TrimSpace(fmt.Sprintln(fields...))
	defer func() {
		if cause := recover(); cause != nil {
			w.summed.take()
			if _, ok := cause.(rejection); !ok {
				panic(fmt.Sprint(line, ": ", cause))
			}
		}
	}()
	w.file.rest = line
	w.step()
	w.lines = append(w.lines, line)
	w.accepted[fields[0].(string)]++
	return true
}

func (w *walk) randomStep() {
	a, b := w.anyTerm(), w.anyTerm()
	switch w.random.IntN(12) {
	case 0, 1:
		w.take("sum", 1, w.name(w.newTerm()))
	case 2:
		w.take("sum", w.quarter(), w.anyRow(), w.name(a), w.name(a), w.quarter(), w.anyRow())
	case 3:
		w.take("narrow", w.anyRow(), w.name(a), w.name(w.newTerm()))
	case 4:
		w.take("plane", w.name(a), w.name(b), pick(w.random, "lo", "hi", "0.5"), pick(w.random, "lo", "hi", "-1"))
	case 5:
		w.take("expand", w.name(a), pick(w.random, "-", w.name(a)), w.name(b), pick(w.random, "-", w.name(b), w.anyRow()))
	case 6, 7:
		w.randomCurve(a)
	case 8:
		w.randomComparison()
	case 9:
		w.randomContraction()
	default:
		t := pick(w.random, a, w.newTerm())
		w.supposeTruth(t)
		w.take("narrow", w.name(t))
		w.take("range", w.name(t))
	}
}

func (w *walk) randomCurve(q *term) {
	fields := []any{"curve", w.name(q), w.quarter()}
	if a, b := operandsOf(q); q.Op == problem.Pow && b.Constant && w.random.IntN(2) == 0 {
		w.take("curve", w.name(a), w.quarter(), w.quarter(), w.name(q), "-", "at", pick(w.random, 0, w.quarter()))
		return
	}
	for range 1 + w.random.IntN(2) {
		argument, row := q, "-"
		if w.random.IntN(2) == 0 {
			argument = w.apply(problem.Linear, q)
			row = w.name(argument)
		}
		op := pick(w.random, problem.Exp, problem.Log, problem.LogAbs, problem.Sqrt, problem.Abs, problem.Ramp, problem.Softplus,
			problem.Softminus, problem.XLogX, problem.Sin, problem.Cos, problem.Pow, problem.Pow, problem.Pow)
		fields = append(fields, w.quarter(), w.name(w.apply(op, argument)), row)
	}
	// A touch at the witness makes the row tight there, so that a small error shows.
	near := min(max(w.value(q).Lo, -1e6), 1e6)
	fields = append(fields, "at", pick(w.random, near, w.quarter()))
	for at := near - 2*w.random.Float64(); w.random.IntN(2) == 0; at += w.random.Float64() {
		fields = append(fields, at, pick(w.random, near, w.quarter()))
	}
	w.take(fields...)
}

// randomComparison compares the sides of a supposed row in two variables and a constant.
func (w *walk) randomComparison() {
	a, b, one := w.problem.Variable(1, "p"), w.problem.Variable(1, pick(w.random, "w", "w", "y")), w.terms.Number(1)
	t := w.terms.Linear([]float64{w.quarter(), w.quarter()}, []*term{a, b})
	w.take("suppose", w.name(t), "<=", w.value(t).Hi)
	w.take("suppose", w.name(t), ">=", w.value(t).Lo)
	w.take("range", w.name(t))
	w.take("sum", 1, fmt.Sprint("r", len(w.rows)), w.name(t), w.name(t))
	if last := &w.rows[len(w.rows)-1]; w.random.IntN(2) == 0 {
		last.within = interval.AtMost(last.within.Hi)
	}
	r := fmt.Sprint("r", len(w.rows))
	for range 4 {
		var addends []*term
		for _, i := range w.random.Perm(3) {
			weight := pick(w.random, 0.5, 3, 1, 2, -2) * []float64{1, -1, 1}[i]
			addends = append(addends, w.terms.Linear([]float64{weight}, []*term{a, b, one}[i:i+1]))
		}
		two, other := w.name(w.terms.Make(problem.Add, addends[:2]...)), w.name(addends[2])
		w.take("compare", r, two, other)
		w.take("compare", r, other, two)
	}
}

// randomContraction supposes that two unbounded variables nearly solve two equations.
func (w *walk) randomContraction() {
	u, v := w.problem.Variable(1, "u"), w.problem.Variable(1, pick(w.random, "v", "w"))
	fields := []any{"contract"}
	for _, pair := range [][]*term{{u, v}, {v, u}} {
		t := w.terms.Linear([]float64{pick(w.random, 3., -3), w.quarter()}, pair)
		w.take("suppose", w.name(t), "<=", w.value(t).Hi)
		w.take("suppose", w.name(t), ">=", w.value(t).Lo-0.25)
		w.take("range", w.name(t))
		w.take("sum", 1, fmt.Sprint("r", len(w.rows)), w.name(t), w.name(t))
		fields = append(fields, w.name(pair[0]), fmt.Sprint("r", len(w.rows)))
	}
	w.take(fields...)
}

// supposeTruth bounds t near its value: by a supposition that holds, or by ending one that does not.
func (w *walk) supposeTruth(t *term) {
	value, slack := w.value(t), pick(w.random, 0, 0, 0.25, 2)
	relation, limit, opposite := "<=", value.Hi+slack, ">="
	if w.random.IntN(2) == 0 {
		relation, limit, opposite = ">=", value.Lo-slack, "<="
	}
	if value.Has(limit) || w.random.IntN(2) == 0 {
		w.take("suppose", w.name(t), relation, limit)
	} else if w.take("suppose", w.name(t), opposite, limit) {
		w.take("narrow", w.name(t), w.name(w.newTerm()), w.anyRow())
		w.contradictory = true // as any step could rightly find, since the witness is not here
		w.take("end")
	}
}

// falsehood returns something in the state that is false at the witness, or "".
func (w *walk) falsehood() string {
	if w.contradictory {
		return "the contradiction"
	}
	for id, f := range w.facts {
		t := w.terms.All[id]
		if value := w.value(t); f.defined && (!overlap(f.within, value) || f.marked && value == interval.Zero) {
			return fmt.Sprintf("%+v of %s, which is %v", f, w.describe(t), value)
		}
	}
	for i, r := range w.rows {
		sum := interval.Zero
		for _, a := range r.addends {
			sum = sum.Add(a.coefficient.Mul(w.value(a.term)))
		}
		if !overlap(r.within, sum) {
			return fmt.Sprintf("r%d in %v, which is %v", i+1, r.within, sum)
		}
	}
	return ""
}

// overlap is false for NaN too.
func overlap(a, b span) bool { return max(a.Lo, b.Lo) <= min(a.Hi, b.Hi) }

func TestNoStepCutsOffAFeasiblePoint(t *testing.T) {
	p := read(t, witnessed)
	accepted := map[string]int{}
	for seed := range uint64(*walks) {
		w := &walk{checker: &checker{problem: p, terms: p.Terms.Clone()}, random: rand.New(rand.NewPCG(seed, 0)), accepted: accepted}
		w.start()
		for range 30 {
			w.randomStep()
			if wrong := w.falsehood(); wrong != "" {
				t.Fatalf("seed %d: %s is false after\n%s", seed, wrong, strings.Join(w.lines, "\n"))
			}
		}
	}
	t.Log(accepted)
	for _, step := range []string{"sum", "narrow", "plane", "expand", "curve", "compare", "contract", "range", "suppose", "end"} {
		if accepted[step] < *walks/20 {
			t.Errorf("only %d steps `%s` were accepted", accepted[step], step)
		}
	}
}

var walks = flag.Int("walks", 600, "the number of random walks")

package solvers

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var (
	platformsFirst = flag.Int("platforms.first", 0, "the seed of the first random problem with parts")
	platformsCount = flag.Int("platforms.count", 8, "the number of random problems with parts")
)

// randomFamily is a small problem with parts, in a form from which the test can write every platform as [shared].
type randomFamily struct {
	models   string // and the blocks and couplings
	shared   string
	parts    []Part
	maximize bool
}

// Each variable of a random family has one of these domains, and each block adds one of these terms for each
// of its variables V, whose target is T. They are convex or not, smooth or not, and some leave gaps.
var (
	randomDomains = []string{
		"[0.2, 4]", "[0.2, 4]", "[-2, 4]", "[0, inf]", "[-inf, inf]", "{ bounds = [-1, 4], integer = true }",
		"{ values = [0.4, 1, 1.7, 3.2] }", "{ bounds = [0.5, 4], step = 0.5 }",
	}
	randomTerms = []string{
		"(V - T)^2", "(V - T)^2", "abs(V - T)", "0.3*(V - T)^2 + 0.5*sin(3*V + T)", "min((V - T)^2, 0.2 + (V + T - 3)^2)",
		"sqrt(0.01 + abs(V - T)) + 0.1*V^2",
	}
	randomConstraints = []string{"", "", "x + y >= a", "abs(x - a) <= 0.9", "x*y <= 1 + b", "(y - b)^2 >= 0.25"}
	randomCouplings   = []string{"", "", "", "sum(x) <= 5", "sum(z) == 4", "sum(z^2) >= 9", "z[1] <= z[2] - 0.5"}
)

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

func newRandomFamily(random *rand.Rand) randomFamily {
	f := randomFamily{maximize: random.IntN(4) == 0}
	twoParts := random.IntN(2) == 0
	blocks := 3
	if !twoParts {
		blocks += random.IntN(2)
	}
	term := func(variable, target string) string {
		return strings.NewReplacer("V", variable, "T", target).Replace(pick(random, randomTerms))
	}
	goal := func(cost string) string {
		if f.maximize {
			return fmt.Sprintf("maximize = '1 - (%s)'\n", cost)
		}
		return fmt.Sprintf("minimize = '%s'\n", cost)
	}
	x, y := pick(random, randomDomains), pick(random, randomDomains)
	f.models = "[models.whole]\n" + goal(term("x", "a")+" + "+term("y", "b")+" + (z - 0.5*a)^2") +
		fmt.Sprintf("parameters = { a = 0, b = 0 }\nvariables = { x = %s, y = %s, z = [0, 3] }\n", x, y)
	if constraint := pick(random, randomConstraints); constraint != "" {
		f.models += fmt.Sprintf("constraints.c = '%s'\n", constraint)
	}
	f.models += "[models.plain]\n" + goal(term("x", "a")+" + (z - 0.3*b)^2") +
		fmt.Sprintf("parameters = { a = 0, b = 0 }\nvariables = { z = [0, 3], x = %s }\n", pick(random, []string{x, x, "[0.7, 2.6]"}))
	var all, withY []int
	for number := 1; number <= blocks; number++ {
		name := "plain"
		if all = append(all, number); number > 1 || random.IntN(3) > 0 {
			name, withY = "whole", append(withY, number)
		}
		f.models += fmt.Sprintf("[[blocks]]\nmodel = '%s'\nparameters = { a = %.2f, b = %.2f }\n", name, 3*random.Float64(), 3*random.Float64())
	}
	if coupling := pick(random, randomCouplings); coupling != "" {
		f.models += fmt.Sprintf("[coupling]\nc = '%s'\n", coupling)
	} else if random.IntN(3) == 0 {
		f.shared = "z = ['1,3']\n"
	}
	switch {
	case twoParts:
		f.parts = []Part{{Name: "p", Variables: []string{"x"}, Blocks: all}, {Name: "q", Variables: []string{"y"}, Blocks: withY}}
	case random.IntN(2) == 0:
		f.parts = []Part{{Name: "p", Variables: []string{"x", "y"}, Blocks: withY}}
	default:
		f.parts = []Part{{Name: "p", Variables: []string{"x"}, Blocks: all}}
	}
	for k := range f.parts {
		f.parts[k].Cost, f.parts[k].Most = pick(random, []float64{0, 0.05, 0.3, 1}), pick(random, []int{1, 2, 2, 9, 9, 9})
	}
	return f
}

func (f randomFamily) withParts() string {
	text := f.models + "[shared]\n" + f.shared + "[parts]\n"
	for _, part := range f.parts {
		text += fmt.Sprintf("%s = { variables = ['%s'], cost = %g, most = %d }\n", part.Name, strings.Join(part.Variables, "', '"), part.Cost, part.Most)
	}
	return text
}

// partitions lists all ways to put the numbers into at most that many groups.
func partitions(numbers []int, most int) [][][]int {
	if len(numbers) == 0 {
		return [][][]int{nil}
	}
	var all [][][]int
	last := numbers[len(numbers)-1]
	for _, groups := range partitions(numbers[:len(numbers)-1], most) {
		for g := range groups {
			joined := slices.Clone(groups)
			joined[g] = append(slices.Clone(groups[g]), last)
			all = append(all, joined)
		}
		if len(groups) < most {
			all = append(all, append(slices.Clone(groups), []int{last}))
		}
	}
	return all
}

// enclosure holds an optimal cost. Both ends are +Inf where there is no design.
type enclosure struct{ lower, upper float64 }

func (e *enclosure) lowerTo(other enclosure, extra float64) {
	e.lower, e.upper = min(e.lower, other.lower+extra), min(e.upper, other.upper+extra)
}

func enclosureOf(problem *Problem, result Result) enclosure {
	found := enclosure{costBound(problem, result), math.Inf(1)}
	if result.Objective != nil {
		found.upper = problem.model.Sense() * *result.Objective
	}
	return found
}

// enumerate solves every platform as a plain problem. It returns the optimum, and the front by the number of designs,
// and reports whether every platform was proved.
func (f randomFamily) enumerate(t *testing.T) (best enclosure, front []enclosure, proved bool) {
	const oracleNodes = 2000 // a platform that takes more has a wider enclosure, which still holds
	best, proved = enclosure{math.Inf(1), math.Inf(1)}, true
	front = slices.Repeat([]enclosure{best}, 1+len(f.parts)*len(f.parts[0].Blocks))
	var choose func(k int, shared string, designs int, cost float64)
	choose = func(k int, shared string, designs int, cost float64) {
		if k == len(f.parts) {
			plain := mustParse(t, f.models+"[shared]\n"+shared)
			result := mustSolve(t, plain, Settings{Threads: 1, NodeLimit: oracleNodes})
			found := enclosureOf(plain, result)
			proved = proved && result.Status.Proved()
			best.lowerTo(found, cost)
			for most := designs; most < len(front); most++ {
				front[most].lowerTo(found, 0)
			}
			return
		}
		for _, groups := range partitions(f.parts[k].Blocks, f.parts[k].Most) {
			lines := ""
			for _, variable := range f.parts[k].Variables {
				lines += variable + " = " + strings.ReplaceAll(fmt.Sprint(groups), " ", ", ") + "\n"
			}
			choose(k+1, shared+lines, designs+len(groups), cost+f.parts[k].Cost*float64(len(groups)))
		}
	}
	choose(0, f.shared, 0, 0)
	return best, front, proved
}

// requireOverlap fails unless two enclosures of one optimum have a point in common, feasibility tolerances aside.
func requireOverlap(t *testing.T, what string, found, oracle enclosure) {
	t.Helper()
	const slack = 2e-5
	if found.lower > oracle.upper+slack || oracle.lower > found.upper+slack {
		t.Errorf("%s: the optimum is said to be in %v, but enumeration puts it in %v", what, found, oracle)
	}
}

// auditPlatforms solves again with a design of some platform as the witness, which no cut and no node's bound may lose.
func auditPlatforms(t *testing.T, problem *Problem, settings Settings) {
	t.Helper()
	front := mustSolveFront(t, problem, Settings{NodeLimit: 1, Threads: 1})
	known := front.Points[len(front.Points)/2]
	if known.Objective == nil {
		return
	}
	settings.Witness = known.Blocks
	if audit := mustSolve(t, problem, settings).Audit; audit.Alarm != "" || audit.Checks == 0 {
		t.Errorf("after %d checks the audit says: %s", audit.Checks, audit.Alarm)
	}
}

func TestPlatformsAgreeWithEnumeration(t *testing.T) {
	const ampleNodes = 20000
	for seed := *platformsFirst; seed < *platformsFirst+*platformsCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			family := newRandomFamily(rand.New(rand.NewPCG(uint64(seed), 12)))
			problem := mustParse(t, family.withParts())
			defer func() {
				if t.Failed() {
					t.Log(family.withParts())
				}
			}()
			best, front, proved := family.enumerate(t)
			for _, settings := range []Settings{{NodeLimit: ampleNodes}, {NodeLimit: 1 + seed%5}, {NodeLimit: 30, Method: AllInOne}} {
				settings.Threads = 1
				result := mustSolve(t, problem, settings)
				requireOverlap(t, fmt.Sprint(settings.Method, " with ", settings.NodeLimit, " nodes"), enclosureOf(problem, result), best)
				if _, err := problem.Verify(result); err != nil && result.Objective != nil {
					t.Error(err)
				}
				if proved && settings.NodeLimit == ampleNodes && !result.Status.Proved() {
					t.Errorf("the solve ends as %s: %s", result.Status, result.Message)
				}
			}
			auditPlatforms(t, problem, Settings{NodeLimit: ampleNodes, Threads: 1})
			for _, nodes := range []int{ampleNodes, 1 + seed%7} {
				found := mustSolveFront(t, problem, Settings{NodeLimit: nodes, Threads: 1})
				for _, point := range found.Points {
					requireOverlap(t, fmt.Sprint(point.Designs, " designs with ", nodes, " nodes"), enclosureOf(problem, point.Result), front[point.Designs])
				}
				if nodes < ampleNodes || !proved {
					continue
				}
				if !found.Proved() {
					t.Errorf("the front is not proved")
				}
				last := enclosureOf(problem, found.Points[len(found.Points)-1].Result)
				requireOverlap(t, "any number of designs", enclosure{last.upper - 1e-4*math.Abs(min(last.upper, 1e9)), last.upper}, front[len(front)-1])
			}
		})
	}
}

func TestPlatformsAreTheSameOnAnyNumberOfThreads(t *testing.T) {
	problems := []*Problem{loadOrBuild(t, "../configs/problems/beams.toml")}
	for seed := range uint64(3) {
		problems = append(problems, mustParse(t, newRandomFamily(rand.New(rand.NewPCG(seed, 13))).withParts()))
	}
	for i, problem := range problems {
		var records [2]Front
		for k, threads := range []int{1, 4} {
			settings := Settings{Threads: threads, NodeLimit: 400}
			records[k] = mustSolveFront(t, problem, settings)
			records[k].Points = append(records[k].Points, FrontPoint{Result: mustSolve(t, problem, settings)})
			for p := range records[k].Points {
				records[k].Points[p].Seconds = 0
			}
		}
		if !reflect.DeepEqual(records[0], records[1]) {
			t.Errorf("problem %d has other records on 4 threads than on 1", i)
		}
	}
}

// mustSolveFront also checks what every front must keep.
func mustSolveFront(t *testing.T, problem *Problem, settings Settings) Front {
	t.Helper()
	front, err := SolveFront(t.Context(), problem, settings, 0)
	if err != nil {
		t.Fatal(err)
	}
	for i, point := range front.Points {
		if point.Designs != len(problem.Parts())+i || point.Platform.Designs() > point.Designs {
			t.Errorf("point %d is for %d designs, and has the platform %v", i, point.Designs, point.Platform)
		}
		if point.Objective != nil {
			if objective, err := problem.withoutPartCosts().Verify(point.Result); err != nil || objective != *point.Objective {
				t.Errorf("the design for %d has the value %v, not %v: %v", point.Designs, objective, *point.Objective, err)
			}
		}
	}
	return front
}

package solvers

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// ripples is one block that adds up that many independent pieces, or a block for each.
func ripples(count int, apart bool) string {
	const piece = "sin(5*x#)*cos(3*y#) + 0.1*x#*y# + 2"
	if apart {
		return fmt.Sprintf("[[blocks]]\nmodel = 'm'\ncount = %d\n[models.m]\nminimize = '%s'\nvariables = { x = [-2, 2], y = [-2, 2] }\n", count, strings.ReplaceAll(piece, "#", ""))
	}
	var sum []string
	text := "[[blocks]]\nmodel = 'm'\n[models.m]\n"
	for i := range count {
		sum = append(sum, strings.ReplaceAll(piece, "#", fmt.Sprint(i)))
		text += fmt.Sprintf("variables.x%d = [-2, 2]\nvariables.y%[1]d = [-2, 2]\n", i)
	}
	return text + "minimize = '" + strings.Join(sum, " + ") + "'\n"
}

// lattice is a knapsack that whole numbers cannot fill, with the first few variables fixed.
func lattice(fixed int) string {
	var sum, variables []string
	for i := range 12 {
		sum = append(sum, fmt.Sprintf("%v*n%d", math.Round(1e4*math.Sqrt(float64(2+i)))/1e3, i))
		variables = append(variables, fmt.Sprintf("n%d = { bounds = [%d, 3], integer = true }", i, map[bool]int{true: 3}[i < fixed]))
	}
	return "minimize 1 + abs(" + strings.Join(sum, " + ") + " - 777.7777); " + strings.Join(variables, "; ")
}

func TestFollowingTheAdviceOfEachKindOfObstacleShrinksTheGap(t *testing.T) {
	stack, err := os.ReadFile("testdata/stack-length.toml")
	if err != nil {
		t.Fatal(err)
	}
	const waves = "minimize 9 + sin(x*y) + cos(x + 2*y)*sin(3*x) + sin(y*y); y = [1, 2]; "
	gapOf := func(result Result) float64 {
		if result.Gap == nil {
			return math.Inf(1)
		}
		return *result.Gap
	}
	pinned := mustParse(t, string(stack))
	if pinned, err = pinned.Fix("t", 7); err != nil {
		t.Fatal(err)
	}
	for kind, c := range map[string]struct {
		before, after *Problem
		settings      Settings
		name          string
	}{
		"no_bound":    {loadOrBuild(t, "minimize 5 + (x*y - 1)^2 - x*sin(y)/(1 + x*x*y*y); x = [0, inf]; y = [0, 2]"), loadOrBuild(t, "minimize 5 + (x*y - 1)^2 - x*sin(y)/(1 + x*x*y*y); x = [0, 20]; y = [0, 2]"), Settings{NodeLimit: 200}, "x"},
		"wide_range":  {loadOrBuild(t, waves+"x = [0, 3000]"), loadOrBuild(t, waves+"x = [0, 3]"), Settings{NodeLimit: 40}, "x"},
		"choices":     {loadOrBuild(t, lattice(0)), loadOrBuild(t, lattice(9)), Settings{NodeLimit: 60}, "n"},
		"large_block": {mustParse(t, ripples(12, false)), mustParse(t, ripples(12, true)), Settings{NodeLimit: 60}, "block 1"},
		"link":        {mustParse(t, string(stack)), pinned, Settings{NodeLimit: 2, Search: "divided"}, "t["},
	} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			before, after := mustSolve(t, c.before, c.settings), mustSolve(t, c.after, c.settings)
			if len(before.Obstacles) == 0 || before.Obstacles[0].Kind != kind || !strings.Contains(before.Obstacles[0].Name, c.name) || len(before.Obstacles[0].Blocks) == 0 {
				t.Fatalf("it is %s, with the obstacles %+v", before.Status, before.Obstacles)
			}
			if !(gapOf(after) < 0.75*gapOf(before)) || after.Status.Proved() && after.Obstacles != nil {
				t.Errorf("the gap goes from %v to %v", gapOf(before), gapOf(after))
			}
		})
	}
}

func TestThePaceOfAGap(t *testing.T) {
	answer := func(root, bound float64, nodes int) (a driver.Answer) {
		a.Cost, a.RootBound, a.Bound, a.Nodes = 100, root, bound, nodes
		return a
	}
	timed := answer(0, 99, 50)
	timed.Stop, timed.Elapsed, timed.Halfway = context.DeadlineExceeded, 8*time.Second, driver.Progress{Elapsed: 4 * time.Second, Cost: 100, Bound: 90}
	for want, a := range map[string]driver.Answer{
		"":                                  answer(90, 90, 1),
		"the gap stayed at 10 % in 9 nodes": answer(90, 90, 9),
		"the gap fell from 10 % to 9 % in 9 nodes; at that pace, a proof is out of reach":                    answer(90, 91, 9),
		"the gap fell from 10 % to 1 % in the last 4 s; at that pace, a proof takes roughly 4 times as long": timed,
	} {
		if got := closing(a, 1e-4); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

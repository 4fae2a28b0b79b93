package ipm

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

// chain is one block of n variables, whose neighbours have a product of at least 4, under one row that holds them all.
// For an even n, the least sum of squares is 4n.
func chain(n int) string {
	var squares, names []string
	var variables, rows strings.Builder
	for i := range n {
		squares, names = append(squares, fmt.Sprintf("x%d^2", i)), append(names, fmt.Sprint("x", i))
		fmt.Fprintf(&variables, "x%d = [0, %d]\n", i, 10+i%7)
		fmt.Fprintf(&rows, "c%d = 'x%d*x%d >= 4'\n", i, i, (i+1)%n)
	}
	return oneBlock(fmt.Sprintf("minimize = '%s'\n[models.a.variables]\n%s[models.a.constraints]\n%sall = '%s <= %d'",
		strings.Join(squares, "+"), &variables, &rows, strings.Join(names, "+"), 3*n))
}

func TestEffortGrowsInProportionToASparseBlock(t *testing.T) {
	small, large := solved(t, taskOf(t, chain(600))), solved(t, taskOf(t, chain(6000)))
	wantNear(t, "the small cost", small.Cost, 4*600, 1e-6)
	wantNear(t, "the large cost", large.Cost, 4*6000, 1e-6)
	if large.Effort > 20*small.Effort {
		t.Errorf("ten times the variables take an effort of %d against %d", large.Effort, small.Effort)
	}
}

func TestALimitEndsASolveWithinAnIteration(t *testing.T) {
	task := taskOf(t, chain(600))
	whole := solved(t, task).Effort
	task.EffortLimit = whole / 4
	if effort := solved(t, task).Effort; effort > whole/2 {
		t.Errorf("with a limit of %d, the solve spent %d", task.EffortLimit, effort)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	task.EffortLimit = 0
	if result, _ := Solve(work.New(ctx, 1), task); result.Effort > whole/20 {
		t.Errorf("a stopped run spent %d of %d", result.Effort, whole)
	}
}

// pairs is a family in which each block shares a with one neighbour and b with the other. All are 1 at the optimum.
func pairs(blocks int) string {
	var first, second []string
	for b := 1; b < blocks; b += 2 {
		first, second = append(first, fmt.Sprintf("'%d-%d'", b, b+1)), append(second, fmt.Sprintf("'%d,%d'", b+1, (b+1)%blocks+1))
	}
	return fmt.Sprintf(`
		[models.a]
		minimize = "a + b + x"
		variables = { a = [0.1, 30], b = [0.2, 50], x = [0, inf] }
		constraints = { volume = "a*b*x >= 1" }
		[[blocks]]
		model = "a"
		count = %d
		[shared]
		a = [%s]
		b = [%s]`, blocks, strings.Join(first, ","), strings.Join(second, ","))
}

func TestThousandsOfSharedVariablesGiveOneResultOnAnyThreads(t *testing.T) {
	const blocks = 5000
	task := taskOf(t, pairs(blocks))
	alone := solved(t, task)
	wantNear(t, "the cost", alone.Cost, 3*blocks, 1e-7)
	for b, slopes := range alone.Slopes {
		if math.Abs(slopes[0])+math.Abs(slopes[1]) > 1e-5 {
			t.Fatalf("block %d has the slopes %v at an optimum that suits it", b, slopes)
		}
	}
	if together, _ := Solve(work.New(t.Context(), 4), task); !reflect.DeepEqual(alone, together) {
		t.Errorf("four threads end at %v with an effort of %d, and one at %v with %d", together.Cost, together.Effort, alone.Cost, alone.Effort)
	}
}

func TestMemoryGrowsWithTheTermsOfManyCouplings(t *testing.T) {
	const blocks, couplings = 20, 150
	text := fmt.Sprintf("[models.a]\nminimize = '(x - 2)^2 + (y - 2)^2'\nvariables = { x = [0, 5], y = [0, 5] }\n[[blocks]]\nmodel = 'a'\ncount = %d\n[coupling]\n", blocks)
	for c := range couplings { // tangents of the unit circle, one of them at the optimum
		angle := math.Pi / 2 * float64(c) / couplings
		text += fmt.Sprintf("c%d = 'sum(%v*x + %v*y) <= %d'\n", c, math.Cos(angle), math.Sin(angle), blocks)
	}
	task := taskOf(t, text)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := solved(t, task)
	runtime.ReadMemStats(&after)
	wantNear(t, "the cost", result.Cost, blocks*(9-4*math.Sqrt2), 1e-6)
	if perTerm := (after.TotalAlloc - before.TotalAlloc) / (blocks * couplings); perTerm > 3000 {
		t.Errorf("each term takes %d bytes", perTerm)
	}
}

func TestManyBlocksEndWhereAFewDoInLessMemory(t *testing.T) {
	perBlock := func(blocks int) (cost float64, bytes uint64) {
		task := taskOf(t, pairs(blocks))
		var before, after runtime.MemStats
		runtime.GC() // twice, which empties the pool of blocks
		runtime.GC()
		runtime.ReadMemStats(&before)
		result := solved(t, task)
		runtime.ReadMemStats(&after)
		return result.Cost / float64(blocks), (after.TotalAlloc - before.TotalAlloc) / uint64(blocks)
	}
	fewCost, fewBytes := perBlock(manyBlocks - 2)
	manyCost, manyBytes := perBlock(manyBlocks)
	if wantNear(t, "the cost of a block", manyCost, fewCost, 1e-12); manyBytes >= fewBytes {
		t.Errorf("each of many blocks takes %d bytes, and each of fewer %d", manyBytes, fewBytes)
	}
}

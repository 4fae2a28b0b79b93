package expr

import (
	"math"
	"slices"
	"testing"
)

func TestOperationsHaveTheirValuesAndDomains(t *testing.T) {
	undefined := math.NaN()
	for _, c := range []struct {
		op         Op
		a, b, want float64
	}{
		{Neg, 2, 0, -2}, {Exp, 1, 0, math.E}, {Exp, 710, 0, undefined}, {Log, math.E, 0, 1}, {Log, 0, 0, undefined},
		{Sqrt, 9, 0, 3}, {Sqrt, -1e-300, 0, undefined}, {Abs, -2, 0, 2}, {Floor, -0.5, 0, -1},
		{Sin, math.Pi / 6, 0, 0.5}, {Cos, math.Pi / 3, 0, 0.5}, {Tan, math.Pi / 4, 0, 1},
		{Asin, 0.5, 0, math.Pi / 6}, {Asin, 1.5, 0, undefined}, {Acos, 0.5, 0, math.Pi / 3}, {Atan, 1, 0, math.Pi / 4},
		{Sinh, math.Ln2, 0, 0.75}, {Cosh, math.Ln2, 0, 1.25}, {Tanh, math.Ln2, 0, 0.6},
		{Add, 2, 3, 5}, {Sub, 2, 3, -1}, {Mul, 2, 3, 6}, {Mul, 1e200, 1e200, undefined}, {Div, 3, 2, 1.5}, {Div, 0, 0, undefined}, {Div, 1, 0, undefined},
		{Pow, -2, 3, -8}, {Pow, -3, 2, 9}, {Pow, 0, 0, 1}, {Pow, 0, -1, undefined}, {Pow, -8, 1.0 / 3, undefined},
		{Pow, undefined, 0, undefined}, {Pow, 1, undefined, undefined}, {Min, 2, 3, 2}, {Max, 2, 3, 3}, {Max, 2, undefined, undefined},
	} {
		if got := c.op.Of(c.a, c.b); math.IsNaN(got) != math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-15 {
			t.Errorf("operation %d of %v and %v is %v, not %v", c.op, c.a, c.b, got, c.want)
		}
	}
}

func TestOnlyTheSideTakenCounts(t *testing.T) {
	var g Graph
	x, zero := g.Var(0), g.Const(0)
	choice := g.Apply(If, g.Apply(Sqrt, g.Var(1)), x, g.Apply(Log, x), zero)
	for at, want := range map[[2]float64]float64{{1, 1}: 0, {math.E, 0}: 1, {-1, 0}: 0, {0, 0}: math.NaN(), {1, -1}: math.NaN()} {
		if got := g.Eval(at[:], nil)[choice]; got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("at %v it is %v, not %v", at, got, want)
		}
	}
}

func TestOnlyDefinedConstantsAreFolded(t *testing.T) {
	var g Graph
	x, zero, two := g.Var(0), g.Const(0), g.Const(2)
	if g.Apply(Add, two, two) != g.Const(4) || g.Apply(Neg, zero) != zero || g.Apply(If, zero, two, x, two) != x || g.Apply(If, two, zero, x, two) != two {
		t.Error("a constant is not folded")
	}
	for _, kept := range []ID{g.Apply(Div, two, zero), g.Apply(Div, x, x), g.Apply(Mul, zero, g.Apply(Log, x))} {
		if _, folded := g.Constant(kept); folded {
			t.Errorf("node %d has lost its domain", kept)
		}
	}
}

func TestEqualPartsAreOneNodeEvenAfterCompact(t *testing.T) {
	var g Graph
	square := g.Apply(Mul, g.Var(0), g.Var(0))
	unread := g.Apply(Exp, square)
	if g.Compact(); g.Apply(Mul, g.Var(0), g.Var(0)) != square || len(g.Nodes) != 3 {
		t.Errorf("the nodes are %v", g.Nodes)
	}
	if reached := g.Reachable(square); !slices.Equal(reached, []bool{true, true, false}) || !g.Reachable(unread)[0] {
		t.Errorf("the square reads %v", reached)
	}
	if same, id := g.WithVar(0); same != &g || id != 0 {
		t.Error("a variable that is read gives another graph")
	}
	if extended, id := g.WithVar(1); len(g.Nodes) != 3 || extended.Eval([]float64{2, 7}, nil)[id] != 7 {
		t.Error("a new variable changes the graph, or has the wrong value")
	}
}

func TestImportSubstitutesAndLeavesItsSourceAlone(t *testing.T) {
	var from, into Graph
	root := from.Apply(Sub, from.Apply(Mul, from.Var(0), from.Const(3)), from.Var(1))
	before := slices.Clone(from.Nodes)
	replacements := []ID{into.Const(2), into.Apply(Sqrt, into.Var(0))}
	copies := into.Import(&from, func(index int) ID { return replacements[index] })
	if got := into.Eval([]float64{16}, nil)[copies[root]]; got != 2 || !slices.Equal(from.Nodes, before) {
		t.Errorf("2*3 - sqrt(16) is %v, and the source %v", got, from.Nodes)
	}
}

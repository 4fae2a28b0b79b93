package autodiff

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

const variables = 3

func randomNode(t *Tape, random *rand.Rand, depth int) ID {
	switch {
	case depth == 0 && random.IntN(4) == 0:
		return t.Const(float64(1+random.IntN(6)) / 2)
	case depth == 0:
		return t.Var(random.IntN(variables), float64(1+random.IntN(2)))
	case random.IntN(4) == 0:
		addends := make([]Addend, 1+random.IntN(3))
		for i := range addends {
			addends[i] = Addend{randomNode(t, random, depth-1), float64(random.IntN(5) - 2)}
		}
		return t.Sum(float64(random.IntN(3)), addends...)
	}
	op := expr.Neg + expr.Op(random.IntN(int(expr.Mod-expr.Neg+1))) // the operations after it take a fixed count of digits
	if op == expr.If {
		op = expr.Mul
	}
	return t.Apply(op, randomNode(t, random, depth-1), randomNode(t, random, random.IntN(depth)))
}

// differences returns the gradient and then the Hessian's upper triangle.
func differences(f func([]float64) float64, x []float64, step float64) []float64 {
	settings := &fd.Settings{Formula: fd.Central, Step: step}
	numbers, hessian := fd.Gradient(nil, f, x, settings), mat.NewSymDense(variables, nil)
	fd.Hessian(hessian, f, x, settings)
	return append(numbers, hessian.RawSymmetric().Data...)
}

func agree(a, b []float64, tolerance float64) bool {
	for i := range a {
		if !(math.Abs(a[i]-b[i]) <= tolerance*(1+math.Abs(a[i]))) {
			return false
		}
	}
	return true
}

// addHessian adds up the upper triangle, and checks that the pattern announced each term.
func addHessian(t *testing.T, tape *Tape, matrix []float64) {
	announced := map[[2]ID]bool{}
	tape.HessianPattern(func(a, b ID) { announced[[2]ID{a, b}] = true })
	tape.Hessian(func(a, b ID, factor float64) {
		if !announced[[2]ID{a, b}] {
			t.Errorf("the pattern lacks the term of nodes %d and %d", a, b)
		}
		rows, left := tape.Gradient(a)
		columns, right := tape.Gradient(b)
		for i, row := range rows {
			for j, column := range columns {
				if column >= row {
					matrix[row*variables+column] += factor * left[i] * right[j]
				}
			}
		}
	})
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	var tape Tape
	compared := 0
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 1))
		tape.Reset()
		root, x := randomNode(&tape, random, 1+random.IntN(3)), []float64{0.3 + random.Float64(), 0.3 + 2*random.Float64(), 3*random.Float64() - 1}
		f := func(x []float64) float64 {
			tape.Eval(x)
			return tape.Value(root)
		}
		want := differences(f, x, 1e-4)
		if !agree(want, differences(f, x, 3e-4), 1e-5) { // undefined, or too near a kink or a pole
			continue
		}
		f(x)
		tape.Differentiate()
		got := make([]float64, variables+variables*variables)
		indices, slopes := tape.Gradient(root)
		for i, v := range indices {
			got[v] = slopes[i]
		}
		tape.Weigh(root, 1)
		addHessian(t, &tape, got[variables:])
		if math.IsNaN(mat.Sum(mat.NewVecDense(len(got), got))) { // an infinite slope times zero, as in sqrt(x - x)
			continue
		}
		if compared++; !agree(want, got, 1e-4) {
			t.Errorf("seed %d: the derivatives are\n%v, and the differences\n%v", seed, got, want)
		}
	}
	if compared < 2000 {
		t.Errorf("only %d expressions were compared", compared)
	}
}

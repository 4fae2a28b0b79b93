package ldl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// randomSystem returns outer products whose sum, with a diagonal of both signs, is well conditioned.
func randomSystem(random *rand.Rand, order int) (vectors []Vector, diagonal []float64) {
	for range order {
		var v Vector
		for _, index := range random.Perm(order)[:min(order, 1+random.IntN(4)*random.IntN(3))] {
			v.Indices, v.Values = append(v.Indices, int32(index)), append(v.Values, 0.3*random.NormFloat64())
		}
		slices.Sort(v.Indices)
		vectors, diagonal = append(vectors, v), append(diagonal, float64(20*random.IntN(2)-10))
	}
	return vectors, diagonal
}

func TestSolvesAndCountsAsTheEigenvaluesSay(t *testing.T) {
	const shift = 0.5
	var m Matrix
	var pattern Pattern
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		order := 1 + random.IntN(60)
		vectors, diagonal := randomSystem(random, order)
		kept, shifted := random.IntN(min(order, 5)), random.IntN(order)
		keptFrom := order - kept
		if m.Dense(order, keptFrom); seed%4 != 0 {
			keptFrom = random.IntN(keptFrom + 1)
			pattern.Reset(order)
			for _, v := range vectors {
				pattern.AddOuter(v.Indices, v.Indices)
			}
			if !m.Sparse(&pattern, keptFrom, keptFrom+kept) {
				t.Fatal("a small matrix was refused")
			}
		}
		m.Clear()
		whole, want := mat.NewSymDense(order, nil), mat.NewVecDense(order, nil)
		for i, v := range vectors {
			m.AddOuter(v, v, 1)
			m.Add(i, i, diagonal[i])
			full := mat.NewVecDense(order, nil)
			for k, index := range v.Indices {
				full.SetVec(int(index), v.Values[k])
			}
			whole.SymRankOne(whole, 1, full)
			whole.SetSym(i, i, whole.At(i, i)+diagonal[i])
			if want.SetVec(i, random.NormFloat64()); i < shifted {
				whole.SetSym(i, i, whole.At(i, i)+shift)
			}
		}
		var product mat.VecDense
		product.MulVec(whole, want)
		side, negative := product.RawVector().Data, m.Factor(shift, shifted)

		var border Matrix
		border.Dense(kept, kept)
		m.Schur(border.Add)
		negative += border.Factor(0, 0)
		m.Forward(side)
		border.Forward(side[keptFrom : keptFrom+kept])
		border.Backward(side[keptFrom : keptFrom+kept])
		m.Backward(side)
		for i, got := range side {
			if !(math.Abs(got-want.AtVec(i)) < 1e-9) {
				t.Fatalf("seed %d: entry %d of the solution is %g, want %g", seed, i, got, want.AtVec(i))
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(whole, false)
		if below, _ := slices.BinarySearch(eigen.Values(nil), 0); below != negative {
			t.Fatalf("seed %d: %d negative pivots, and %d negative eigenvalues", seed, negative, below)
		}
	}
}

func TestALargeSchurComplementIsNotStored(t *testing.T) {
	const pivots, kept = 2, 300
	random, all := rand.New(rand.NewPCG(1, 1)), make([]int32, pivots+kept)
	for i := range all {
		all[i] = int32(i)
	}
	var pattern Pattern
	pattern.Reset(len(all))
	pattern.AddOuter(all[:pivots], all)
	pattern.AddOuter(all[5:6], all[9:10])
	var sparse, dense Matrix
	if dense.Dense(len(all), pivots); !sparse.Sparse(&pattern, pivots, len(all)) {
		t.Fatal("a small matrix was refused")
	}
	add := func(i, j int, value float64) {
		sparse.Add(i, j, value)
		dense.Add(i, j, value)
	}
	add(5, 9, 7)
	for j := range all {
		add(j, j, 3)
		for i := range min(j, pivots) {
			add(i, j, random.Float64())
		}
	}
	if got, want := sparse.Factor(0, 0), dense.Factor(0, 0); got != want || len(sparse.lower) > 3*len(all) {
		t.Errorf("%d negative pivots, want %d; the factor has %d entries", got, want, len(sparse.lower))
	}
	var difference Matrix
	difference.Dense(kept, kept)
	sparse.Schur(difference.Add)
	sparse.Updates(func(v Vector, factor float64) { difference.AddOuter(v, v, factor) })
	dense.Schur(func(i, j int, value float64) { difference.Add(i, j, -value) })
	if most := max(slices.Max(difference.values), -slices.Min(difference.values)); !(most < 1e-12) {
		t.Errorf("the complement is off by %g", most)
	}
}

// grid joins each point of a square to its neighbours, and all to index 0.
func grid(side int32) *Pattern {
	var pattern Pattern
	pattern.Reset(int(side*side + 1))
	for i := int32(1); i <= side*side; i++ {
		pattern.AddOuter([]int32{0}, []int32{i})
		if i%side != 0 {
			pattern.AddOuter([]int32{i}, []int32{i + 1})
		}
		if i+side <= side*side {
			pattern.AddOuter([]int32{i}, []int32{i + side})
		}
	}
	return &pattern
}

func TestTheOrderKeepsTheFactorSparse(t *testing.T) {
	const side = 100
	var m Matrix
	if !m.Sparse(grid(side), 0, 0) {
		t.Fatal("the grid was refused")
	}
	if banded := side * side * side; len(m.lower) > banded/3 {
		t.Errorf("the factor has %d entries, and a band has %d", len(m.lower), banded)
	}
}

func TestAZeroPivotOrAStopFailsTheFactorisation(t *testing.T) {
	var m Matrix
	m.Sparse(grid(10), 0, 0)
	m.Clear()
	if zero, shifted := m.Factor(0, 0), m.Factor(1, m.order); zero != Singular || shifted != 0 {
		t.Errorf("the zero matrix has %d negative pivots, and the identity %d", zero, shifted)
	}
	m.Stop = func() bool { return true }
	if m.Factor(1, m.order) != Singular || m.Sparse(grid(10), 0, 0) {
		t.Error("the work went on after the stop")
	}
}

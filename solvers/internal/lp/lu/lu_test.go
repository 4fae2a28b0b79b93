package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomMatrix has n unit columns and 3n random ones, some of which repeat another.
func randomMatrix(random *rand.Rand, n, longest int) *Matrix {
	m := new(Matrix)
	m.Clear()
	for column := range 4 * n {
		switch {
		case column < n:
			m.Entries = append(m.Entries, Entry{int32(column), 1})
		case random.IntN(10) == 0:
			m.Entries = append(m.Entries, m.Line(random.IntN(column))...)
		default:
			for _, row := range random.Perm(n)[:1+random.IntN(min(n, longest))] {
				m.Entries = append(m.Entries, Entry{int32(row), float64(1+random.IntN(3)) * float64(1-2*random.IntN(2))})
			}
		}
		m.EndLine()
	}
	return m
}

func solveColumn(f *Factors, v *Vector, column []Entry) {
	v.Clear()
	for _, e := range column {
		v.Add(f.SlotOfRow[e.Index], e.Value)
	}
	f.Solve(v, true)
}

// checkSolves multiplies the results of both solves by the matrix.
func checkSolves(t *testing.T, random *rand.Rand, f *Factors, m *Matrix, n int) {
	t.Helper()
	var v Vector
	v.Reset(n)
	column, residual, size := m.Line(random.IntN(m.Lines())), make([]float64, n), 1.0
	solveColumn(f, &v, column)
	for _, slot := range v.Nonzeros {
		size += math.Abs(v.Values[slot])
		for _, e := range m.Line(int(f.Columns[slot])) {
			residual[e.Index] += e.Value * v.Values[slot]
		}
	}
	for _, e := range column {
		residual[e.Index] -= e.Value
	}
	v.Clear()
	right := make([]float64, len(f.Columns))
	for slot, column := range f.Columns {
		if column != Dead && random.IntN(4) == 0 {
			right[slot] = random.NormFloat64()
			v.Add(int32(slot), right[slot])
		}
	}
	f.SolveTransposed(&v, false)
	for slot, column := range f.Columns {
		if column != Dead {
			for _, e := range m.Line(int(column)) {
				right[slot] -= e.Value * v.Values[f.SlotOfRow[e.Index]]
			}
			size += math.Abs(v.Values[slot])
		}
	}
	for _, miss := range slices.Concat(residual, right) {
		if !(math.Abs(miss) < 1e-9*size) {
			t.Fatalf("after %d updates a solve misses by %g", f.Updates(), miss)
		}
	}
}

func TestSolvesHoldThroughRepairsUpdatesAndUndoing(t *testing.T) {
	var f Factors
	var entering, leaving Vector
	updates := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 1 + random.IntN(140)
		m := randomMatrix(random, n, 2+random.IntN(8))
		var candidates []int32
		for _, column := range random.Perm(4 * n)[:random.IntN(2*n)] {
			candidates = append(candidates, int32(column))
		}
		f.Factor(m, n, candidates)
		entering.Reset(n)
		leaving.Reset(n)
		checkSolves(t, random, &f, m, n)
		mark, marked := f.Mark(), slices.Clone(f.Columns)
		for step := range 40 {
			column := random.IntN(m.Lines())
			solveColumn(&f, &entering, m.Line(column))
			slot := slices.MaxFunc(entering.Nonzeros, func(a, b int32) int {
				return int(math.Copysign(1, math.Abs(entering.Values[a])-math.Abs(entering.Values[b])))
			})
			leaving.Clear()
			leaving.Add(slot, 1)
			f.SolveTransposed(&leaving, true)
			f.Update(slot, int32(column), entering.Values[slot])
			updates++
			checkSolves(t, random, &f, m, n)
			if step == 10 {
				mark, marked = f.Mark(), slices.Clone(f.Columns)
			}
		}
		if !f.Undo(mark) || !slices.Equal(f.Columns, marked) {
			t.Fatalf("seed %d: the updates were not undone", seed)
		}
		checkSolves(t, random, &f, m, n)
		if f.Factor(m, n, candidates); f.Undo(mark) {
			t.Fatalf("seed %d: a mark outlived its factors", seed)
		}
	}
	if updates < 5000 {
		t.Errorf("only %d updates were made", updates)
	}
}

func TestIndependentCandidatesAreAllTaken(t *testing.T) {
	const n = 200
	m := new(Matrix)
	m.Clear()
	var candidates []int32
	for column := range int32(2 * n) {
		if m.Entries = append(m.Entries, Entry{column % n, 1}); column >= n {
			m.Entries = append(m.Entries, Entry{(column + 1) % n, 0.3}, Entry{(column + 7) % n, -0.4})
			candidates = append(candidates, column)
		}
		m.EndLine()
	}
	var f Factors
	f.Factor(m, n, candidates)
	if got := slices.Sorted(slices.Values(f.Columns)); !slices.Equal(got, candidates) {
		t.Errorf("a diagonally dominant matrix gave the basis %v", got)
	}
}

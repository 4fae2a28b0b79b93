package problem

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// Term is an expression. Within a Table, two terms are the same if they are the same pointer.
type Term struct {
	ID       int // its place in its Table, which is after those of its operands
	Op       Op
	Constant bool // it holds no variable and no If
	Whole    bool // its value is a whole number wherever it has one
	Operands []*Term
	Weights  []float64         // of a Linear, one for each operand
	Number   float64           // of a Number
	Variable *Variable         // of a Var
	Value    interval.Interval // of a constant: encloses its value if it has one, and may be empty if not
}

// Enclose encloses the values of t where each operand lies in its range, which is not empty.
// It knows nothing of a variable or an If.
func (t *Term) Enclose(rangeOf func(*Term) interval.Interval) interval.Interval {
	switch t.Op {
	case Number, Pi:
		return t.Value
	case Var, If:
		return interval.Entire
	case Linear:
		sum := interval.Zero
		for i, operand := range t.Operands {
			sum = sum.Add(interval.Point(t.Weights[i]).Mul(rangeOf(operand)))
		}
		return sum
	}
	first, last := t.Operands[0], t.Operands[len(t.Operands)-1]
	if t.Op == Mul && first == last {
		return rangeOf(first).Pow(interval.Point(2))
	}
	return t.Op.Apply(rangeOf(first), rangeOf(last))
}

// Table makes terms, and each only once.
type Table struct {
	All   []*Term // by ID
	known map[identity]*Term
}

// identity is what makes a term the same as another.
type identity struct {
	op   Op
	a, b uint64 // the bits of a number, or the IDs of up to two operands
	list string // the IDs and weights of a Linear or an If
}

func newTable() *Table { return &Table{known: map[identity]*Term{}} }

// Clone returns a table with the same terms, to which more can be added without changing this one.
func (tb *Table) Clone() *Table {
	return &Table{All: slices.Clone(tb.All), known: maps.Clone(tb.known)}
}

// Number returns the term `number x` for a finite x.
func (tb *Table) Number(x float64) *Term {
	if x == 0 {
		x = 0 // not −0
	}
	id := identity{op: Number, a: math.Float64bits(x)}
	if t := tb.known[id]; t != nil {
		return t
	}
	t := tb.add(&Term{Op: Number, Number: x, Value: interval.Decimal(x), Constant: true, Whole: x == math.Trunc(x)})
	tb.known[id] = t
	return t
}

// Make returns the term of an operation other than Number, Var and Linear, with op.Arity() operands.
func (tb *Table) Make(op Op, operands ...*Term) *Term {
	id := identity{op: op}
	switch len(operands) {
	case 1:
		id.a = uint64(operands[0].ID)
	case 2:
		id.a, id.b = uint64(operands[0].ID), uint64(operands[1].ID)
		if op == Mul && id.a > id.b {
			id.a, id.b = id.b, id.a
		}
	default:
		id.list = listOf(nil, operands)
	}
	return tb.compound(id, nil, operands)
}

// Linear returns the sum of one or more terms, each times its finite weight.
func (tb *Table) Linear(weights []float64, operands []*Term) *Term {
	return tb.compound(identity{op: Linear, list: listOf(weights, operands)}, weights, operands)
}

func listOf(weights []float64, operands []*Term) string {
	var list []byte
	for _, operand := range operands {
		list = binary.AppendUvarint(list, uint64(operand.ID))
	}
	for _, w := range weights {
		list = binary.LittleEndian.AppendUint64(list, math.Float64bits(w))
	}
	return string(binary.LittleEndian.AppendUint32(list, uint32(len(operands))))
}

func (tb *Table) compound(id identity, weights []float64, operands []*Term) *Term {
	if t := tb.known[id]; t != nil {
		return t
	}
	t := &Term{Op: id.op, Weights: slices.Clone(weights), Operands: slices.Clone(operands)}
	t.Whole = isWhole(t)
	t.Constant = t.Op != If && !slices.ContainsFunc(operands, func(o *Term) bool { return !o.Constant })
	if t.Constant {
		t.Value = constantValue(t)
	}
	tb.known[id] = t
	return tb.add(t)
}

func (tb *Table) add(t *Term) *Term {
	t.ID = len(tb.All)
	tb.All = append(tb.All, t)
	return t
}

func isWhole(t *Term) bool {
	switch t.Op {
	case Floor:
		return true
	case Neg, Add, Sub, Mul, Abs, Min, Max, Ramp, Linear:
		return !slices.ContainsFunc(t.Operands, func(o *Term) bool { return !o.Whole }) &&
			!slices.ContainsFunc(t.Weights, func(w float64) bool { return w != math.Trunc(w) })
	}
	return false
}

func constantValue(t *Term) interval.Interval {
	switch {
	case t.Op == Pi:
		return interval.Pi
	case slices.ContainsFunc(t.Operands, func(o *Term) bool { return o.Value.IsEmpty() }):
		return interval.Empty
	}
	return t.Enclose(func(o *Term) interval.Interval { return o.Value })
}

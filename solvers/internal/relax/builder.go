package relax

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Builder writes a System. It shares what is asked for twice, and keeps the box around every feasible point.
// The nodes that its methods take only name the new auxiliary variables, unless a column stands for its node.
type Builder struct {
	*System

	stopped    func() bool
	infeasible bool
	forms      map[string]int32 // by their exact coefficients
	key        []byte           // scratch, for forms
	applied    map[application]Term
	products   map[[2]Term]Term
	locked     []lockedTerm
}

// NewBuilder begins the system of a block with that many variables. Long steps poll stopped, and leave a weaker system once it is true.
func NewBuilder(variables int, stopped func() bool) *Builder {
	return &Builder{
		System: &System{
			Auxiliaries: append(make([]Auxiliary, 0, 64), Auxiliary{Column: -1}), Box: make(Box, 1, 64),
			Relations: make([]Relation, 0, 32), steps: make([]Cause, 0, 64), variableCount: variables,
		},
		stopped: stopped, forms: map[string]int32{}, applied: map[application]Term{}, products: map[[2]Term]Term{},
	}
}

// Refute notes that the block has been proved to have no feasible point.
func (b *Builder) Refute() { b.infeasible = true }

// Infeasible reports whether the block has been proved to have no feasible point.
func (b *Builder) Infeasible() bool { return b.infeasible }

// Form gives the sum an auxiliary variable. Sums with the same exact coefficients share one, and so share their range.
func (b *Builder) Form(a Affine, node expr.ID) Term {
	parts := Gather(slices.Clone(a.Parts))
	switch {
	case len(parts) == 0:
		return Constant(a.Offset)
	case len(parts) == 1 && !parts[0].Factor.Contains(0):
		return Term{parts[0].Aux, parts[0].Factor, a.Offset}
	}
	scale := interval.One
	if parts[0].Factor.Hi < 0 {
		scale = minusOne
	}
	exact, whole := true, true
	b.key = b.key[:0]
	for i := range parts {
		p := &parts[i]
		p.Factor = p.Factor.Mul(scale)
		exact = exact && p.Factor.IsPoint()
		whole = whole && exact && b.Auxiliaries[p.Aux].Integer && p.Factor.Lo == math.Trunc(p.Factor.Lo)
		b.key = binary.LittleEndian.AppendUint32(b.key, uint32(p.Aux))
		b.key = binary.LittleEndian.AppendUint64(b.key, math.Float64bits(p.Factor.Lo))
	}
	if q, known := b.forms[string(b.key)]; known && exact {
		return Term{q, scale, a.Offset}
	}
	q := int32(len(b.Auxiliaries))
	if exact {
		b.forms[string(b.key)] = q
	}
	b.Auxiliaries = append(b.Auxiliaries, Auxiliary{Column: -1, Integer: whole, Node: node, Parts: parts})
	b.Box = append(b.Box, RangeOf(parts, b.Box))
	b.steps = append(b.steps, Cause{ByForm, q})
	return Term{q, scale, a.Offset}
}

// Difference returns the term of x - y.
func (b *Builder) Difference(x, y Term, node expr.ID) Term {
	return b.Form(x.Affine().Plus(y.Affine(), minusOne), node)
}

// Column adds a column for a node's value or for its logarithm.
func (b *Builder) Column(node expr.ID, kind SourceKind, within interval.Interval) Term {
	if within.IsEmpty() {
		b.infeasible, within = true, interval.Entire
	}
	q := int32(len(b.Auxiliaries))
	b.Auxiliaries = append(b.Auxiliaries, Auxiliary{Column: int32(len(b.Columns)), Node: node, Source: Source{Kind: kind}})
	b.Columns = append(b.Columns, q)
	b.Box = append(b.Box, within)
	return Term{Aux: q, Scale: interval.One}
}

// VariableColumn adds the column of a variable of the block, which has that range.
func (b *Builder) VariableColumn(node expr.ID, v *model.Variable, within interval.Interval) Term {
	term := b.Column(node, NodeValue, within)
	if v.Discrete() {
		b.Auxiliaries[term.Aux].Integer, b.Auxiliaries[term.Aux].discrete = v.Integer, v
	}
	return term
}

// VariableLogarithm adds a column for the logarithm of the absolute value of a variable that is never zero.
func (b *Builder) VariableLogarithm(node expr.ID, within interval.Interval) Term {
	term := b.Column(node, NodeLogarithm, within)
	if !b.Box[term.Aux].Bounded() {
		b.openLogs = append(b.openLogs, term.Aux)
	}
	return term
}

// Relate adds a relation between existing terms. FBBT revises it, unless it is derived from others.
func (b *Builder) Relate(relation Relation) {
	if !relation.IsDerived() {
		b.steps = append(b.steps, Cause{ByRelation, int32(len(b.Relations))})
	}
	b.Relations = append(b.Relations, relation)
}

// Apply returns a term for the curve's value at x.
func (b *Builder) Apply(f curve.Curve, x Term, node expr.ID) Term {
	image := f.Image(x.Range(b.Box))
	if x.IsConstant() && !image.IsEmpty() && image.Bounded() {
		return Constant(image)
	}
	key := application{curve: f, x: x}
	if y, known := b.applied[key]; known && x.Exact() {
		return y
	}
	y := b.Column(node, CurveValue, image)
	b.Auxiliaries[y.Aux].Source.Relation = int32(len(b.Relations))
	b.Auxiliaries[y.Aux].neverZero = f == curve.Exp{} || f == curve.Power(-1)
	b.Relate(Relation{Kind: Curved, Curve: f, X: x, Y: y, Node: node, Role: Defining})
	b.applied[key] = y
	return y
}

// application is the key under which a curve of the same arguments is found again.
type application struct {
	curve curve.Curve
	x, z  Term // z of a perspective only
}

// Require keeps the term within the interval.
func (b *Builder) Require(t Term, within interval.Interval) {
	if within.IsEmpty() || !b.Restrict(b.Box, t, within) {
		b.infeasible = true
	}
}

// Perspective returns z*f(x/z), for a z that is not constant and a ratio that is known to lie in the range.
func (b *Builder) Perspective(f curve.Curve, x, z Term, ratio interval.Interval, id expr.ID) Term {
	if x.IsConstant() && f == curve.Power(2) && !x.Offset.Contains(0) {
		return b.Apply(curve.Power(-1), z, id).Times(x.Offset.Pow(2))
	}
	key := application{f, x, z}
	if y, known := b.applied[key]; known && x.Exact() && z.Exact() {
		return y
	}
	y := b.Column(id, CurveValue, interval.Entire)
	relation := Relation{Kind: Curved, Curve: f, X: x, Y: y, Z: z, Node: id, Role: Defining, ratio: ratio}
	b.Require(y, relation.perspectiveImage(b.Box))
	b.Auxiliaries[y.Aux].Source.Relation = int32(len(b.Relations))
	b.Relate(relation)
	b.applied[key] = y
	return y
}

// Product returns a column for x*z.
func (b *Builder) Product(x, z Term, node expr.ID) Term {
	if x.Aux > z.Aux {
		x, z = z, x
	}
	key := [2]Term{x, z}
	if y, known := b.products[key]; known && x.Exact() && z.Exact() {
		return y
	}
	y := b.Column(node, ProductValue, x.Range(b.Box).Mul(z.Range(b.Box)))
	b.Auxiliaries[y.Aux].Source.Relation = int32(len(b.Relations))
	b.Auxiliaries[y.Aux].neverZero = b.isNeverZero(&x) && b.isNeverZero(&z)
	b.Relate(Relation{Kind: Product, X: x, Z: z, Y: y, Node: node, Role: Defining})
	b.products[key] = y
	return y
}

// Quotient returns a column x for y/z, by the relation y = x*z and the demand that z is not zero.
func (b *Builder) Quotient(y, z Term, node expr.ID) Term {
	x := b.Column(node, QuotientValue, y.Range(b.Box).Div(z.Range(b.Box)))
	b.Auxiliaries[x.Aux].Source.Relation = int32(len(b.Relations))
	b.Relate(Relation{Kind: Product, X: x, Z: z, Y: y, Node: node})
	if b.RequireNonzero(z); z.Offset.IsZero() && !z.IsConstant() { // so that FBBT gives x its sign, though z's range ends at zero
		b.Auxiliaries[z.Aux].neverZero = true
	}
	return x
}

// RequireNonzero rules out the boxes in which the term can only be zero.
func (b *Builder) RequireNonzero(t Term) { b.nonzero = append(b.nonzero, t) }

// LowerCost notes that the first output stands for the least value that it can take, or for a negative sense the greatest.
// A Goal that prices it the other way then has no bound.
func (b *Builder) LowerCost(sense float64) { b.loweredSense = sense }

// buildSweeps is how often FBBT passes over a new system.
const buildSweeps = 30

// Propagate narrows the system's own box by FBBT, which may prove the block infeasible.
func (b *Builder) Propagate() {
	b.linkReaders()
	propagator := Propagator{Stop: b.stopped}
	b.infeasible = b.infeasible || !propagator.Run(b.System, b.Box, nil, math.Inf(1), buildSweeps)
	b.Effort += propagator.Effort
}

// Finish writes every auxiliary variable in columns, and returns the system.
func (b *Builder) Finish() *System {
	s := b.System
	inColumns := make([][]Part, len(s.Auxiliaries))
	for q := range s.Auxiliaries {
		aux := &s.Auxiliaries[q]
		if aux.Column >= 0 {
			inColumns[q] = []Part{{aux.Column, interval.One}}
		}
		for _, outer := range aux.Parts {
			for _, inner := range inColumns[outer.Aux] {
				inColumns[q] = append(inColumns[q], Part{inner.Aux, inner.Factor.Mul(outer.Factor)})
			}
		}
		inColumns[q] = Gather(inColumns[q])
		s.Effort += entryEffort * int64(1+len(inColumns[q]))
		aux.Entries = make([]lp.Entry, len(inColumns[q]))
		for i, p := range inColumns[q] {
			aux.Entries[i] = lp.Entry{Column: p.Aux, Value: p.Factor.Lo, Error: interval.AddUp(p.Factor.Hi, -p.Factor.Lo)}
		}
	}
	return s
}

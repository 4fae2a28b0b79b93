package script

// Step is a line of a certificate, or a supposition with its subproof. One step may stand in several places.
type Step struct {
	word    string // empty for a group, which is only its body
	fields  []field
	body    []*Step
	makeRow bool
	place   int // of its row, where it was last written
}

// field is a term, the row of a step, or else a number. A term without a Serial is the word that its Op spells.
type field struct {
	term   *Term
	step   *Step
	number float64
}

var (
	wordNone, wordAt        = field{term: &Term{Op: "-"}}, field{term: &Term{Op: "at"}}
	wordLo, wordHi          = field{term: &Term{Op: "lo"}}, field{term: &Term{Op: "hi"}}
	wordAtMost, wordAtLeast = field{term: &Term{Op: "<="}}, field{term: &Term{Op: ">="}}
)

// Row is the row that a step made, or the identity of a term. The zero value is no row.
type Row struct {
	term *Term
	step *Step
}

// Identity stands for a term's identity. As an item of Narrow it stands for the term's own operation.
func Identity(t *Term) Row { return Row{term: t} }

// None reports whether there is no row.
func (r Row) None() bool { return r == Row{} }

func (r Row) field() field {
	if r.None() {
		return wordNone
	}
	return field{term: r.term, step: r.step}
}

// Script is a list of steps, which its methods append to. They are named after the rules.
type Script struct{ steps []*Step }

// Include appends another script's steps, as they are now.
func (s *Script) Include(other *Script) { s.steps = append(s.steps, &Step{body: other.steps}) }

// Reserve returns a place in the script that Fill may give steps later.
func (s *Script) Reserve() *Step {
	s.steps = append(s.steps, &Step{})
	return s.steps[len(s.steps)-1]
}

// Fill puts a script's steps in a place that was reserved.
func (s *Step) Fill(with *Script) { s.body = with.steps }

func (s *Script) row(word string, fields ...field) Row {
	step := &Step{word: word, fields: fields, makeRow: true}
	s.steps = append(s.steps, step)
	return Row{step: step}
}

// Given is the row of a constraint of the problem.
func (s *Script) Given(left, right *Term) Row {
	return s.row("given", field{term: left}, field{term: right})
}

// Range is the row of a term's present range.
func (s *Script) Range(t *Term) Row { return s.row("range", field{term: t}) }

// Sum lists rows with their weights.
type Sum struct{ fields []field }

// Add adds a row with a weight.
func (s *Sum) Add(weight float64, row Row) {
	s.fields = append(s.fields, field{number: weight}, row.field())
}

// Cancel adds a row, if there is one, with the weight that cancels the term.
func (s *Sum) Cancel(t *Term, row Row) {
	if !row.None() {
		s.fields = append(s.fields, field{term: t}, row.field())
	}
}

// Append adds all of another sum.
func (s *Sum) Append(other Sum) { s.fields = append(s.fields, other.fields...) }

// Sum is the row of a sum.
func (s *Script) Sum(sum Sum) Row {
	if f := sum.fields; len(f) == 2 && f[0] == (field{number: 1}) && f[1].step != nil {
		return Row{step: f[1].step}
	}
	return s.row("sum", sum.fields...)
}

// Stated returns a row that a step has made, in the place of an identity. Narrow reads only such a row as a row.
func (s *Script) Stated(row Row) Row {
	if row.term == nil {
		return row
	}
	return s.row("sum", field{number: 1}, row.field())
}

// Narrow propagates ranges through each item that is not None.
func (s *Script) Narrow(items ...Row) {
	fields := make([]field, 0, len(items))
	for _, item := range items {
		if !item.None() {
			fields = append(fields, item.field())
		}
	}
	if len(fields) > 0 {
		s.steps = append(s.steps, &Step{word: "narrow", fields: fields})
	}
}

// Corner is where a plane touches a product, in one factor: at a number, or at the checker's own End of its range, -1 or +1.
type Corner struct {
	Factor *Term
	At     float64
	End    int
}

func (c Corner) field() field {
	switch c.End {
	case -1:
		return wordLo
	case 1:
		return wordHi
	}
	return field{number: c.At}
}

// Plane is the row of a plane beside a product.
func (s *Script) Plane(a, b Corner) Row {
	return s.row("plane", field{term: a.Factor}, field{term: b.Factor}, a.field(), b.field())
}

// Expand is the row of a product that is multiplied out. A factor whose row is None stays as it is.
func (s *Script) Expand(a *Term, ofA Row, b *Term, ofB Row) Row {
	return s.row("expand", field{term: a}, ofA.field(), field{term: b}, ofB.field())
}

// Summand is a weighted function, with the row that ties its operand to a curve's argument, or None if it is that.
type Summand struct {
	Weight float64
	Term   *Term
	Link   Row
}

// Curve is the row of a line below a sum of functions. The places are touches and breaks in turn.
func (s *Script) Curve(argument *Term, slope float64, summands []Summand, places []float64) Row {
	fields := append(make([]field, 0, 3+3*len(summands)+len(places)), field{term: argument}, field{number: slope})
	for _, summand := range summands {
		fields = append(fields, field{number: summand.Weight}, field{term: summand.Term}, summand.Link.field())
	}
	fields = append(fields, wordAt)
	for _, place := range places {
		fields = append(fields, field{number: place})
	}
	return s.row("curve", fields...)
}

// Compare is a row in logarithms.
func (s *Script) Compare(row Row, positive, negative *Term) Row {
	return s.row("compare", row.field(), field{term: positive}, field{term: negative})
}

// Contract bounds terms that bound only each other, each by its row.
func (s *Script) Contract(terms []*Term, rows []Row) {
	step := &Step{word: "contract"}
	for i, t := range terms {
		step.fields = append(step.fields, field{term: t}, rows[i].field())
	}
	s.steps = append(s.steps, step)
}

// Above concludes that a term is above the limit, from a script that refutes the opposite.
func (s *Script) Above(t *Term, limit float64, refutation *Script) {
	s.suppose(t, wordAtMost, limit, refutation)
}

// Below concludes that a term is below the limit, from a script that refutes the opposite.
func (s *Script) Below(t *Term, limit float64, refutation *Script) {
	s.suppose(t, wordAtLeast, limit, refutation)
}

const supposeWord = "suppose"

func (s *Script) suppose(t *Term, relation field, limit float64, refutation *Script) {
	s.steps = append(s.steps, &Step{word: supposeWord, fields: []field{{term: t}, relation, {number: limit}}, body: refutation.steps})
}

// Empty reports whether the sum has no row.
func (s *Sum) Empty() bool { return len(s.fields) == 0 }

package nl

import (
	"math"

	"github.com/quasisep/quasisep/internal/textfile"
)

// segment names a part of the file that may stand only once.
type segment struct {
	letter byte
	index  int
}

func (r *reader) segment() {
	start := r.line
	switch letter := r.letter(); letter {
	case 'C', 'J':
		r.rowPart(letter, r.constraints, "a constraint's number")
	case 'O', 'G':
		r.rowPart(letter, r.goals, "an objective's number")
	case 'V':
		r.definition()
	case 'r':
		r.once(letter, 0)
		for i := range r.constraints {
			r.constraints[i].lower, r.constraints[i].upper = r.bounds(i)
		}
	case 'b':
		r.once(letter, 0)
		for i := range r.variables {
			r.variables[i].Lower, r.variables[i].Upper = r.bounds(noRow)
		}
	case 'x':
		r.starts()
	case 'd', 'k': // starting duals and column counts
		for n := r.count(); n > 0 && r.err == nil; n-- {
			r.next("an entry")
			if r.index("a whole number", math.MaxInt32); letter == 'd' {
				r.hint(false)
			}
		}
	case 'S':
		r.suffix()
	case 'F':
		r.function()
	case 'L':
		r.refuse("a logical constraint")
	default:
		r.failAt("the start of a segment", start, letter)
	}
}

// function reads the number, the kind, the count of operands and the name of an imported function.
func (r *reader) function() {
	number, _, _, name := r.index("a function's number", math.MaxInt32), r.hint(true), r.hint(true), r.word()
	for op, known := range imported {
		if name == known {
			r.functions[number] = op
			return
		}
	}
	r.refuse("the imported function " + textfile.Quote(name))
}

func (r *reader) once(letter byte, index int) {
	if r.seen[segment{letter, index}] {
		r.fail("this %c segment is given twice", letter)
	}
	r.seen[segment{letter, index}] = true
}

// rowPart reads the nonlinear or the linear part of one of the rows.
func (r *reader) rowPart(letter byte, rows []row, what string) {
	i := r.index(what, len(rows))
	if r.once(letter, i); r.err != nil {
		return
	}
	switch letter {
	case 'O':
		rows[i].maximize = r.index("0 to minimise or 1 to maximise", 2) == 1
		fallthrough
	case 'C':
		rows[i].nonlinear = r.expression()
	default:
		rows[i].linear = r.terms(r.count())
	}
}

func (r *reader) terms(count int) []term {
	terms := make([]term, 0, min(count, 64))
	for ; count > 0 && r.err == nil; count-- {
		r.next("a variable's number and its coefficient")
		terms = append(terms, term{r.index("a variable's number", len(r.variables)), r.finite()})
		r.spend(2)
	}
	return terms
}

func (r *reader) definition() {
	i := r.index("a defined variable's number", len(r.variables)+r.defined)
	if r.once('V', i); i < len(r.variables) {
		r.fail("variable %d is a decision, and cannot be defined", i)
	}
	count := r.count()
	r.hint(true) // where it is used
	linear := r.terms(count)
	r.definitions[i] = r.body(r.expression(), linear)
}

// noRow stands for a variable, whose bounds cannot be a complementarity.
const noRow = -1

func (r *reader) bounds(row int) (lower, upper float64) {
	if r.err != nil {
		return 0, 0
	}
	lower, upper = math.Inf(-1), math.Inf(1)
	r.next("a line of bounds")
	switch r.digit("a kind of bounds", 6) {
	case 0:
		lower, upper = r.real(), r.real()
	case 1:
		upper = r.real()
	case 2:
		lower = r.real()
	case 4:
		lower = r.real()
		upper = lower
	case 5:
		if row == noRow {
			r.fail("only a constraint can be a complementarity row")
		}
		return r.readComplement(row)
	}
	if math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return 1, 0 // as empty, and finite
	}
	return lower, upper
}

// starts reads initial values. One that is no number or for no variable is passed over, like any hint.
func (r *reader) starts() {
	for n := r.count(); n > 0 && r.err == nil; n-- {
		r.next("a variable's number and its initial value")
		i, value := r.index("a whole number", math.MaxInt32), r.hint(false)
		if i < len(r.variables) && !math.IsNaN(value) && !math.IsInf(value, 0) {
			r.variables[i].Start, r.variables[i].HasStart = value, true
		}
	}
}

// checkComplete finds a file that was cut off between two segments, which would be another problem.
func (r *reader) checkComplete() {
	missing := func(what string) { r.fail("%s is missing; the file may be cut off", what) }
	entries := func(letter byte, rows []row, what string) (count int) {
		for i, row := range rows {
			if count += len(row.linear); !r.seen[segment{letter, i}] && len(row.linear) == 0 {
				missing(what)
			}
		}
		return count
	}
	if r.rows > 0 && !r.seen[segment{'r', 0}] {
		missing("the r segment, with the constraints' bounds,")
	}
	if !r.seen[segment{'b', 0}] {
		missing("the b segment, with the variables' bounds,")
	}
	if entries('C', r.constraints, "a constraint's C segment") < r.jacobian {
		missing("a J segment that the header announces")
	}
	if entries('O', r.goals, "an objective's O segment") < r.gradient {
		missing("a G segment that the header announces")
	}
}

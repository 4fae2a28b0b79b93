package problem

// The text form of AMPL's .nl format (Gay, Writing .nl Files, 2005): ten lines of counts, and then
// segments, each of which opens with a letter.

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

const maxNLCount = 2_000_000 // of variables, rows and any other thing that the header counts

type nlReader struct {
	*Problem
	nlLines
	budget
	rows, objectives []nlBody
	defined          map[int]*Term   // the defined variables, whose numbers follow the variables'
	seen             map[string]bool // the segments so far
	entries          int             // of the linear parts that the header promises and that are still to come
}

// An nlBody is a constraint or an objective.
type nlBody struct {
	nonlinear *Term
	linear    []*Term
	lo, hi    float64
}

func readNL(data []byte) (*Problem, error) {
	r := &nlReader{
		Problem: &Problem{Terms: newTable()},
		nlLines: nlLines{rest: string(data)},
		defined: map[int]*Term{},
		seen:    map[string]bool{},
	}
	err := r.header()
	for err == nil && strings.TrimSpace(r.rest) != "" {
		err = r.segment()
	}
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", r.number, err)
	}
	return r.Problem, r.assemble()
}

func (r *nlReader) header() error {
	switch {
	case strings.HasPrefix(r.rest, "b"):
		r.number = 1
		return unsupported("binary .nl files")
	case strings.Count(r.rest, "\r") != strings.Count(r.rest, "\r\n"):
		r.number = 1
		return unsupported("lines that end with a carriage return alone")
	case r.nextLetter() != 'g':
		return errors.New("an .nl file starts with g")
	}
	const most = 6
	afterFirstLine := r.rest
	var lines [9][most]int
	for i, least := range [len(lines)]int{3, 2, 2, 3, 2, 5, 2, 2, 5} {
		r.nextLine()
		for j := 0; j < least || j < most && len(r.fields) > 0; j++ {
			lines[i][j] = r.index(maxOperations)
		}
	}
	sizes, nonlinearRows, nonlinear, other, discrete, nonzeros := lines[0], lines[1], lines[3], lines[4], lines[5], lines[6]
	switch {
	case r.err != nil:
		return r.err
	case max(sizes[0], sizes[1], sizes[2]) > min(maxNLCount, len(r.rest)):
		return errors.New("the header counts more variables or rows than the file can hold")
	case sizes[5] > 0:
		return unsupported("logical constraints")
	case nonlinearRows[2] > 0 || nonlinearRows[3] > 0:
		return unsupported("complementarity constraints")
	case other[1] > 0:
		return unsupported("imported functions")
	}
	r.rows, r.objectives = make([]nlBody, sizes[1]), make([]nlBody, sizes[2])
	r.entries = nonzeros[0] + nonzeros[1]
	inRows, inObjectives, inBoth := nonlinear[0], nonlinear[1], nonlinear[2]
	// JuMP, which writes no comments, counts each of these groups without the other. That moves the end of the later one.
	hasComments := strings.Contains(strings.TrimSuffix(afterFirstLine, r.rest), "#")
	if !hasComments && min(inRows, inObjectives) > inBoth && discrete[3]+discrete[4] > 0 {
		return unsupported("a header that leaves in doubt which variables are integers, as JuMP's may")
	}
	return r.makeVariables([]nlGroup{
		{inBoth, discrete[2]},
		{inRows, discrete[3]},
		{max(inRows, inObjectives), discrete[4]},
		{sizes[0], discrete[0] + discrete[1]},
	})
}

// An nlGroup is a run of variables, up to the number end, whose last ones are integers. The groups are
// those that are nonlinear in both rows and objectives, in rows only, in objectives only, and nowhere.
type nlGroup struct{ end, integers int }

func (r *nlReader) makeVariables(groups []nlGroup) error {
	for _, group := range groups {
		if group.end-group.integers < len(r.Variables) || group.end > groups[len(groups)-1].end {
			return errors.New("the header's counts of variables do not fit together")
		}
		for i := len(r.Variables); i < group.end; i++ {
			r.addVariable(&Variable{Name: strconv.Itoa(i), Bounds: interval.Entire, Integer: i >= group.end-group.integers})
		}
	}
	return nil
}

func (r *nlReader) segment() error {
	letter := r.nextLetter()
	if strings.ContainsRune("COJGVrb", rune(letter)) {
		name := string(letter)
		if len(r.fields) > 0 && letter != 'r' && letter != 'b' {
			number, _ := strconv.Atoi(r.fields[0])
			name += strconv.Itoa(number)
		}
		if r.seen[name] {
			return fmt.Errorf("a second segment %s", name)
		}
		r.seen[name] = true
	}
	switch letter {
	case 'C', 'J':
		r.bodyPart(r.rows, letter)
	case 'O', 'G':
		r.bodyPart(r.objectives, letter)
	case 'V':
		r.definedVariable()
	case 'r':
		for i := range r.rows {
			r.rows[i].lo, r.rows[i].hi = r.bounds()
		}
	case 'b':
		for _, v := range r.Variables {
			v.Bounds = enclosedBounds(r.bounds())
		}
	case 'x', 'd', 'k': // initial values, and counts that the J segments repeat
		r.skipLines(r.index(maxNLCount))
	case 'S':
		r.nextField()
		n := r.index(maxNLCount)
		if r.nextField() == "sosno" {
			return unsupported("ordered sets (SOS)")
		}
		r.skipLines(n)
	default:
		r.fail(unsupported("the segment %q", letter))
	}
	return r.err
}

// bodyPart reads the linear or the nonlinear part of a row or an objective.
func (r *nlReader) bodyPart(bodies []nlBody, letter byte) {
	i := r.index(len(bodies))
	switch {
	case r.err != nil:
	case letter == 'J' || letter == 'G':
		n := r.index(maxNLCount)
		r.entries -= n
		bodies[i].linear = r.linearPart(n)
	default:
		if letter == 'O' && r.index(2) == 1 && i == 0 {
			r.Maximize = true
		}
		bodies[i].nonlinear = r.expression()
	}
}

func (r *nlReader) definedVariable() {
	i, n := r.index(2*maxNLCount), r.index(maxNLCount)
	if i < len(r.Variables) {
		r.fail(fmt.Errorf("v%d cannot be defined, since it is a variable", i))
	}
	linear := r.linearPart(n)
	r.defined[i] = r.body(nlBody{nonlinear: r.expression(), linear: linear})
}

func (r *nlReader) linearPart(n int) []*Term {
	var addends []*Term
	seen := map[*Term]bool{}
	for r.fail(r.spend(n)); n > 0 && r.err == nil; n-- {
		r.nextLine()
		variable, coefficient := r.variable(), r.decimal()
		if seen[variable] {
			r.fail(unsupported("a linear part that has a variable twice"))
		}
		seen[variable] = true
		if coefficient != 0 {
			addends = append(addends, r.Terms.Make(Mul, r.Terms.Number(coefficient), variable))
		}
	}
	return addends
}

func (r *nlReader) body(b nlBody) *Term {
	return r.Terms.fold(Add, append([]*Term{b.nonlinear}, b.linear...))
}

// bounds reads a line of an r or a b segment.
func (r *nlReader) bounds() (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	r.nextLine()
	switch kind := r.nextField(); kind {
	case "0":
		return r.bound(lo), r.bound(hi)
	case "1":
		return lo, r.bound(hi)
	case "2":
		return r.bound(lo), hi
	case "3":
	case "4":
		lo = r.decimal()
		return lo, lo
	default:
		r.fail(unsupported("bounds of the kind %.40q", kind))
	}
	return lo, hi
}

func enclosedBounds(lo, hi float64) interval.Interval {
	if !math.IsInf(lo, 0) {
		lo = interval.Decimal(lo).Lo
	}
	if !math.IsInf(hi, 0) {
		hi = interval.Decimal(hi).Hi
	}
	return interval.AtLeast(lo).Meet(interval.AtMost(hi))
}

// assemble makes the one block, once all segments are read.
func (r *nlReader) assemble() error {
	if r.entries != 0 || len(r.rows) > 0 && !r.seen["r"] || len(r.Variables) > 0 && !r.seen["b"] {
		return errors.New("the file lacks bounds, or has other linear parts than its header counts")
	}
	block := Block{Objective: r.Terms.Number(0), Variables: map[string]*Term{}}
	for _, v := range r.Variables {
		block.Variables[v.Name] = v.Term
	}
	if len(r.objectives) > 0 {
		if r.objectives[0].nonlinear == nil {
			return errors.New("the segment O0 is missing")
		}
		block.Objective = r.body(r.objectives[0])
	}
	for i, row := range r.rows {
		if row.nonlinear == nil {
			return fmt.Errorf("the segment C%d is missing", i)
		}
		block.Constraints = append(block.Constraints, r.constraints(strconv.Itoa(i), row)...)
	}
	r.Objective, r.Blocks = block.Objective, []Block{block}
	return nil
}

func (r *nlReader) constraints(name string, row nlBody) []Constraint {
	body := r.body(row)
	if row.lo == row.hi {
		return []Constraint{{Name: name, Left: body, Right: r.Terms.Number(row.hi), Equal: true}}
	}
	var sides []Constraint
	if !math.IsInf(row.lo, 0) {
		sides = append(sides, Constraint{Name: name, Left: r.Terms.Number(row.lo), Right: body})
	}
	if !math.IsInf(row.hi, 0) {
		sides = append(sides, Constraint{Name: name, Left: body, Right: r.Terms.Number(row.hi)})
	}
	return sides
}

// Package nl reads AMPL's .nl format, text or binary, and writes it as text. It reads and writes text .sol files.
// docs/nl.md says what is supported.
package nl

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// The limits on a file.
const (
	MaxFileSize = 256 << 20  // bytes
	MaxEntries  = 2_000_000  // variables, and rows
	MaxSize     = 20_000_000 // operations
	MaxDepth    = 100_000    // operations inside each other
)

// Files are the contents of an .nl file and of its name files, which may be absent.
type Files struct{ NL, Col, Row []byte }

// row is a constraint or an objective.
type row struct {
	name         string
	nonlinear    expr.ID
	linear       []term
	lower, upper float64
	maximize     bool
	isScaled     bool // it has scaleSuffix
}

type term struct {
	variable    int
	coefficient float64
}

type reader struct {
	lines
	header
	suffixes
	origins            []origin
	complements        []complement
	graph              *expr.Graph
	variables          []model.Variable
	constraints, goals []row
	definitions        map[int]expr.ID
	seen               map[segment]bool
	functions          map[int]expr.Op // the imported ones, by number
	depth, work        int
	notes              []string

	composing, hasComposed bool // see composed.go
}

// Detect reports whether data starts as an .nl file does.
func Detect(data []byte) bool {
	line, _, _ := bytes.Cut(data[:min(len(data), 200)], []byte("#"))
	line, _, _ = bytes.Cut(line, []byte("\n"))
	return len(line) > 3 && strings.ContainsRune(textLetters+binaryLetters, rune(line[0])) && strings.ContainsRune("0123456789 \t", rune(line[1])) &&
		len(bytes.Trim(line[1:], "0123456789 \t\r.e+-")) == 0
}

// File is an .nl file's problem, with what it takes to answer in the file's own terms.
type File struct {
	Problem *model.Problem // of one block
	Notes   []string       // warnings
	Blocks  []float64      // for each of Problem's variables its suffix block, or nil without that suffix

	// Written is the block before the ifs of an export are restored. Its variables start with the file's, in the file's order.
	Written  *model.Block
	origins  []origin // of Written's constraints, up to those that state complementarity and ordered sets
	RowNames []string
	angles   []angle // the variables of Written that Problem has as functions

	// HasComposed says that Composed may give another problem.
	HasComposed bool
}

// Read returns the file's problem as one block, and warnings about it. Name stands in messages.
func Read(name string, files Files) (*model.Problem, []string, error) {
	file, err := Open(name, files)
	if err != nil {
		return nil, nil, err
	}
	return file.Problem, file.Notes, nil
}

// Open is Read with all that is known of the file.
func Open(name string, files Files) (*File, error) { return open(name, files, false) }

// Composed is Open in the form that fingerprints hash. It is not fit to be solved.
func Composed(name string, files Files) (*File, error) { return open(name, files, true) }

func open(name string, files Files, composing bool) (*File, error) {
	if len(files.NL) > MaxFileSize {
		return nil, textfile.TooLarge(name, MaxFileSize)
	}
	source, err := newLines(name, files.NL)
	if err != nil {
		return nil, err
	}
	r := &reader{lines: source, graph: &expr.Graph{}, definitions: map[int]expr.ID{}, seen: map[segment]bool{}, functions: map[int]expr.Op{}, composing: composing}
	if r.header = r.lines.header(); r.err != nil {
		return nil, r.err
	}
	r.graph.Const(0) // node 0, which every absent expression is
	r.variables = make([]model.Variable, r.header.variables)
	r.constraints, r.goals = make([]row, r.rows), make([]row, r.objectives)
	for r.more() {
		r.segment()
		r.endLine()
	}
	if r.checkComplete(); r.err != nil {
		return nil, r.err
	}
	if err := r.markIntegers(); err != nil {
		return nil, err
	}
	r.readNames(files)
	if r.checkComplements(); r.err != nil {
		return nil, r.err
	}
	return r.file(), nil
}

func (r *reader) warn(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf("warning: %s: %s", r.name, fmt.Sprintf(format, args...)))
}

func (r *reader) file() *File {
	block := &model.Block{Graph: r.graph, Variables: r.variables}
	problem := &model.Problem{Blocks: []*model.Block{block}}
	if len(r.goals) == 0 {
		r.warn("there is no objective, so any feasible design is optimal")
	} else {
		block.Objective, problem.Maximize = r.body(r.goals[0].nonlinear, r.goals[0].linear), r.goals[0].maximize
	}
	if len(r.goals) > 1 {
		r.warn("of %d objectives only the first, %s, is used", len(r.goals), textfile.Quote(r.goals[0].name))
	}
	for i := range r.constraints {
		r.addRow(block, i)
	}
	r.addComplements(block)
	r.addOrderedSets(block)
	for v := range block.Variables {
		variable := &block.Variables[v]
		if variable.HasStart {
			variable.Start = min(max(variable.Start, variable.Lower), variable.Upper)
		}
	}
	file := &File{Problem: problem, Notes: r.notes, Written: rewrite.Prune(block), origins: r.origins}
	file.RowNames = lists.Map(r.constraints, func(c row) string { return c.name })
	problem.Blocks[0], file.angles = restore(file.Written, r.marks, r.composing)
	file.HasComposed = r.hasComposed || r.switches != nil
	if r.blockNumbers != nil {
		numbers := map[string]float64{}
		for v, number := range r.blockNumbers {
			numbers[block.Variables[v].Name] = number
		}
		for _, variable := range problem.Blocks[0].Variables {
			file.Blocks = append(file.Blocks, numbers[variable.Name])
		}
	}
	return file
}

func (r *reader) addRow(block *model.Block, i int) {
	row, factor := r.unscaled(r.constraints[i])
	add := func(left, right expr.ID, ease float64) {
		block.Constraints = append(block.Constraints, model.Constraint{Name: row.name, Left: left, Right: right, Equal: row.lower == row.upper})
		r.origins = append(r.origins, origin{i, ease / factor})
	}
	body := r.body(row.nonlinear, row.linear)
	// A difference against 0 is a comparison of its sides, which keeps their scale and their signs in view.
	sides := func(bound float64) (expr.ID, expr.ID) {
		if node := r.graph.Nodes[body]; bound == 0 && node.Op == expr.Sub && body == row.nonlinear {
			return node.Args[0], node.Args[1]
		}
		return body, r.graph.Const(bound)
	}
	hasLower, hasUpper := !math.IsInf(row.lower, -1), !math.IsInf(row.upper, 1)
	if hasLower && row.lower != row.upper {
		left, right := sides(row.lower)
		add(right, left, -1)
	}
	if hasUpper {
		left, right := sides(row.upper)
		add(left, right, 1)
	}
	if !hasLower && !hasUpper && r.graph.Nodes[row.nonlinear].Op.Arity() > 0 {
		block.Required = append(block.Required, row.nonlinear)
	}
}

// body adds linear terms to an expression.
func (r *reader) body(sum expr.ID, linear []term) expr.ID {
	for _, t := range linear {
		if t.coefficient != 0 { // 0 only marks a variable of the nonlinear part
			sum = rewrite.AddTerm(r.graph, sum, t.coefficient, r.graph.Var(t.variable))
		}
	}
	return sum
}

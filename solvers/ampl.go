package solvers

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/local/sensitivity"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Call is a call by a modelling system such as Pyomo, JuMP or AMPL: it has written STUB.nl, and will read STUB.sol.
type Call struct {
	Wishes Wishes

	path  string // of the .nl file
	name  string // of the solver, which starts every message
	frame nl.Frame

	problem *Problem
	file    *nl.File
}

// Wishes change what Answer delivers. The zero value asks for the plain .sol file.
type Wishes struct {
	NoFile                   bool
	Values, Duals            io.Writer // if set, they get a line for each variable, and for each row that has a dual
	RelativeGap, AbsoluteGap bool      // add the suffixes relmipgap and absmipgap
}

// NewCall reads the start of STUB.nl, after which any outcome can be answered. The stub may end in .nl.
// Name is the solver's, as the caller will show it.
func NewCall(stub, name string) (*Call, error) {
	c := &Call{path: stub + ".nl", name: name}
	if _, err := os.Stat(c.path); err != nil && hasNLExtension(stub) {
		c.path = stub
	}
	file, err := os.Open(c.path)
	if err != nil {
		return nil, textfile.FileError(c.path, err)
	}
	defer func() { _ = file.Close() }()
	const headerSize = 16 << 10 // ample for two lines with their comments
	start, err := io.ReadAll(io.LimitReader(file, headerSize))
	if err != nil {
		return nil, textfile.FileError(c.path, err)
	}
	if c.frame, err = nl.ReadFrame(c.path, start); err != nil {
		return nil, err
	}
	return c, nil
}

// CallOptions passes each option to set: first those of the environment's text, then the arguments, which so win.
func CallOptions(environment string, args []string, set func(key, value string) error) error {
	words := slices.Clone(args)
	for i, arg := range words {
		// An argument has lost its quotes. Its value runs to its end, unless it holds further options.
		if key, value, _ := strings.Cut(arg, "="); strings.Contains(value, " ") && !strings.ContainsAny(value, `="'`) {
			words[i] = key + `="` + value + `"`
		}
	}
	for _, text := range []string{environment, strings.Join(words, " ")} {
		options, err := nl.ReadOptions(text)
		if err != nil {
			return err
		}
		for _, option := range options {
			if err := set(option.Key, option.Value); err != nil {
				return err
			}
		}
	}
	return nil
}

// Load reads the problem. It returns ctx's error as soon as ctx ends.
func (c *Call) Load(ctx context.Context) (*Problem, error) {
	read, err := unlessEnded(ctx, func() (read Call, err error) {
		files, err := readNLFiles(c.path)
		if err == nil {
			read.problem, read.file, err = openNL(c.path, files)
		}
		return read, err
	})
	c.problem, c.file = read.problem, read.file
	return c.problem, err
}

// outcome is a status in AMPL's terms. The codes of limits are those of AMPL's own solvers, in which 400 to 449 come with
// a design and 470 to 499 without one. An answer without a proof counts as a limit too, since Pyomo takes 100 to 199 for
// optimal and loads no design from 500 on.
type outcome struct {
	words                     string
	withDesign, withoutDesign int
}

var outcomes = map[Status]outcome{
	Optimal:     {"optimal solution", 0, 0},
	Infeasible:  {"infeasible problem", 200, 200},
	Unbounded:   {"unbounded problem", 300, 300},
	Feasible:    {"no bound", 400, 470},
	Interrupted: {"interrupted", 401, 471},
	TimeLimit:   {"time limit", 402, 472},
	NodeLimit:   {"node limit", 404, 474},
	Unresolved:  {"unresolved", 420, 490},
}

const failureCode = 500

// Answer writes the result of solving what Load returned, or of being stopped before that. It adds the duals
// if the design has any and they are found before ctx ends. The remarks become further lines of the message.
func (c *Call) Answer(ctx context.Context, result Result, remarks ...string) error {
	outcome := outcomes[result.Status]
	answer := nl.Answer{Code: outcome.withoutDesign, OfObjective: c.objectiveSuffixes(result)}
	summary := outcome.words
	switch {
	case result.Status.Proved():
	case result.Objective != nil:
		summary += ", feasible solution" // JuMP looks for these words
	default:
		summary += ", no solution"
	}
	if result.Objective != nil {
		design, err := c.problem.designOf(result.Blocks)
		if err != nil {
			return err
		}
		summary += "; objective " + numfmt.Exact(*result.Objective)
		answer.Code, answer.Values = outcome.withDesign, c.point(design)[:c.frame.Variables]
		c.addDuals(ctx, &answer, design)
		c.print(answer)
	}
	if result.Bound != nil {
		summary += "; bound " + numfmt.Exact(*result.Bound)
	}
	answer.Message = strings.Join(slices.Concat([]string{summary, result.Message}, remarks), "\n")
	return c.write(answer)
}

// objectiveSuffixes leaves out what is infinite.
func (c *Call) objectiveSuffixes(result Result) map[string]float64 {
	suffixes := map[string]float64{}
	if result.Bound != nil {
		suffixes["bestbound"] = *result.Bound
	}
	if c.Wishes.RelativeGap && result.Gap != nil {
		suffixes["relmipgap"] = *result.Gap
	}
	if c.Wishes.AbsoluteGap && result.Bound != nil && result.Objective != nil {
		suffixes["absmipgap"] = math.Abs(*result.Objective - *result.Bound)
	}
	return suffixes
}

// print lists the values and the duals for those who wished for them.
func (c *Call) print(answer nl.Answer) {
	list := func(w io.Writer, heading string, values []float64, name func(int) string) {
		if w == nil || values == nil {
			return
		}
		columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintf(columns, "\n%s\n", heading)
		for i, value := range values {
			_, _ = fmt.Fprintf(columns, "%s\t%s\n", strings.Join(strings.Fields(name(i)), " "), numfmt.Exact(value))
		}
		_ = columns.Flush()
	}
	list(c.Wishes.Values, "variable\tvalue", answer.Values, func(v int) string { return c.file.Written.Variables[v].Name })
	list(c.Wishes.Duals, "constraint\tdual value", answer.Duals, func(row int) string { return c.file.RowNames[row] })
}

// Fail answers that the problem was not solved, and why.
func (c *Call) Fail(cause error) error {
	return c.write(nl.Answer{Code: failureCode, Message: "failure: " + cause.Error()})
}

func (c *Call) write(answer nl.Answer) error {
	if c.Wishes.NoFile {
		return nil
	}
	answer.Message = fmt.Sprintf("%s: %s", c.name, answer.Message)
	return atomicfile.Write(strings.TrimSuffix(c.path, filepath.Ext(c.path))+".sol", c.frame.Solution(answer), 0o666)
}

// point is a design in the file's own order.
func (c *Call) point(design model.Design) []float64 {
	values := map[string]float64{}
	for b, block := range c.problem.model.Blocks {
		for v, variable := range block.Variables {
			values[variable.Name] = design[b][v]
		}
	}
	return c.file.Point(values)
}

// addDuals adds the duals of the rows and of the variables' bounds, if the design has multipliers.
func (c *Call) addDuals(ctx context.Context, answer *nl.Answer, design model.Design) {
	gains, _ := unlessEnded(ctx, func() ([]float64, error) {
		return driver.GainsNear(ctx, c.problem.model, design, c.file.Written, c.point), nil
	})
	if gains == nil {
		return
	}
	lower, upper := sensitivity.At(c.file.Written, c.point(design)).BoundRates(gains, c.problem.model.Sense())
	answer.Duals, answer.LowerDuals, answer.UpperDuals = c.file.Duals(gains), lower[:c.frame.Variables], upper[:c.frame.Variables]
}

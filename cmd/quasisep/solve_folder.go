package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// The files that solve --out keeps up to date.
const (
	recordFile = "record.json"
	designFile = "design.csv"
)

// solveFolder is the folder of solve --out. It holds the best design so far at every moment, so that not even a kill loses it.
type solveFolder struct {
	dir     string
	problem *solvers.Problem
	stderr  io.Writer
	trace   []solvers.Progress
	warned  bool
}

// openSolveFolder fails before a long search if the folder cannot take the files.
func openSolveFolder(dir string, problem *solvers.Problem, stderr io.Writer) (*solveFolder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, textfile.FileError(dir, err)
	}
	if _, err := os.Stat(filepath.Join(dir, "runs")); err == nil {
		return nil, fmt.Errorf("%s: this folder holds a sweep, whose report the page would replace; choose another", dir)
	}
	return &solveFolder{dir: dir, problem: problem, stderr: stderr}, checkDesignPath(filepath.Join(dir, designFile), problem)
}

// note keeps the progress for the page's plot.
func (f *solveFolder) note(now solvers.Progress) {
	const mostPoints = 4000
	if len(f.trace) == mostPoints { // every other point is enough for a plot
		for i := range mostPoints / 2 {
			f.trace[i] = f.trace[2*i]
		}
		f.trace = f.trace[:mostPoints/2]
	}
	f.trace = append(f.trace, now)
}

// keep saves the record of a running solve. A failure does not stop the solve, which tries again at its end.
func (f *solveFolder) keep(result solvers.Result) {
	if err := f.save(result); err != nil && !f.warned {
		_, _ = fmt.Fprintln(f.stderr, "warning:", err)
		f.warned = true
	}
}

// save leaves a design from an earlier solve as it is, if this one has none.
func (f *solveFolder) save(result solvers.Result) error {
	if result.Objective != nil {
		if err := writeDesign(filepath.Join(f.dir, designFile), f.problem, result.Blocks); err != nil {
			return err
		}
	}
	return atomicfile.Stream(filepath.Join(f.dir, recordFile), func(w io.Writer) error { return printRecord(w, result) })
}

// finish saves the final record, and writes the page.
func (f *solveFolder) finish(result solvers.Result) error {
	if _, err := os.Stat(filepath.Join(f.dir, designFile)); err == nil && result.Objective == nil {
		_, _ = fmt.Fprintf(f.stderr, "warning: there is no design, so %s is still that of an earlier solve\n", printable(filepath.Join(f.dir, designFile)))
	}
	if err := f.save(result); err != nil {
		return err
	}
	page, warnings, err := reports.WriteSolve(f.dir, f.problem, result, f.trace)
	return announcePage(f.stderr, page, warnings, err)
}

// announcePage says where a page was written, unless that failed.
func announcePage(stderr io.Writer, page string, warnings []string, err error) error {
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		_, _ = fmt.Fprintln(stderr, "warning:", warning)
	}
	_, _ = fmt.Fprintln(stderr, "wrote", printable(page))
	return nil
}

package reports

import (
	"io"
	"path/filepath"

	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/solved"
	"github.com/quasisep/quasisep/solvers"
)

// WriteSolve writes the page of one solve into dir, with tables/ and plots/. It returns the page's path, and what its plot cannot show.
// The trace is what Settings.Progress heard, and may be empty.
func WriteSolve(dir string, problem *solvers.Problem, result solvers.Result, trace []solvers.Progress) (page string, warnings []string, err error) {
	doc := solved.Report{Problem: problem, Result: result}.Document(trace)
	return filepath.Join(dir, document.PageFile), doc.PlotWarnings(), doc.Save(dir)
}

// PrintDecision prints what the limits of a result are worth, and its ranges, as far as it has them.
func PrintDecision(terminal io.Writer, problem *solvers.Problem, result solvers.Result) error {
	report := solved.Report{Problem: problem, Result: result}
	const mostLimits, mostRanges = 10, 100
	for _, t := range []table.Table{report.WorthTable(mostLimits), report.RangeTable(mostRanges)} {
		if len(t.Rows) == 0 {
			continue
		}
		if _, err := io.WriteString(terminal, "\n"); err != nil {
			return err
		}
		if err := t.Text(terminal); err != nil {
			return err
		}
	}
	return nil
}

// StartSentence says how a result compares with the design that it began with. It is empty if there was none.
func StartSentence(problem *solvers.Problem, result solvers.Result) string {
	return solved.Report{Problem: problem, Result: result}.StartSentence()
}

package reports

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/front"
	"github.com/quasisep/quasisep/solvers"
)

var errEmptyFront = errors.New("the front has no point: get one from solvers.SolveFront")

var errEmptyTradeOff = errors.New("the trade-off has no point: get one from solvers.SolveTradeOff")

// WriteFront writes a problem's front into dir, and returns the path of its page. Beside the page go
// front.json, tables/, plots/, and platforms/ with each point as a plain problem file.
func WriteFront(dir string, problem *solvers.Problem, solved solvers.Front) (page string, err error) {
	if len(solved.Points) == 0 {
		return "", errEmptyFront
	}
	return filepath.Join(dir, front.PageFile), front.Report{Problem: problem, Front: solved}.Save(dir)
}

// FrontWarnings say what the files that WriteFront writes cannot show, such as a name in a script that the plots' font lacks.
func FrontWarnings(problem *solvers.Problem, solved solvers.Front) []string {
	if len(solved.Points) == 0 {
		return nil
	}
	doc := front.Report{Problem: problem, Front: solved}.Document()
	return doc.PlotWarnings()
}

// frontTextWidth is that of the sentences under the printed table.
const frontTextWidth = 100

// PrintFront prints a problem's front as a table, and says what it shows.
func PrintFront(terminal io.Writer, problem *solvers.Problem, solved solvers.Front) error {
	if len(solved.Points) == 0 {
		return errEmptyFront
	}
	report := front.Report{Problem: problem, Front: solved}
	return printPoints(terminal, report.Table(), report.Sentences())
}

// WriteTradeOff writes a trade-off's page into dir, with front.json, tables/ and plots/. It returns the page's path, and what its plot cannot show.
func WriteTradeOff(dir string, problem *solvers.Problem, solved solvers.TradeOff) (page string, warnings []string, err error) {
	if len(solved.Points) == 0 {
		return "", nil, errEmptyTradeOff
	}
	report := front.TradeOff{Problem: problem, TradeOff: solved}
	doc := report.Document()
	return filepath.Join(dir, front.PageFile), doc.PlotWarnings(), report.Save(dir)
}

// PrintTradeOff prints a trade-off as a table, and says what it shows.
func PrintTradeOff(terminal io.Writer, problem *solvers.Problem, solved solvers.TradeOff) error {
	if len(solved.Points) == 0 {
		return errEmptyTradeOff
	}
	report := front.TradeOff{Problem: problem, TradeOff: solved}
	return printPoints(terminal, report.Table(), report.Sentences())
}

func printPoints(terminal io.Writer, points table.Table, sentences []string) error {
	paragraphs := append(points.Notes, "")
	points.Notes = nil
	if err := points.Text(terminal); err != nil {
		return err
	}
	var text strings.Builder
	for _, paragraph := range append(paragraphs, sentences...) {
		text.WriteString(strings.Join(table.Wrap(table.Printable(paragraph), frontTextWidth), "\n") + "\n")
	}
	_, err := io.WriteString(terminal, text.String())
	return err
}

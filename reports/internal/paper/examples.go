package paper

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// example is Table 3 or 4: the published designs and ours.
type example struct {
	paper.Example
	number  int
	torques []float64
	run     *experiments.Run
	motors  []solvers.Block // empty without a design

	tieRun *experiments.Run
	ties   []int // the motors that come from tieRun, counted from 0
}

func (p *reproduction) example(number int, figures paper.Example, study string) (example, error) {
	config, err := paper.ReadInstance(fmt.Sprintf("table-%d", number))
	if err != nil {
		return example{}, err
	}
	e := example{Example: figures, number: number, torques: config.Torques()}
	e.run = p.run(study, len(e.torques))
	whole, err := readDesign(e.run)
	if err == nil && len(whole.Result.Blocks) == len(e.torques) {
		e.motors = whole.Result.Blocks
	}
	return e, err
}

// goalExample is Table 3, with the second solve's motors in the place of those that meet both targets.
func (p *reproduction) goalExample() (example, error) {
	e, err := p.example(3, p.Table3, paper.GoalStudy)
	if err != nil {
		return e, err
	}
	for _, run := range p.studies[paper.TiesStudy] {
		whole, err := readDesign(run)
		if err != nil {
			return e, err
		}
		for _, tie := range whole.Result.Blocks {
			i := slices.IndexFunc(e.motors, func(motor solvers.Block) bool {
				return math.Abs(motor.Values["T"]-tie.Values["T"]) < 1e-4 &&
					motor.Variables["ro"] == tie.Variables["ro"] && motor.Variables["t"] == tie.Variables["t"]
			})
			if i >= 0 && !slices.Contains(e.ties, i) {
				e.motors[i], e.ties, e.tieRun = tie, append(e.ties, i), run
			}
		}
	}
	slices.Sort(e.ties)
	return e, nil
}

func (e example) ours() (ours paper.Performance) {
	for i := range e.torques {
		efficiency, mass := math.NaN(), math.NaN()
		if e.motors != nil {
			efficiency, mass = 100*e.motors[i].Values["efficiency"], e.motors[i].Values["mass"]
		}
		ours.Efficiency, ours.Mass = append(ours.Efficiency, efficiency), append(ours.Mass, mass)
	}
	return ours
}

// differing lists the motors, counted from 0, that are off the published ones by more than one in the last printed digit.
func (e example) differing() (motors []int) {
	ours := e.ours()
	near := func(x, printed, unit float64) bool { return math.Abs(math.Round(x/unit)-printed/unit) < 1.5 }
	for i := range e.torques {
		if !near(ours.Efficiency[i], e.Paper.Efficiency[i], 0.1) || !near(ours.Mass[i], e.Paper.Mass[i], 0.001) {
			motors = append(motors, i)
		}
	}
	return motors
}

func (p *reproduction) exampleTable(e example) table.Table {
	t := table.Table{Name: fmt.Sprintf("table-%d", e.number),
		Title:  "A local solver's ten motors and the global optimum, as in Khajavirad and Michalek's Table 3 (Eq. 14)",
		Header: []string{"motor", "torque N·m", "η %", "kg", "η %", "kg", "η %", "kg"},
		Groups: []string{"", "", e.Source, e.Source, "published", "published", "ours", "ours"}}
	if e.number == 4 {
		t.Title = "A genetic algorithm's ten motors and the global optimum, as in Khajavirad and Michalek's Table 4 (Eq. 15)"
	}
	ours := e.ours()
	columns := []paper.Performance{e.Literature, e.Paper, ours}
	for i, torque := range e.torques {
		row := []string{strconv.Itoa(i + 1), numfmt.Exact(torque)}
		for _, column := range columns {
			row = append(row, numfmt.Fixed(column.Efficiency[i], 1), numfmt.Fixed(column.Mass[i], 3))
		}
		t.Add(row...)
	}
	means := []string{"mean", ""}
	for _, column := range columns {
		n := float64(len(e.torques))
		means = append(means, numfmt.Fixed(floats.Sum(column.Efficiency)/n, 1), numfmt.Fixed(floats.Sum(column.Mass)/n, 3))
	}
	gain := ours.Over(e.Literature)
	t.Add(means...)
	t.Add("improvement %", "", "", "", numfmt.Fixed(e.Improvement.Efficiency, 2), numfmt.Fixed(e.Improvement.Mass, 2),
		p.orOpen(numfmt.Fixed(gain.Efficiency, 2), e.run), p.orOpen(numfmt.Fixed(gain.Mass, 2), e.run))
	t.Notes = []string{"η is the efficiency. The average improvement is the ratio of the column means; only the last two columns are computed here.", p.proof(e.run)}
	if e.motors != nil {
		t.Notes[1] += fmt.Sprintf(" The platform has ro = %.2f mm and t = %.2f mm.", e.motors[0].Variables["ro"], e.motors[0].Variables["t"])
	}
	if e.tieRun != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("Motors %s meet both targets, so their designs are not unique. A second solve (%s) took the most efficient on this platform.",
			textfile.FormatRanges(e.ties), p.Status(e.tieRun)))
	}
	return t
}

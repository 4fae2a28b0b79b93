package paper

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// answer judges the publication's main claim, keeps what decomposition gains apart from what the relaxation gains, and counts the other verdicts.
func (p *reproduction) answer(verdicts table.Table) document.Answer {
	a := document.Answer{Figures: []chart.Figure{p.growthPlot().Figure()}, Tables: []table.Table{p.growthTable()}}
	growth := []string{"Growth is fitted on the connected family, whose problems differ in size alone."}
	for _, m := range []method{allInOne, published, decomposed, classic} {
		growth = append(growth, p.growthSentence(m))
	}
	if len(p.runsOn(onConnected)) == 0 {
		brief := p.table6()
		brief.Name = "" // its section saves it
		a, growth = document.Answer{Figures: []chart.Figure{p.table6Plot("timing").Figure()}, Tables: []table.Table{brief}}, []string{noGrowthRuns.evidence}
	}
	sentences := slices.Concat([]string{p.headline(), strings.Join(growth, " "), p.gainSentence()}, p.baselineSentence(), []string{verdictCount(verdicts)})
	a.Sentences = lists.Filter(sentences, func(sentence string) bool { return sentence != "" })
	return a
}

// headline goes through the three parts of the main claim, unless all hold.
func (p *reproduction) headline() string {
	explosion, linear, race := p.judgeExplosion().word, p.judgeLinearGrowth().word, p.judgeRace().word
	explodes := explosion == reproduced || strings.HasPrefix(explosion, steep)
	if explodes && linear == reproduced && race == reproduced {
		return "The publication's main claim holds: the undivided search explodes with the size of the family, while the time of the method paper grows about linearly."
	}
	var held, failed, open []string
	for _, part := range []struct {
		claim, word string
		holds       bool
	}{
		{"the undivided search explodes with the size of the family", explosion, explodes},
		{"the time of the method paper grows about linearly", linear, linear == reproduced},
		{"the method paper is the faster on Table 5's families from ten motors on", race, race == reproduced},
	} {
		switch {
		case part.holds:
			held = append(held, part.claim)
		case undecided(part.word):
			open = append(open, part.claim)
		default:
			failed = append(failed, part.claim)
		}
	}
	text := "The publication's main claim holds in part."
	switch {
	case held == nil && failed == nil:
		return "These runs do not settle the publication's main claim. The verdicts on Table 6 say why."
	case held == nil:
		text = "The publication's main claim does not hold in these runs."
	}
	list := func(opening string, claims []string) {
		if claims != nil {
			text += " " + opening + " " + strings.Join(claims, ", and that ") + "."
		}
	}
	list("The runs show that", held)
	list("They contradict that", failed)
	list("They do not settle that", open)
	return text
}

func (p *reproduction) gainSentence() string {
	var gains []string
	if gain := p.gain(decomposed, allInOne); gain != "" {
		gains = append(gains, "Decomposition alone gains a factor of "+gain+".")
	}
	if gain := p.gain(allInOne, classic); gain != "" {
		gains = append(gains, "The logarithmic relaxation alone gains a factor of "+gain+".")
	}
	return strings.Join(gains, " ")
}

// gain compares two methods on the largest problem of Table 6 that both closed. If there is none,
// it takes the first on which only the slower hit its limit, which gives a lower bound.
func (p *reproduction) gain(fast, slow method) (text string) {
	for _, run := range p.studies[slow.table6] {
		rival := p.run(fast.table6, run.Problem.Blocks)
		undivided := fast == decomposed && run.Problem.Blocks == 1 // one motor shows nothing of decomposition
		if !p.Closed(rival) || p.Wrong(run) || undivided {
			continue
		}
		factor, problem := runview.Seconds(run)/runview.Seconds(rival), words.Counted(run.Problem.Blocks, "motor")
		if run.Problem.Family == runview.PublishedFamily {
			problem = "Table 5's " + problem
		}
		on := fmt.Sprintf(" on %s (%s against %s)", problem, fast.label, slow.label)
		if p.Closed(run) {
			text = numfmt.Short(factor, 2) + on
		} else if text == "" && runview.OutOfTime(run) && factor > 1 {
			text = "more than " + numfmt.Short(factor, 2) + on
		}
	}
	return text
}

// baselineSentence keeps a reader from taking the classic baseline for BARON, by the run that shows how much weaker it is.
func (p *reproduction) baselineSentence() []string {
	const much = 2 // times BARON's time, on hardware that is faster than its was
	one := p.run(classic.table6, 1)
	if one == nil || p.Wrong(one) || runview.Seconds(one) < much*p.MotorSeconds {
		return []string{"The baseline all-in-one is not BARON, and a lead over it is no lead over BARON."}
	}
	return []string{fmt.Sprintf("With the classic relaxation, all-in-one is much weaker than BARON was: it takes %s for one motor, which BARON proved in under %v s in 2008. "+
		"So the verdicts on time compare with all-in-one under the logarithmic relaxation.", p.times(one), p.MotorSeconds)}
}

func verdictCount(verdicts table.Table) string {
	kinds, rows := lists.Group(verdicts.Rows, func(row []string) string {
		switch {
		case strings.HasPrefix(row[1], "differs"):
			return "with other figures"
		case undecided(row[1]):
			return "not settled"
		}
		return row[1]
	})
	slices.SortStableFunc(kinds, func(a, b string) int { return cmp.Compare(len(rows[b]), len(rows[a])) })
	return fmt.Sprintf("The verdicts on the publication's %d claims: %s.", len(verdicts.Rows),
		words.Joined(kinds, func(kind string) string { return numfmt.Whole(len(rows[kind])) + " " + kind }))
}

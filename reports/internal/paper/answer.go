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

// answer settles the paper's main claim, keeps what decomposition gains apart from what the relaxation gains, and counts the other verdicts.
func (p *reproduction) answer(verdicts table.Table) document.Answer {
	sentences := []string{p.headline(), p.growthSentence(), p.gainSentence(), verdictCount(verdicts)}
	return document.Answer{Sentences: lists.Filter(sentences, func(sentence string) bool { return sentence != "" }),
		Figures: []chart.Figure{p.timePlot().Figure()}, Tables: []table.Table{p.briefTimeTable()}}
}

func (p *reproduction) headline() string {
	explosion, linear, race := p.judgeExplosion().word, p.judgeLinearGrowth().word, p.judgeRace().word
	explodes := explosion == reproduced || strings.HasPrefix(explosion, steep)
	undecided := func(word string) bool { return word == outOfLimits || word == untested.word }
	switch {
	case explodes && linear == reproduced && race == reproduced:
		return "The paper's main claim holds: the undivided search explodes with the size of the family, while decomposition grows about linearly."
	case slices.ContainsFunc([]string{explosion, linear, race}, undecided):
		return "These runs do not settle the paper's main claim, since some are missing or stopped too early. The verdicts on Table 6 say which."
	case explodes && linear == reproduced:
		return "The undivided search explodes and decomposition grows about linearly, as the paper claims. But its method is not the faster one on every family of ten motors or more."
	}
	return "The paper's main claim, that the undivided search explodes while decomposition grows about linearly, does not hold in these runs."
}

func (p *reproduction) growthSentence() string {
	var clauses []string
	for _, method := range []labelled{allInOne, published, decomposed} {
		if law, fitted := p.growth(method.study); fitted {
			clauses = append(clauses, runview.GrowthText(law, "motor")+" for "+method.label)
		}
	}
	if clauses == nil {
		return ""
	}
	return "With the same relaxation, the time grows " + strings.Join(clauses, ", ") + "."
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

// gain compares two methods on the largest family that both closed. If there is none,
// it takes the first on which only the slower hit its limit, which gives a lower bound.
func (p *reproduction) gain(fast, slow labelled) (text string) {
	for _, run := range p.studies[slow.study] {
		rival := p.run(fast.study, run.Problem.Blocks)
		if !p.Closed(rival) || p.Wrong(run) {
			continue
		}
		factor := runview.Seconds(run) / runview.Seconds(rival)
		on := fmt.Sprintf(" on %s (%s against %s)", words.Counted(run.Problem.Blocks, "motor"), fast.label, slow.label)
		if p.Closed(run) {
			text = numfmt.Short(factor, 2) + on
		} else if text == "" && runview.OutOfTime(run) && factor > 1 {
			text = "more than " + numfmt.Short(factor, 2) + on
		}
	}
	return text
}

func verdictCount(verdicts table.Table) string {
	kinds, rows := lists.Group(verdicts.Rows, func(row []string) string {
		if strings.HasPrefix(row[1], "differs") {
			return "with other figures"
		}
		return row[1]
	})
	slices.SortStableFunc(kinds, func(a, b string) int { return cmp.Compare(len(rows[b]), len(rows[a])) })
	return fmt.Sprintf("The verdicts on the paper's %d claims: %s.", len(verdicts.Rows),
		words.Joined(kinds, func(kind string) string { return numfmt.Whole(len(rows[kind])) + " " + kind }))
}

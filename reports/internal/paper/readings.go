package paper

import (
	"fmt"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
)

// readings are the places where the publication's text and its numbers disagree, each with what the runs say.
func (p *reproduction) readings(goal example) table.Table {
	t := table.Table{Name: "readings", Title: "Where the publication needs reading with care", Header: []string{"place", "how it is read here", "from the runs"},
		Notes: []string{"The model is never adjusted to make a number match."}}
	optimum := func(study string, motors int) string {
		run := p.run(study, motors)
		return p.orOpen(numfmt.Digits(p.optimum(run), 7), run)
	}
	five, ten, fifteen := p.Families[0], p.Families[1], p.Families[2]
	t.Add("The objective of Tables 5 to 7",
		"Section 6 names Eq. 14, but the printed optima fit Eq. 15 with both weights 0.5, which is used here. Eq. 14 with those weights gives about a third of them.",
		fmt.Sprintf("Five motors: %s by Eq. 15 and %s by Eq. 14. Published: %v.", optimum(paper.DecomposedTime, five.Motors), optimum(paper.ReadingsStudy, five.Motors), five.Optimum))
	t.Add("The torques of ten motors", "Table 5 lists nine torques for ten motors. Adding 0.45 fits Table 7.",
		fmt.Sprintf("With 0.45 the optimum is %s. Published: %v.", optimum(paper.DecomposedTime, ten.Motors), ten.Optimum))
	t.Add("The thickness of ten motors", "Table 5 shares t over motors 1-2, where the radius is shared over 1-5. What is printed is kept.",
		fmt.Sprintf("Sharing t over 1-5 gives %s in place of %s.", optimum(paper.ReadingsStudy, ten.Motors), optimum(paper.DecomposedTime, ten.Motors)))
	t.Add("The root bound of fifteen motors", "The published bound lies above a feasible design of the printed instance, "+
		"so the publication's runs differed from its text, in a way that is not known.",
		fmt.Sprintf("A design of value %s is feasible. Published bound: %v.", optimum(paper.DecomposedTime, fifteen.Motors), fifteen.LagrangianBound))
	ties := ""
	if goal.ties != nil {
		ties = fmt.Sprintf("Motors %s of Table 3 meet both targets; the most efficient of their designs are shown.", textfile.FormatRanges(goal.ties))
	}
	t.Add("The weights of Tables 3 and 4", "They are not given, and are fitted to the tables here: 0.5 on efficiency, and on mass 0.3 in Table 3 and 0.634 in Table 4. "+
		"A motor that meets both targets of Eq. 14 has many optimal designs. The printed motor 10 of Table 4 is not optimal at these weights.", ties)
	t.Add("Signs", "Eq. 14 prints the efficiency's deviation with the wrong sign, and Eqs. 11 to 13 say \"maximize\" for what is minimised.")
	t.Add("Average improvement", "It is the ratio of the column means. The text's 7.7 % for the mass in Table 3 is 7.41 % in the table.",
		fmt.Sprintf("Table 3's printed masses give %s %%.", numfmt.Fixed(goal.Paper.Over(goal.Literature).Mass, 2)))
	t.Add("Figure 2's multiplier update", "The text cites Eq. 14 and means Eq. 9.")
	return t
}

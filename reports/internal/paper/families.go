package paper

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
)

var motorVariables = []string{"Nc", "Ns", "Awa", "Awf", "ro", "t", "I", "L"}

// familySections returns Table 5, and the optimal designs of its families.
func (p *reproduction) familySections() (platforms, designs document.Section, err error) {
	five := table.Table{Name: "table-5", Title: "The motor families of Khajavirad and Michalek's Table 5", Header: []string{"motors", "shared variables", "torques N·m"},
		Notes: []string{"The motors of each group have one value of the variable. The publication lists nine torques for ten motors; 0.45 is added."}}
	optima := table.Table{Name: "designs", Title: "The best design of each family, by the method decomposed",
		Header: slices.Concat([]string{"motors", "status", "motor", "torque N·m"}, motorVariables, []string{"η %", "kg"}),
		Notes:  []string{"Nc and Ns are turns, Awa and Awf wire areas in mm², I is the current in A; ro, t and L are in mm."}}
	for _, f := range p.Families {
		config, err := paper.ReadInstance(paper.FamilyName(f.Motors))
		if err != nil {
			return platforms, designs, err
		}
		five.Add(strconv.Itoa(f.Motors), sharing(config), words.Joined(config.Torques(), numfmt.Exact))

		run := p.run(paper.DecomposedTime, f.Motors)
		whole, err := readDesign(run)
		if err != nil {
			return platforms, designs, err
		}
		for i, motor := range whole.Result.Blocks {
			row := []string{strconv.Itoa(f.Motors), p.Status(run), strconv.Itoa(i + 1), numfmt.Fixed(motor.Values["T"], 3)}
			for _, name := range motorVariables {
				row = append(row, numfmt.Digits(motor.Variables[name], 4))
			}
			optima.Add(append(row, numfmt.Fixed(100*motor.Values["efficiency"], 1), numfmt.Fixed(motor.Values["mass"], 3))...)
		}
	}
	return document.Section{Title: "Table 5", Tables: []table.Table{five}, Printed: true, Wrapped: true}, document.Section{Title: "Designs", Tables: []table.Table{optima}}, nil
}

func sharing(f paper.Instance) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(f.Shared)) {
		parts = append(parts, name+": "+strings.Join(f.Shared[name], ", "))
	}
	return strings.Join(parts, "; ")
}

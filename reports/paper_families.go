package reports

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
)

var motorVariables = []string{"Nc", "Ns", "Awa", "Awf", "ro", "t", "I", "L"}

// familySections returns Table 5, and the optimal designs of its families.
func (p *reproduction) familySections() (platforms, designs section, err error) {
	five := table.Table{Name: "table-5", Title: "Table 5: the families", Header: []string{"motors", "shared variables", "torques N·m"},
		Notes: []string{"The motors of each group have one value of the variable. The paper lists nine torques for ten motors; 0.45 is added."}}
	optima := table.Table{Name: "designs", Title: "The best design of each family, by the method decomposed",
		Header: slices.Concat([]string{"motors", "status", "motor", "torque N·m"}, motorVariables, []string{"η %", "kg"}),
		Notes:  []string{"Nc and Ns are turns, Awa and Awf wire areas in mm², I is the current in A; ro, t and L are in mm."}}
	for _, f := range p.Families {
		var config family
		if err := decodeConfig(fmt.Sprintf("family-%02d", f.Motors), &config); err != nil {
			return platforms, designs, err
		}
		five.Add(strconv.Itoa(f.Motors), config.sharing(), joined(config.torques(), func(torque float64) string { return exact(&torque) }))

		run := p.run(decomposedTime, f.Motors)
		whole, err := readDesign(run)
		if err != nil {
			return platforms, designs, err
		}
		for i, motor := range whole.Result.Blocks {
			row := []string{strconv.Itoa(f.Motors), p.status(run), strconv.Itoa(i + 1), fixed(motor.Values["T"], 3)}
			for _, name := range motorVariables {
				row = append(row, digits(motor.Variables[name], 4))
			}
			optima.Add(append(row, fixed(100*motor.Values["efficiency"], 1), fixed(motor.Values["mass"], 3))...)
		}
	}
	return section{Title: "Table 5", Tables: []table.Table{five}, Printed: true}, section{Title: "Designs", Tables: []table.Table{optima}}, nil
}

func (f family) sharing() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(f.Shared)) {
		parts = append(parts, name+": "+strings.Join(f.Shared[name], ", "))
	}
	return strings.Join(parts, "; ")
}

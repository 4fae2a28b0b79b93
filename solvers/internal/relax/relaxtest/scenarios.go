package relaxtest

import (
	"fmt"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// TransportScenarios is a block in which each scenario ships from 4 sources to 6 sinks at concave costs. One shipment is decided beforehand.
// Its copy in a scenario is tied to the variable that the function names.
func TransportScenarios(count int, tiedTo func(scenario int) string) *model.Block {
	variables := []string{"first 0 9"}
	var costs, rows []string
	for s := range count {
		var sources [4][]string
		for sink := range 6 {
			var arriving []string
			for source := range sources {
				x := fmt.Sprintf("x%d_%d_%d", s, source, sink)
				variables, arriving, sources[source] = append(variables, x+" 0 9"), append(arriving, x), append(sources[source], x)
				costs = append(costs, fmt.Sprintf("%d*%s - %s*%[2]s", 20+(s+3*source+5*sink)%7, x, x))
			}
			rows = append(rows, strings.Join(arriving, " + ")+" == 4")
		}
		for _, leaving := range sources {
			rows = append(rows, strings.Join(leaving, " + ")+" == 6")
		}
		rows = append(rows, fmt.Sprintf("x%d_0_0 - %s == 0", s, tiedTo(s)))
	}
	return Parse(strings.Join(variables, ","), strings.Join(costs, " + "), rows...)
}

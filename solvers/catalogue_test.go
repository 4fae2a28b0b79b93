package solvers

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// vessels are pressure vessels whose shell ts and head th come from a list of plates. The rest of the text states that choice.
const vessels = `[[blocks]]
model = "vessel"
parameters.volume = [518400, 691200, 864000, 1036800, 1209600, 1382400, 1555200, 1728000, 1900800, 2073600]
[models.vessel]
minimize = "0.6224*ts*r*L + 1.7781*th*r^2 + 3.1661*ts^2*L + 19.84*ts^2*r"
parameters.volume = nan
variables.r = [10, 200]
variables.L = [10, 200]
constraints.shell = "ts >= 0.0193*r"
constraints.head = "th >= 0.00954*r"
constraints.holds = "pi*r^2*L + 4/3*pi*r^3 >= volume"
`

func TestACatalogueTakesNoMoreWorkThanItsBinaries(t *testing.T) {
	const plates, groups = "0.25, 0.3125, 0.375, 0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5", ` = ["1-4", "5-10"]` + "\n"
	catalogue, binaries, sharedBinaries := vessels, vessels, "[shared]\nr"+groups
	for _, name := range []string{"ts", "th"} {
		catalogue += fmt.Sprintf("variables.%s.values = [%s]\n", name, plates)
		var choices, terms []string
		for i, plate := range strings.Split(plates, ", ") {
			choice := fmt.Sprint(name, i)
			choices, terms = append(choices, choice), append(terms, plate+"*"+choice)
			if binaries += "variables." + choice + ".binary = true\n"; name == "th" {
				sharedBinaries += choice + groups
			}
		}
		binaries += fmt.Sprintf("define.%s = '%s'\nconstraints.one_%[1]s = '%[3]s == 1'\n", name, strings.Join(terms, " + "), strings.Join(choices, " + "))
	}
	listed := mustSolve(t, mustParse(t, catalogue+"[shared]\nr"+groups+"th"+groups), Settings{})
	spelled := mustSolve(t, mustParse(t, binaries+sharedBinaries), Settings{})
	if listed.Status != Optimal || spelled.Status != Optimal || math.Abs(*listed.Objective / *spelled.Objective - 1) > 1e-4 {
		t.Fatalf("the catalogue gives %+v, the binaries %+v", listed, spelled)
	}
	if listed.LPSolves > spelled.LPSolves {
		t.Errorf("the catalogue takes %d LPs, the binaries %d", listed.LPSolves, spelled.LPSolves)
	}
}

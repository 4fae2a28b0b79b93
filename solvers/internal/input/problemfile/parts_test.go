package problemfile

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

const twoKinds = `[models.long]
minimize = "area"
parameters = { load = 1 }
variables = { wall = [1, 2], width = [1, 2], height = [-inf, inf] }
define = { area = "wall*width + height^2" }
[models.short]
minimize = "wall*width"
variables = { width = [1, 2], wall = { values = [1, 1.5] } }
[[blocks]]
model = "long"
count = 2
[[blocks]]
model = "short"
[parts]
`

func TestAPartBelongsToTheBlocksThatHaveAllItsVariables(t *testing.T) {
	problem, warnings, err := Read("p.toml", []byte(twoKinds+`sheet = { variables = ["wall"], cost = 3, most = 7 }
section = { variables = ["height", "width"], most = 1 }`))
	if err != nil {
		t.Fatal(err)
	}
	user := func(block int, variables ...int) model.User { return model.User{Block: block, Variables: variables} }
	want := []model.Part{
		{Name: "sheet", Variables: []string{"wall"}, Users: []model.User{user(0, 0), user(1, 0), user(2, 1)}, Cost: 3, Most: 3},
		{Name: "section", Variables: []string{"height", "width"}, Users: []model.User{user(0, 2, 1), user(1, 2, 1)}, Most: 1},
	}
	if !reflect.DeepEqual(problem.Parts, want) {
		t.Errorf("the parts are %+v", problem.Parts)
	}
	if !strings.Contains(strings.Join(warnings, "\n"), "has the variable width but not height") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestABadPartIsRefusedWithItsLineAndCause(t *testing.T) {
	for parts, want := range map[string]string{
		"a = { variables = ['wall'] }\nb = { variables = ['width', 'wall'] }": `p.toml:16: parts.b: the variable wall of block 1 is in the part "a" too`,
		"a = { variables = ['wall'] }\n[shared]\nwall = ['2-3']":              "p.toml:15: parts.a: the variable wall of block 2 is in [shared] too",
		"a = { variables = ['wal'] }":                                         `no block has a variable "wal"; did you mean "wall"?`,
		"a = { variables = ['area'] }":                                        "a part is made of variables",
		"a = { variables = ['wall', 'wall'] }":                                "wall is given twice",
		"a = { variables = [] }":                                              "at least one variable",
		"a = ['wall']":                                                        "a part is a table",
		"a = { variables = ['wall'], cost = -1 }":                             "p.toml:15: parts.a.cost: the cost of a design must be finite and not negative",
		"a = { variables = ['wall'], cost = inf }":                            "must be finite",
		"a = { variables = ['wall'], most = 0 }":                              "p.toml:15: parts.a.most: a part needs at least one design",
		"a = { variables = ['wall'], most = 1.5 }":                            "whole number",
		"a = { variables = ['wall'], cots = 1 }":                              "cots",
	} {
		if _, _, err := Read("p.toml", []byte(twoKinds+parts)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}

func TestAPlainFileReadsAsTheProblemWithItsPlatformFixed(t *testing.T) {
	text := twoKinds + "sheet = { variables = ['wall'], cost = 3 }\n[shared]\nwidth = ['1-2']\n"
	fixed := mustRead(t, text).Fix(model.Platform{{0, 1, 0}})
	plain, err := WritePlain("p.toml", []byte(text), fixed, strings.ToUpper)
	if err != nil {
		t.Fatal(err)
	}
	again := mustRead(t, string(plain))
	sameCopies := func(a, b model.Shared) bool { return slices.Equal(a.Copies, b.Copies) }
	if len(again.Parts) > 0 || !slices.EqualFunc(again.Shared, fixed.Shared, sameCopies) || !reflect.DeepEqual(again.Blocks, fixed.Blocks) {
		t.Errorf("this is another problem:\n%s", plain)
	}
}

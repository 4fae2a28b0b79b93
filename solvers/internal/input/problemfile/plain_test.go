package problemfile

import (
	"reflect"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

func TestAPlainFileIsTheProblemWithItsPlatformFixed(t *testing.T) {
	text := strings.Replace(beams, `"beams.csv"`, `"beams.csv"`+"\nname = [\"a \\\"b\\\" \\\\\", \"Größe\\t\"]", 1) +
		"\"höhe max\" = 'height[1] <= 300'\n[parts]\nsection = { variables = ['wall', 'width'] }\n"
	whole, _, err := readBeams(text, beamRows, nil)
	if err != nil {
		t.Fatal(err)
	}
	fixed := whole.Fix(model.Platform{{0, 0}})
	plain, err := WritePlain("p.toml", []byte(text), fixed, func(file string) string { return "copy of " + file })
	if err != nil || !strings.Contains(string(plain), `data = "copy of beams.csv"`) {
		t.Fatalf("%v\n%s", err, plain)
	}
	again, _, err := readBeams(strings.Replace(string(plain), "copy of ", "", 1), beamRows, nil)
	if err != nil {
		t.Fatalf("%v\n%s", err, plain)
	}
	if !reflect.DeepEqual(again.Blocks, whole.Blocks) || !reflect.DeepEqual(again.Couplings, whole.Couplings) || again.Parts != nil || len(again.Shared) != 2 {
		t.Errorf("this is another problem:\n%s", plain)
	}
}

package structure

import (
	"fmt"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestScenariosAreFoundWhole(t *testing.T) {
	const count = 12
	for name, tiedTo := range map[string]func(int) string{
		"to the first stage": func(int) string { return "first" },
		"in a chain":         func(s int) string { return []string{"first", fmt.Sprintf("x%d_0_0", s-1)}[min(s, 1)] },
	} {
		whole := &model.Problem{Blocks: []*model.Block{relaxtest.TransportScenarios(count, tiedTo)}}
		if found := Scenarios(whole, Find(whole)); len(found.Blocks) != count {
			t.Errorf("tied %s: %s", name, Describe(found))
		}
	}
}

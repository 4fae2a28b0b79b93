package nl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

func randomProblem(seed uint64) *model.Problem { return problemOf(seed, modeltest.Expression) }

func problemOf(seed uint64, expression func(*rand.Rand, *expr.Graph, []int, int) expr.ID) *model.Problem {
	random := rand.New(rand.NewPCG(seed, 0))
	block := &model.Block{Graph: &expr.Graph{}, Variables: modeltest.Variables(4)}
	block.Variables[random.IntN(4)].Integer = true
	draw := func() expr.ID { return expression(random, block.Graph, []int{0, 1, 2, 3}, random.IntN(5)) }
	block.Objective = draw()
	for range random.IntN(3) {
		block.Constraints = append(block.Constraints, model.Constraint{Name: "c", Left: draw(), Right: draw(), Equal: random.IntN(3) == 0})
	}
	if random.IntN(4) == 0 {
		block.Required = append(block.Required, draw())
	}
	return &model.Problem{Maximize: seed%2 == 0, Blocks: []*model.Block{block}}
}

var beyondSCIP = regexp.MustCompile(`(?m)^o(11|12|35|37|38|40|45|47|48|49|50|51|52|53|79)$`)

func TestRandomProblemsComeBack(t *testing.T) {
	for seed := range uint64(1000) {
		p := problemOf(seed, modeltest.AnyExpression)
		written := Write(p.Blocks[0], p.Maximize)
		if beyondSCIP.Match(written.NL) {
			t.Fatalf("seed %d: the file has an operator that was to be lowered", seed)
		}
		again, _ := mustRead(t, written.Files)
		if modeltest.Agree(t, p, again); len(again.Blocks[0].Variables) != len(p.Blocks[0].Variables) {
			t.Fatalf("seed %d: a switch or an angle is left", seed)
		}
		for v, variable := range p.Blocks[0].Variables {
			if !slices.ContainsFunc(again.Blocks[0].Variables, func(read model.Variable) bool {
				read.Start, read.HasStart = 0, false
				return reflect.DeepEqual(read, variable)
			}) || strings.Fields(string(written.Col))[written.Places[v]] != variable.Name {
				t.Fatalf("seed %d: %+v is lost or misplaced", seed, variable)
			}
		}
	}
}

// Other solvers see the file without the suffix, and want every node defined, taken or not.
func TestLoweringKeepsEveryDesign(t *testing.T) {
	random, guarded := rand.New(rand.NewPCG(3, 4)), 0
	for seed := range uint64(6000) {
		block := randomProblem(seed).Blocks[0]
		block.Constraints, block.Required = nil, nil
		block = rewrite.Prune(block)
		lowered, _ := lower(block)
		x := []float64{5*random.Float64() - 2, 5*random.Float64() - 2, 5*random.Float64() - 2, 5*random.Float64() - 2}
		values := block.Graph.Eval(x, nil)
		want, switches := values[block.Objective], len(lowered.Variables)-len(x)
		if math.IsNaN(want) || switches > 8 {
			continue
		}
		found := false
		for choice := range 1 << switches {
			point := slices.Clone(x)
			for i := range switches {
				point = append(point, float64(choice>>i&1))
			}
			got := lowered.Graph.Eval(point, nil)
			if !slices.ContainsFunc(lowered.Constraints, func(c model.Constraint) bool { return !(got[c.Left] <= 0) }) {
				found = found || math.Abs(got[lowered.Objective]-want) <= 1e-9*max(1, math.Abs(want))
			}
		}
		if !found {
			t.Fatalf("seed %d: no switches give %g at %v", seed, want, x)
		}
		guarded += number(slices.ContainsFunc(values, math.IsNaN))
	}
	if guarded < 10 {
		t.Errorf("only %d points had an undefined side", guarded)
	}
}

// shapes spells out a block's objective and rows, with a name for each variable.
func shapes(block *model.Block) []string {
	texts := make([]string, len(block.Graph.Nodes))
	for id, node := range block.Graph.Nodes {
		texts[id] = fmt.Sprint("(", node.Op, node.Value)
		if node.Op == expr.Var {
			texts[id] += block.Variables[node.Variable].Name
		}
		for _, arg := range node.Operands() {
			texts[id] += texts[arg]
		}
		texts[id] += ")"
	}
	all := []string{texts[block.Objective]}
	for _, c := range block.Constraints {
		all = append(all, c.Name+texts[c.Left]+texts[c.Right])
	}
	return all
}

func TestMotorsComeBackAsWritten(t *testing.T) {
	p := merged(t, "blocks = [{ model = 'motor-goal', parameters.torque = [0.1, 0.2] }]\nshared.ro = 'all'")
	again, notes := mustRead(t, Write(p.Blocks[0], false).Files)
	for v := range again.Blocks[0].Variables { // the export gives every variable a start
		again.Blocks[0].Variables[v].Start, again.Blocks[0].Variables[v].HasStart = 0, false
	}
	if !slices.Equal(shapes(again.Blocks[0]), shapes(p.Blocks[0])) || !reflect.DeepEqual(again.Blocks[0].Variables, p.Blocks[0].Variables) || notes != nil {
		t.Errorf("the expressions or the variables changed; notes %q", notes)
	}
}

func TestASwitchThatIsUsedOtherwiseStays(t *testing.T) {
	p := merged(t, "models.a = { minimize = 'if(x <= 1, x, 7)', variables.x = [0, 2] }\nblocks = [{ model = 'a' }]")
	text := string(Write(p.Blocks[0], false).NL)
	for name, edit := range map[string][2]string{"in the objective": {"G0 2\n0 0\n1 0", "G0 2\n0 0\n1 5"}, "fixed": {"0 0 2\n0 0 1", "0 0 2\n4 1"}} {
		again, _ := mustRead(t, Files{NL: []byte(strings.Replace(text, edit[0], edit[1], 1))})
		if block := again.Blocks[0]; len(block.Variables) != 2 || len(block.Constraints) != 2 {
			t.Errorf("%s: %d variables and %d rows, want the switch and its rows", name, len(block.Variables), len(block.Constraints))
		}
	}
}

func TestLinearRowsAreWrittenAsSuch(t *testing.T) {
	p := merged(t, `models.a = { minimize = "2*x - y", variables = { x = [0, 2], y = [0, 2] }, constraints = { "a\nb" = "1 <= x + 3*y <= 4" } }
		blocks = [{ model = "a" }]`)
	written := Write(p.Blocks[0], false)
	if text := string(written.NL); strings.Contains(text, "\no") || !strings.HasSuffix(text, "J1 2\n0 1\n1 3\nG0 2\n0 2\n1 -1\n") {
		t.Errorf("the file is\n%s", text)
	}
	if names := string(written.Row); names != "a_b\na_b.2\nobjective\n" {
		t.Errorf("the rows are named %q", names)
	}
}

func TestDeepExpressionsComeBack(t *testing.T) {
	p := merged(t, "models.a = { minimize = 'x"+strings.Repeat("-x", MaxDepth+1)+"+1', variables.x = [0, 2] }\nblocks = [{ model = 'a' }]")
	again, _ := mustRead(t, Write(p.Blocks[0], false).Files)
	modeltest.Agree(t, p, again)
}

func TestTinyCoefficientsAreScaled(t *testing.T) {
	p := merged(t, "models.a = { minimize = 'x', variables.x = [1, 1e5], constraints.c = '4e-10*x^2 + 1e-20 >= 0.5' }\nblocks = [{ model = 'a' }]")
	files := Write(p.Blocks[0], false).Files
	if text := string(files.NL); !strings.Contains(text, "C0\no2\nn1024\n") || !strings.Contains(text, "r\n2 512\n") {
		t.Errorf("the file is\n%s", text)
	}
	again, _ := mustRead(t, files)
	modeltest.Agree(t, p, again)
}

package structure

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

func read(t *testing.T, text string) (original, whole *model.Problem) {
	t.Helper()
	p, _, err := problemfile.Read("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p, &model.Problem{Maximize: p.Maximize, Blocks: []*model.Block{rewrite.Prune(p.Merge().Block)}}
}

// family returns n blocks of a model whose parameter rises from 0.1 to 0.5.
func family(name, parameter string, n int) string {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprint(0.1 + 0.4*float64(i)/float64(n))
	}
	return fmt.Sprintf("blocks = [{ model = %q, parameters.%s = [%s] }]\n", name, parameter, strings.Join(values, ", "))
}

func groups(variable string, size, n int) string {
	text := "shared." + variable + " = ["
	for first := 1; first <= n; first += size {
		text += fmt.Sprintf("'%d-%d', ", first, first+size-1)
	}
	return text + "]\n"
}

const tank = `
[models.tank]
minimize = "2*pi*r*(r + h) + 3*ribs"
parameters.demand = 1
variables = { r = [0.1, 5], h = [0.1, 10], ribs = { bounds = [1, 20], integer = true } }
constraints = { holds = "pi*r^2*h >= demand", stiff = "h <= 1.5*ribs" }
`

// openMotor has a variable and an equation for each quantity, as models in Pyomo and AMPL often do.
const openMotor = `
[models.open]
minimize = "0.5*(1 - efficiency) + mass/4"
parameters.torque = 1
[models.open.variables]
Nc = [100, 1500]
Ns = [1, 500]
Awa = [0.01, 1]
Awf = [0.01, 1]
ro = [10, 100]
t = [0.5, 100]
I = [0.1, 6]
L = [1, 100]
la = [1, 900]
lf = [1, 900]
R = [0, 900]
H = [1, 5000]
mu = [1000, 7000]
mass = [0, 2]
efficiency = [0.15, 1]
[models.open.constraints]
rotor = "2*ro - 2*t >= 1.41"
la = "la == 2*L + 4*ro - 4*t - 2.8"
lf = "lf == 2*L + 4*ro - 4*t"
mass = "mass == 2.5e-5*L*(ro^2 - (ro - t)^2 + (ro - t - 0.7)^2) + 9e-6*(Nc*la*Awa + 2*Ns*lf*Awf)"
R = "R == 1.69e-5*(Nc*la/Awa + 2*Ns*lf/Awf)"
power = "113*I - I^2*R == 300"
efficiency = "115*I*efficiency == 300"
H = "H*(5.14*ro - 0.43*t) == 2000*Ns*I"
mu = "mu == if(H <= 1000, 11633.5 - 1486.33*log(H), 1000)"
torque = "4e-10*Nc*Ns*I^2*L/((pi*(2*ro + t)/(4*t) + 1)/mu + 0.7/(ro - t - 0.7)) == torque"
`

// asOthersWriteIt shuffles the variables and rows, drops their names, and multiplies out every sum.
func asOthersWriteIt(p *model.Problem) *model.Problem {
	random := rand.New(rand.NewPCG(5, 6))
	old := p.Blocks[0]
	places := random.Perm(len(old.Variables))
	block := rewrite.Block(old, func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
		node := old.Graph.Nodes[id]
		if node.Op == expr.Var {
			node.Variable = int32(places[node.Variable])
		}
		return rewrite.Copy(graph, node, copies)
	})
	for v, place := range places {
		block.Variables[place] = old.Variables[v]
		block.Variables[place].Name = fmt.Sprint("v", place)
	}
	walker := rewrite.NewWalker(block.Graph)
	block.Named = nil
	for _, root := range rewrite.Roots(block) {
		sum := block.Graph.Const(0)
		for _, term := range walker.Terms(*root, func(expr.ID) bool { return true }) {
			sum = rewrite.AddTerm(block.Graph, sum, term.Weight, term.Expr)
		}
		*root = sum
	}
	random.Shuffle(len(block.Constraints), func(i, j int) {
		block.Constraints[i], block.Constraints[j] = block.Constraints[j], block.Constraints[i]
	})
	return &model.Problem{Maximize: p.Maximize, Blocks: []*model.Block{rewrite.Prune(block)}}
}

func outline(p *model.Problem) string {
	var sizes [2][]int
	for _, block := range p.Blocks {
		sizes[0] = append(sizes[0], len(block.Variables), 100*len(block.Constraints))
	}
	for _, group := range p.Shared {
		sizes[1] = append(sizes[1], len(group.Copies))
	}
	slices.Sort(sizes[0])
	slices.Sort(sizes[1])
	return fmt.Sprint(len(p.Blocks), " blocks, ", len(p.Couplings), " couplings, sizes ", sizes)
}

func TestFamiliesAreFoundAgain(t *testing.T) {
	for name, text := range map[string]string{
		"five motors":    family("motor", "torque", 5) + "shared = { Awf = 'all', ro = ['1-2', '3-5'], t = ['1-2', '3-5'] }",
		"two motors":     family("motor-goal", "torque", 2) + "shared = { ro = 'all', t = 'all' }",
		"unlinked":       family("motor", "torque", 3),
		"200 motors":     family("motor", "torque", 200) + groups("ro", 5, 200) + groups("t", 10, 200) + groups("Ns", 200, 200),
		"six shared":     family("motor", "torque", 10) + "shared = { Nc = 'all', Ns = 'all', Awa = 'all', Awf = 'all', ro = 'all', t = 'all' }",
		"mass budget":    family("motor", "torque", 6) + groups("ro", 2, 6) + "coupling = { mass = 'sum(mass) <= 5', order = 'mass[1] <= mass[4]' }",
		"open motors":    family("open", "torque", 20) + groups("ro", 5, 20) + groups("t", 10, 20) + "shared.Ns = ['1-5', '16-20']" + openMotor,
		"open, in pairs": family("open", "torque", 6) + groups("ro", 2, 6) + groups("t", 2, 6) + groups("Awf", 3, 6) + openMotor,
		"tanks":          family("tank", "demand", 8) + "coupling = { floor = 'sum(r^2) <= 60', steel = '9 <= sum(ribs) <= 30' }" + tank,
		"shared tanks":   family("tank", "demand", 12) + groups("r", 4, 12) + "coupling = { floor = 'sum(r^2) <= 60', height = 'sum(h) == 30' }" + tank,
		"tanks and motors": "blocks = [{ model = 'tank', count = 6 }, { model = 'motor', parameters.torque = [0.1, 0.2, 0.3] }]\n" +
			"shared.ro = 'all'\ncoupling.both = 'sum(h) + sum(mass) <= 30'" + tank,
	} {
		t.Run(name, func(t *testing.T) {
			original, whole := read(t, text)
			for _, whole := range []*model.Problem{whole, asOthersWriteIt(whole)} {
				found := Find(whole)
				modeltest.Check(t, found)
				modeltest.Agree(t, whole, found)
				if got, want := outline(found), outline(original); got != want {
					t.Errorf("%s\ngot  %.200s\nwant %.200s", Describe(found), got, want)
				}
			}
		})
	}
}

func TestBlocksKeepTheirExpressions(t *testing.T) {
	original, whole := read(t, family("motor-goal", "torque", 5)+groups("ro", 5, 5)+groups("t", 5, 5))
	found := Find(whole)
	operations := func(block *model.Block) (counts [expr.If + 1]int) {
		for _, node := range rewrite.Prune(block).Graph.Nodes {
			counts[node.Op]++
		}
		return counts
	}
	for b, block := range original.Blocks {
		if got, want := operations(found.Blocks[b]), operations(block); got != want {
			t.Errorf("block %d has the operations %v, want %v", b+1, got, want)
		}
	}
	if got, want := Describe(found), "found 5 blocks of 8 variables, 2 linking variables (ro[1-5], t[1-5]) and no linking row"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSmallAndTightProblemsStayWhole(t *testing.T) {
	for name, text := range map[string]string{
		"one motor": family("open", "torque", 1) + openMotor,
		"two tanks": family("tank", "demand", 2) + tank,
		"linear":    "blocks = [{ model = 'a', count = 30 }]\nmodels.a = { minimize = 'x', variables.x = [0, 1] }\ncoupling.c = 'sum(x) >= 1'",
		"dense": "blocks = [{ model = 'a', count = 12 }]\nmodels.a = { minimize = 'x^2', variables.x = [0, 1] }\n[coupling]\n" +
			"a = 'sum(x) >= 1'\nb = 'sum(x^2) >= 1'\nc = 'sum(x^3) <= 5'\nd = 'sum(exp(x)) <= 20'\ne = 'sum(sin(x)) <= 9'\n" +
			"f = 'sum(cos(x)) <= 9'\ng = 'sum(sqrt(x)) <= 9'\nh = 'sum(x^4) <= 9'",
	} {
		if _, whole := read(t, text); Find(whole) != whole {
			t.Errorf("%s: %s", name, Describe(Find(whole)))
		}
	}
}

// Any partition, good or bad, must give the same problem.
func TestDividingKeepsTheProblem(t *testing.T) {
	divided := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 7))
		block := &model.Block{Graph: &expr.Graph{}, Variables: modeltest.Variables(14)}
		sum := func() expr.ID {
			total := block.Graph.Const(float64(random.IntN(3)))
			for range 1 + random.IntN(3) {
				first := random.IntN(12)
				term := modeltest.Expression(random, block.Graph, []int{first, first ^ 1, 12}, random.IntN(3))
				total = block.Graph.Apply(expr.Div, rewrite.AddTerm(block.Graph, total, float64(random.IntN(5)-2), term), block.Graph.Const(2))
			}
			return total
		}
		block.Objective, block.Required = sum(), []expr.ID{sum()}
		for range 3 {
			block.Constraints = append(block.Constraints, model.Constraint{Left: sum(), Right: sum(), Equal: random.IntN(2) == 0})
		}
		whole := &model.Problem{Blocks: []*model.Block{block}}
		numbers := make([]float64, len(block.Variables))
		for v := range numbers {
			numbers[v] = float64(random.IntN(4))
		}
		if seed%4 == 0 {
			stated, _ := Stated(whole, numbers)
			modeltest.Check(t, stated)
			modeltest.Agree(t, whole, stated)
		}
		net := newHypergraph(block)
		ties := slices.Concat(net.variables, net.rows)
		random.Shuffle(len(ties), func(i, j int) { ties[i], ties[j] = ties[j], ties[i] })
		p := net.grow(ties, 1)
		if p.gain(); p.blocks > 1 {
			found := divide(whole, p.holders(), p.blocks)
			modeltest.Check(t, found)
			modeltest.Agree(t, whole, found)
			divided++
		}
	}
	if divided < 100 {
		t.Errorf("only %d problems were divided", divided)
	}
}

package solvers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

// generators is three sets that share a demand. Each chooses an engine from a catalogue, and burns fuel by a curve that bends both ways.
type generators struct {
	power, price []float64
	loads, fuel  []float64
	demand       float64
	mayStop      bool // an if gives the load 0, outside the curve's points, no cost
	shared       bool // the first two have one engine
}

func newGenerators(random *rand.Rand) generators {
	g := generators{demand: float64(250 + random.IntN(60)), mayStop: random.IntN(2) == 0, shared: random.IntN(2) == 0}
	for k := range 5 {
		g.power, g.price = append(g.power, float64(110+random.IntN(200))), append(g.price, float64(random.IntN(200))/10)
		g.loads, g.fuel = append(g.loads, float64(k+1)/5), append(g.fuel, float64(4*k+1+random.IntN(9))/100)
	}
	return g
}

func (g generators) parse(t *testing.T) *Problem {
	rows, points := "name,power,price\n", "load,fuel\n"
	for k := range g.power {
		rows, points = rows+fmt.Sprintf("E%d,%v,%v\n", k+1, g.power[k], g.price[k]), points+fmt.Sprintf("%v,%v\n", g.loads[k], g.fuel[k])
	}
	text := fmt.Sprintf(`curves.fuel.data = "fuel.csv"
		models.set = { minimize = "engine.price + engine.power*fuel(load)", variables = { engine.rows = "engines.csv", load = [0, 2] } }
		blocks = [{ model = "set", count = 3 }]
		coupling.demand = "sum(engine.power*load) == %v"`, g.demand)
	if g.mayStop {
		text = strings.Replace(text, "fuel(load)", "if(load <= 0, 0, fuel(load))", 1)
	}
	if g.shared {
		text += "\nshared.engine = ['1-2']"
	}
	problem, err := ParseWith(t.Context(), "sets.toml", []byte(text), Input{Data: map[string][]byte{"engines.csv": []byte(rows), "fuel.csv": []byte(points)}})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// optimum tries all engines. With those fixed, some optimum has all sets but one at a point of the curve, or stopped.
func (g generators) optimum() (best float64, design []Block) {
	const rows = 5
	best = math.Inf(1)
	corners := g.loads
	if g.mayStop {
		corners = append([]float64{0}, corners...)
	}
	burn := func(load float64) float64 {
		for k := range g.loads[1:] {
			if g.loads[k] <= load && load <= g.loads[k+1] {
				return g.fuel[k] + (load-g.loads[k])/(g.loads[k+1]-g.loads[k])*(g.fuel[k+1]-g.fuel[k])
			}
		}
		if load == 0 && g.mayStop {
			return 0
		}
		return math.Inf(1)
	}
	for choice := range rows * rows * rows * 3 * len(corners) * len(corners) {
		next := func(count int) (digit int) {
			digit, choice = choice%count, choice/count
			return digit
		}
		engines, free := [...]int{next(rows), next(rows), next(rows)}, next(3)
		var loads [3]float64
		rest, cost := g.demand, 0.0
		for _, b := range [...]int{(free + 1) % 3, (free + 2) % 3} {
			loads[b] = corners[next(len(corners))]
			rest -= g.power[engines[b]] * loads[b]
		}
		loads[free] = rest / g.power[engines[free]]
		for b, engine := range engines {
			cost += g.price[engine] + g.power[engine]*burn(loads[b])
		}
		if cost < best && (!g.shared || engines[0] == engines[1]) {
			best, design = cost, nil
			for b, engine := range engines {
				design = append(design, Block{Variables: map[string]float64{"engine": float64(engine + 1), "load": loads[b]}})
			}
		}
	}
	return best, design
}

func TestCurvesAndRowsGiveTheEnumeratedOptimum(t *testing.T) {
	for seed := range uint64(8) {
		g := newGenerators(rand.New(rand.NewPCG(seed, 21)))
		problem := g.parse(t)
		optimum, witness := g.optimum()
		for _, settings := range []Settings{{Witness: witness}, {Method: AllInOne, Witness: witness}, {Method: Paper, NodeLimit: 2, Iterations: 5}, {Method: Local}} {
			settings.Threads = 1
			result := mustSolve(t, problem, settings)
			requireEncloses(t, problem, result, optimum)
			if settings.Witness != nil && (result.Status != Optimal || result.Audit.Alarm != "") {
				t.Errorf("seed %d, %s: %s %s %v", seed, settings.Method, result.Status, result.Message, result.Audit)
			}
			for _, block := range result.Blocks {
				if block.Rows["engine"] != fmt.Sprint("E", block.Variables["engine"]) {
					t.Errorf("seed %d: the row's name is wrong in %v", seed, block)
				}
			}
		}
		path := filepath.Join(t.TempDir(), "sets.nl")
		if err := problem.Export(path); err != nil {
			t.Fatal(err)
		}
		exported, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		result := mustSolve(t, exported, Settings{Threads: 1, NodeLimit: 5000})
		if requireEncloses(t, exported, result, optimum); result.Status != Optimal || exported.Variables() != problem.Variables() {
			t.Errorf("seed %d: the export has %d variables, and is %s", seed, exported.Variables(), result.Status)
		}
	}
}

// sectionsProblem is four beams that choose among rows in no order, under one limit on their depths.
func sectionsProblem(t *testing.T, count int, rest string) *Problem {
	random, rows := rand.New(rand.NewPCG(1, 21)), "name,depth,area,modulus\n"
	for k := range count {
		depth := 80 + 800*random.Float64()
		area := depth * (0.08 + 0.27*random.Float64())
		rows += fmt.Sprintf("S%d,%.0f,%.1f,%.1f\n", k+1, depth, area, area*depth*(0.024+0.012*random.Float64()))
	}
	text := `models.beam = { minimize = "section.area", variables.section.rows = "../sections.csv", constraints.stress = "moment/section.modulus <= 16" }
		blocks = [{ model = "beam", parameters.moment = [9000, 17000, 7400, 30000] }]
		` + rest
	problem, err := ParseWith(t.Context(), "beams.toml", []byte(text), Input{Data: map[string][]byte{"../sections.csv": []byte(rows)}})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestALongCatalogueCostsLittleSearch(t *testing.T) {
	const rows = 500
	for rest, mostNodes := range map[string]int64{"": 1, `coupling.headroom = "sum(section.depth) <= 1600"`: rows / 10} {
		result := mustSolve(t, sectionsProblem(t, rows, rest), Settings{Threads: 1})
		if result.Status != Optimal || result.Nodes > mostNodes || result.LPSolves > rows {
			t.Errorf("%q: %s after %d nodes and %d LPs", rest, result.Status, result.Nodes, result.LPSolves)
		}
	}
}

func TestAPlatformOfRowsIsWrittenWithItsCatalogue(t *testing.T) {
	problem := sectionsProblem(t, 30, `parts.section = { variables = ["section"], most = 2 }`)
	result := mustSolve(t, problem, Settings{Threads: 1})
	file, err := problem.PlainFile(result.Platform)
	if err != nil {
		t.Fatal(err)
	}
	plain, err := ParseWith(t.Context(), "plain.toml", file.Text, Input{Data: file.Data})
	if err != nil {
		t.Fatal(err)
	}
	requireEncloses(t, problem, result, *mustSolve(t, plain, Settings{Threads: 1, Gap: 1e-9}).Objective)
}

func TestAFingerprintCoversPointsAndRows(t *testing.T) {
	seen := map[string]bool{}
	for _, change := range []func(g *generators){func(*generators) {}, func(g *generators) { g.fuel[2]++ }, func(g *generators) { g.loads[0] /= 2 }, func(g *generators) { g.price[4]++ }} {
		g := newGenerators(rand.New(rand.NewPCG(1, 21)))
		change(&g)
		fingerprint := g.parse(t).Fingerprint()
		if seen[fingerprint] || g.parse(t).Fingerprint() != fingerprint {
			t.Errorf("the fingerprint of %v is taken, or does not repeat", g)
		}
		seen[fingerprint] = true
	}
}

package problemfile

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

const forms = `[curves.fuel]
data = "fuel.csv"

[curves.wear]
x = [0, 1, 2]
y = [0, 3, 4]

[models.set]
minimize = "engine.power*fuel(load) + wear(load) + engine.price"
variables = { engine = { rows = "engines.csv" }, load = [0, 1], stock = [0, 9] }

[[blocks]]
model = "set"
name = ["north", "south", "east, far"]
parameters = { demand = [10, 20, 30] }

[shared]
engine = ["north, south"]

[coupling]
balance = "stock[i] == stock[i-1] + engine.power[i]*load[i] - demand[i] + i"
end = "stock[last] + engine[last-1].price <= sum(engine.power)"
`

const (
	fuelPoints = "Load (share),Fuel (l/kWh)\n0,0\n0.5,0.25\n1,0.375\n"
	engineRows = "name,Power (kW),price,remark\nsmall,100,7,old\nlarge,200,12.5,\n"
)

// readForms replaces each old text by its new one, in whichever of the three files has it.
func readForms(oldAndNew ...string) (*model.Problem, []string, error) {
	edit := strings.NewReplacer(oldAndNew...).Replace
	files := map[string]string{"fuel.csv": fuelPoints, "engines.csv": engineRows, "other.csv": engineRows}
	return ReadWith("p.toml", []byte(edit(forms)), Input{Open: func(file string) (string, []byte, error) {
		if files[file] == "" {
			return file, nil, fs.ErrNotExist
		}
		return file, []byte(edit(files[file])), nil
	}})
}

// summary is the objective of the first block and each coupling's left side less its right, at one design.
func summary(p *model.Problem) string {
	x := []float64{2, 0.75, 5}
	first := p.Blocks[0]
	text := fmt.Sprint(first.Graph.Eval(x, nil)[first.Objective], " ", first.Variables[0].RowName(2), " ", p.Shared[0].Name)
	for _, c := range p.Couplings {
		excess := c.Left.Constant - c.Right.Constant
		for sign, side := range map[float64]model.Side{1: c.Left, -1: c.Right} {
			for _, term := range side.Terms {
				excess += sign * p.Blocks[term.Block].Graph.Eval(x, nil)[term.Expr]
			}
		}
		text += fmt.Sprint(" ", c.Name, "=", excess)
	}
	return text
}

func TestCurvesRowsAndChainsHoweverTheyAreWritten(t *testing.T) {
	const want = "77.25 large engine[1-2] balance[2]=-132 balance[3]=-123 end=-582.5"
	for _, edit := range [][]string{
		nil,
		{fuelPoints, "0,0\n0.5,0.25\n1,0.375\n"},
		{fuelPoints, "0;0\r\n0,5;0,25\r\n1;0,375\r\n"},
		{fuelPoints, "Test bench\n\nload;fuel;note\n100 %;0,375;full\n50 %;0,25;\n0 %;0;off\n"},
		{fuelPoints, "y,x\n0,0\n0.25,0.5\n0.375,1\n"},
		{fuelPoints, "run,fuel (l),load\n1,0,0\n2,0.25,0.5\n3,0.375,1\n", `data = "fuel.csv"`, `data = "fuel.csv"` + "\nx = 'Load'\ny = 'fuel'"},
		{engineRows, "Engines\nType;PRICE;power\nsmall;7;100\nlarge;12,5;200\n"},
		{`"engines.csv"`, `[{ power = 100, price = 7 }, { Name = "large", power = 200, price = 12.5 }]`},
		{`["north, south"]`, `[["north", "south"]]`},
		{`"north, south"]`, `"1, south"]`},
		{"engine.power[i]", "engine[ I ].power"},
	} {
		p, notes, err := readForms(edit...)
		if err != nil || notes != nil {
			t.Errorf("%q: %v %v", edit, err, notes)
		} else if got := summary(p); got != want {
			t.Errorf("%q: %s, not %s", edit, got, want)
		}
	}
	if p, _, err := readForms(`["north, south"]`, `[["north", "east, far"]]`); err != nil || p.Shared[0].Name != "engine[1,3]" {
		t.Errorf("a name with a comma: %v", err)
	}
}

func TestMistakesInFormsAreNamed(t *testing.T) {
	const second = "[[blocks]]\nmodel = 'other'\nname = 'west'\n[models.other]\nvariables.engine.rows = 'other.csv'\n[shared]"
	for _, c := range []struct {
		want string
		edit []string
	}{
		{"fuel.csv: row 4", []string{"1,0.375", "0.5,0.375"}},
		{"x = 0.5 is given twice", []string{"1,0.375", "0.5,0.375"}},
		{"x = 0.4 is out of order after 0.5", []string{"1,0.375", "0.4,0.375"}},
		{"fuel.csv: row 3", []string{"0.5,0.25", "0.5,"}},
		{"fuel.csv has 3", []string{fuelPoints, "a,b,c\n0,0,0\n1,1,1\n"}},
		{"the row taken for the header has the number 0", []string{fuelPoints, "0,y\n0.5,0.25\n1,0.375\n"}},
		{`has 0 below the header "0,O"`, []string{fuelPoints, "0,O\n0.5,0.25\n1,0.375\n"}},
		{`as with x = "share" and y = "Fuel"`, []string{"Load (share),Fuel (l/kWh)", "Fuel (l/kWh),share"}},
		{`as with x = "Load" and y = "litres"`, []string{"Load (share),Fuel (l/kWh)", "litres,Load"}},
		{"at least two points", []string{fuelPoints, "a,b\n0,0\n"}},
		{"limit of 10000 rows", []string{fuelPoints, "a,b\n" + strings.Repeat("0,0\n", MaxPoints+1)}},
		{"p.toml:5: curves.wear.x", []string{"[0, 1, 2]", "[0, 2, 1]"}},
		{"point 2: y must be finite", []string{"[0, 3, 4]", "[0, nan, 4]"}},
		{"overflows", []string{"[0, 1, 2]", "[0, 1e-320, 2]"}},
		{"x has 3 numbers, and y has 2", []string{"[0, 3, 4]", "[0, 3]"}},
		{"the list y is missing", []string{"y = [0, 3, 4]", ""}},
		{"lists or data, not both", []string{"y = [0, 3, 4]", "data = 'fuel.csv'"}},
		{"exp is a function already", []string{"curves.wear", "curves.exp"}},
		{`did you mean "fuel"?`, []string{"fuel(load)", "feul(load)"}},
		{"takes one argument", []string{"fuel(load)", "fuel(load, 2)"}},
		{`engines.csv has no column "prise"; did you mean "price"?`, []string{"engine.price", "engine.prise"}},
		{"engines.csv: row 3", []string{"12.5", "on request"}},
		{"both stand for price", []string{"remark", "price"}},
		{"load has no columns", []string{"engine.price", "load.price"}},
		{"stock has no columns", []string{"sum(engine.power)", "sum(stock.power)"}},
		{"write sum(engine.power)", []string{"sum(engine.power)", "engine.power"}},
		{"depends on the row that is chosen", []string{"[0, 9]", "[0, 'engine.power']"}},
		{`row 2 has no column "price"`, []string{`"engines.csv"`, `[{ power = 1, price = 7 }, { power = 2 }]`}},
		{"row 1: expected a table", []string{`"engines.csv"`, `[1, 2]`}},
		{"only a model can give a variable rows", []string{`model = "set"`, "model = 'set'\nvariables.engine.rows = 'other.csv'"}},
		{"blocks 1 and 4 cannot have one engine", []string{"[shared]", second, "north, south", "north, west"}},
		{`no block is named "suoth"; did you mean "south"?`, []string{"north, south", "north, suoth"}},
		{`unknown name "stok"`, []string{"stock[i-1]", "stok[i-1]"}},
		{"at no i from 1 to 3", []string{"stock[i-1]", "stock[i-3]"}},
		{"stock[last-3] is out of range", []string{"stock[last]", "stock[last-3]"}},
		{"a block's number, i or last", []string{"stock[i-1]", "stock[t-1]"}},
		{"(in balance[2])", []string{"stock[i-1]", "stock[i-1]*stock[i]"}},
		{"belong under [coupling]", []string{"wear(load)", "wear(load[i])"}},
		{`has no parameter "demnad"`, []string{"demand = [", "demand = 1, demnad = ["}},
		{"the parameter size of the model \"set\" has no default", []string{"wear(load)", "size", "[shared]", "[[blocks]]\nmodel = 'set'\nparameters.size = 1\n[shared]"}},
		{"larger than the limit", []string{"[shared]", "[[blocks]]\nmodel = 'set'\ncount = 9000\n[shared]", "+ i", "+ sum(load)"}},
	} {
		if _, _, err := readForms(c.edit...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q: %v, which lacks %q", c.edit, err, c.want)
		}
	}
}

func TestAChainRunsOverTheBlocksThatHaveItsNames(t *testing.T) {
	const text = `models.plant.variables.size = [0, 9]
		models.month = { minimize = "x*cost", variables.x = [0, 9] }
		models.odd.variables = { x = [0, 9] }
		blocks = [{ model = "plant" }, { model = "month", parameters.cost = [1, 2, 3] }, { model = "odd" }, { model = "plant" }]
		coupling = { rise = "x[i+1] >= x[i]", room = "x[i]*cost[i] <= size[1]", end = "x[last] <= size[last]" }`
	p, notes, err := Read("p.toml", []byte(text))
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], `there is no room[5], since block 5, of the model "odd", has no cost`) {
		t.Fatal(err, notes)
	}
	var names []string
	for _, c := range p.Couplings {
		names = append(names, c.Name)
	}
	end := p.Couplings[len(names)-1]
	if !slices.Equal(names, strings.Fields("rise[2] rise[3] rise[4] room[2] room[3] room[4] end")) || end.Left.Terms[0].Block != 4 || end.Right.Terms[0].Block != 5 {
		t.Errorf("the couplings are %v, and the last is %v", names, end)
	}
}

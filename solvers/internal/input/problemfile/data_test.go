package problemfile

import (
	"fmt"
	"io/fs"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

const beams = `[parameters]
allowed = 160
shelf = 380
price = 2

[models.beam]
minimize = "width*height*wall + braced"
parameters = { span = 2000, load = nan }
define = { tallest = "span/10" }
constraints = { stress = "load*span/(width*height^2) <= allowed" }

[models.beam.variables]
width = { bounds = [15, 200], step = 10, start = 80 }
height = ["span/40", "tallest"]
wall = { values = [2.5, 1, 1.5, 1] }
braced = { binary = true }

[[blocks]]
model = "beam"
data = "beams.csv"
weight = "share"

[coupling]
storage = "sum(price*height) <= shelf*price"
`

const beamRows = "name,span,load,share\nGröße,1500,4000,0.25\n\"barn, west\",3000,6000.5,0.125\n"

func readBeams(text, rows string, set map[string]float64) (*model.Problem, []string, error) {
	return ReadWith("p.toml", []byte(text), Input{Set: set, Open: func(file string) (string, []byte, error) {
		if file != "beams.csv" {
			return file, nil, fs.ErrNotExist
		}
		return file, []byte(rows), nil
	}})
}

func TestDataCataloguesAndWeights(t *testing.T) {
	p, notes, err := readBeams(beams, beamRows, nil)
	if err != nil || notes != nil {
		t.Fatal(err, notes)
	}
	want := []model.Variable{
		{Name: "width", Lower: 20, Upper: 200, Step: 10, Start: 80, HasStart: true},
		{Name: "height", Lower: 75, Upper: 300},
		{Name: "wall", Lower: 1, Upper: 2.5, Values: []float64{1, 1.5, 2.5}},
		{Name: "braced", Upper: 1, Integer: true},
	}
	if got := p.Blocks[1]; got.Name != "barn, west" || !reflect.DeepEqual(got.Variables, want) {
		t.Errorf("block 2 is %q with %+v", got.Name, got.Variables)
	}
	if objective, err := p.Evaluate(model.Design{{20, 100, 1, 1}, {30, 200, 1.5, 0}}); err != nil || objective != 0.25*2001+0.125*9000 {
		t.Errorf("objective %g, %v", objective, err)
	}
	if _, err := p.Evaluate(model.Design{{20, 100, 1, 1}, {30, 290, 1.5, 0}}); err == nil || !strings.Contains(err.Error(), "storage") {
		t.Errorf("a design past the shelf gives %v", err)
	}
}

func TestWhichValueOfAParameterWins(t *testing.T) {
	const text = `parameters = { k = 1, limit = 7 }
		models.a = { minimize = "k*x", variables.x = [0, 9] }
		models.b = { extends = "a", parameters.k = 2 }
		models.c = { extends = "a", parameters.k = nan }
		blocks = [{ model = "a" }, { model = "b" }, { model = "c" }, { model = "b", parameters.k = 3 }, { model = "a", parameters.limit = 4 }]
		coupling.all = "sum(limit*x) <= limit"`
	for _, c := range []struct {
		set            map[string]float64
		factors        []float64
		limit, ownTerm float64
	}{{nil, []float64{1, 2, 1, 3, 1}, 7, 4}, {map[string]float64{"K": 5, "limit": 6}, []float64{5, 5, 5, 5, 5}, 6, 6}} {
		p, _, err := readBeams(text, "", c.set)
		if err != nil {
			t.Fatal(err)
		}
		var factors []float64
		for _, block := range p.Blocks {
			factors = append(factors, block.Graph.Eval([]float64{1}, nil)[block.Objective])
		}
		coupling := p.Couplings[0]
		ownTerm := p.Blocks[4].Graph.Eval([]float64{1}, nil)[coupling.Left.Terms[4].Expr]
		if !slices.Equal(factors, c.factors) || coupling.Right.Constant != c.limit || ownTerm != c.ownTerm {
			t.Errorf("with %v: k is %v, the limit %g, the last block's %g", c.set, factors, coupling.Right.Constant, ownTerm)
		}
	}
	for key, want := range map[string]string{"limt": `did you mean "limit"?`, "x": "it is a variable"} {
		if _, _, err := readBeams(text, "", map[string]float64{key: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("setting %s: %v, want %q", key, err, want)
		}
	}
}

var savedRows = map[string]string{
	"UTF-16 with tabs":  wide("name\tspan\tload\tshare\r\nGröße\t1500\t4000\t0,25\r\nbarn, west\t3000\t6000,5\t0,125\r\n", true, false),
	"German Excel":      "Name;Span;LOAD;Share\r\nGr\xf6\xdfe;1.500;4.000;25 %\r\nbarn, west;3.000;6.000,5;1,25E-01\r\n;;;\r\n",
	"thousands":         "name,span,load,share\nGröße,\"1,500\",4 000,.25\n\"barn, west\",3'000,\"6,000.5\",12.5%\n",
	"title and margins": "\ufeff,Beams; span and load,,,\n,2024,,,\n,,,,\n,name,span (mm),load [N],share\n,Größe,1500,4000,0.25\n\n,\"barn, west\",3000,6000.5,0.125",
	"accents apart":     strings.Replace(beamRows, "ö", "o\u0308", 1),
	"stated separator":  "sep=|\nshare|load|span|name\n0.25|4000|1500|Größe\n0.125|6000.5|3000|barn, west\n",
	"typed by hand":     "\"Beams\" 5\" wide\n# name , span, load, share\n  Größe , 1500, +4000, 0.25,\n# the big one\n\"barn, west\", 3e3, \"6000.5\", 0.125\n",
}

func TestRowsAsPeopleSaveThem(t *testing.T) {
	want, _, _ := readBeams(beams, beamRows, nil)
	for name, rows := range savedRows {
		if got, notes, err := readBeams(beams, rows, nil); err != nil || notes != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives another problem: %v %v", name, err, notes)
		}
	}
	stated := strings.Replace(beams, "weight =", "decimal = ','\nweight =", 1)
	if got, _, err := readBeams(stated, "span;load;share\n1.500;1;1\n", nil); err != nil || got.Blocks[0].Variables[1].Upper != 150 {
		t.Errorf("a stated decimal comma: %v", err)
	}
}

var badRows = map[string]string{
	"":                                    "no header",
	"span,load,share\n":                   "no row below the header",
	"span;load;share\n1,500;2;3":          `row 2, column "span": "1,500" is ambiguous`,
	"span;load;share\n1.500;2;3":          `row 2, column "span": "1.500" is ambiguous`,
	"span;load;share\n1.500;2,5;3.5":      `row 2, column "span": "1.500" is ambiguous`,
	"span,load,share\n1500,2,0,5":         "row 2, column 4: the row has 4 cells",
	"span,load,share\n\n1500,,1":          `row 3, column "load": the cell is empty`,
	"span,load,share\n1500,4 kN,1":        `row 2, column "load": "4 kN" is not a finite number`,
	"span,load,share\n1500,1e999,1":       "not a finite number",
	"span,load,Load,share\n1,2,3,4":       "columns 2 and 3",
	"span,laod,share\n1,2,3":              `has no column for it; did you mean "laod"?`,
	"span,load\n1,2":                      `weight: unknown name "share"`,
	"span,load,share\n1,2,3\n-1,2,3":      "the bounds cross: the lower, -0.025, is above the upper, -0.1 (block 2, row 3 of beams.csv)",
	"span,load,share,x\n1,2,3,\"a\n1,2,3": "row 2: a cell's opening",
	"PK\x03\x04":                          "save the sheet as CSV",
}

func TestMistakesInRows(t *testing.T) {
	check := func(rows, want string) {
		if _, _, err := readBeams(beams, rows, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: %v, want %q", rows, err, want)
		}
	}
	for rows, want := range badRows {
		check(rows, want)
	}
	check("span,load,share\n"+strings.Repeat("1,2,3\n", MaxBlocks+1), "limit of 100000 rows")
	check(strings.Repeat(",", 6_000_000), "limit of 200000 columns")
}

func TestMistakesInDomains(t *testing.T) {
	for _, m := range [][3]string{
		{"{ values = [2.5, 1, 1.5, 1] }", "[1, 1.5, 2.5]", "3 entries; for a choice among them write { values = [...] }"},
		{"[2.5, 1, 1.5, 1]", "[]", "the list is empty"},
		{"[2.5, 1, 1.5, 1]", "[1, inf]", "a value must be finite"},
		{"step = 10", "step = 0", "a step must be positive"},
		{"step = 10", "step = 10, values = [1]", "not both"},
		{"span/40", "width/2", "width is a variable"},
		{"span/40", "spam/40", `did you mean "span"? (nor is it a column`},
		{"span/40", "log(-span)", "undefined"},
		{`"span/10"`, `"wall"`, "tallest depends on a variable"},
		{"binary = true", "binary = true, bounds = [2, 3]", "is 0 or 1"},
		{`weight = "share"`, "count = 3", "beams.csv has 2 rows"},
		{`weight = "share"`, "parameters.span = 3", "given twice: here, and as a column"},
		{`"beams.csv"`, `"other.csv"`, "p.toml:20: blocks[1].data: file does not exist"},
	} {
		_, _, err := readBeams(strings.Replace(beams, m[0], m[1], 1), beamRows, nil)
		if err == nil || !strings.Contains(err.Error(), m[2]) || strings.Contains(err.Error(), "decimal comma") {
			t.Errorf("%s: %v, want %q", m[1], err, m[2])
		}
	}
}

func TestColumnsNeedNoDeclarationAndUnusedOnesAreNamed(t *testing.T) {
	text := strings.NewReplacer("+ braced", "+ fee*braced", "sum(price*", "sum(depth*").Replace(beams)
	p, notes, err := readBeams(text, "name,spam,load,share,Fee,Depth,remark\na,1,2,1,30,4,5\" pipe\nTotal,1,2,1,30,4,", nil)
	if err != nil {
		t.Fatal(err)
	}
	values := p.Blocks[0].Graph.Eval([]float64{20, 100, 1, 1}, nil)
	if objective, term := values[p.Blocks[0].Objective], values[p.Couplings[0].Left.Terms[0].Expr]; objective != 2030 || term != 400 {
		t.Errorf("objective %g, term %g", objective, term)
	}
	for i, want := range []string{`is called "Total"`, `column "spam" of beams.csv; did you mean "span"?`, `column "remark"`} {
		if len(notes) != 3 || !strings.Contains(notes[i], want) {
			t.Errorf("%q lacks %q", notes, want)
		}
	}
}

func TestAFunctionsNameMayBeAVariables(t *testing.T) {
	p := mustRead(t, "models.m = { minimize = 'tan*floor + tan(0*ln)', variables = { tan = [0, 9], floor = [0, 9], ln = [0, 9] } }\nblocks = [{ model = 'm' }]")
	if objective, err := p.Evaluate(model.Design{{2, 3, 1}}); err != nil || objective != 6 {
		t.Errorf("objective %g, %v", objective, err)
	}
}

func manyRows(count int) string {
	var rows strings.Builder
	rows.WriteString("name,span,load,share\n")
	for i := range count {
		fmt.Fprintf(&rows, "beam %d,%d,%d.5,0.25\n", i, 1000+i, 4000+i)
	}
	return rows.String()
}

func TestMemoryGrowsWithTheRows(t *testing.T) {
	allocated := func(count int) float64 {
		rows := manyRows(count)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if p, _, err := readBeams(beams, rows, nil); err != nil || len(p.Blocks) != count {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if ratio := allocated(10_000) / allocated(1000); ratio > 12 {
		t.Errorf("ten times the rows take %.1f times the memory", ratio)
	}
}

func BenchmarkRows(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for rows := manyRows(count); b.Loop(); {
				if _, _, err := readBeams(beams, rows, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// FuzzData wants an error that names one of the two files, or a sound problem.
func FuzzData(f *testing.F) {
	f.Add(beams, beamRows)
	for _, rows := range savedRows {
		f.Add(beams, rows)
	}
	for rows := range badRows {
		f.Add(beams, rows)
	}
	f.Fuzz(func(t *testing.T, text, rows string) {
		p, _, err := readBeams(text, rows, nil)
		switch {
		case err == nil && len(p.Blocks) <= 1000:
			modeltest.Check(t, p)
		case err != nil && !slices.Contains([]string{"p.toml", "beams.csv", "built-in models/motors.toml"}, strings.Split(err.Error(), ":")[0]):
			t.Fatalf("the error names no place: %v", err)
		}
	})
}

func TestOnlyColumnsThatAreReadDecideTheDecimalMark(t *testing.T) {
	const text = "parameters.rev = 1\nmodels.m = { minimize = 'span*x', variables.x = [0, 1] }\nblocks = [{ model = 'm', data = 'beams.csv' }]\n"
	for _, c := range []struct{ more, rows, want string }{
		{"", "name,span,bays\na,1.125,\"1,2\"\nb,2.375,\"3,4\"", "1.125"},
		{"", "name;span;rev\na;1.500;1.2\nb;3.000;1.3", "is ambiguous"},
		{"coupling.c = 'sum(x) <= rev'", "span;rev\n1.500;1.2", "is ambiguous"},
		{"coupling.c = 'sum(Bays*x) <= 9'", "span;bays\n1.125;1,2", "1125"},
		{"coupling.c = 'rev[1]*x[1] <= 9'", "span;rev\n1.500;1.2", "1.5"},
	} {
		p, _, err := readBeams(text+c.more, c.rows, nil)
		if err != nil && !strings.HasSuffix(c.want, "ambiguous") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: %v, want %s", c.rows, err, c.want)
		} else if err == nil {
			if span := p.Blocks[0].Graph.Eval([]float64{1}, nil)[p.Blocks[0].Objective]; fmt.Sprint(span) != c.want {
				t.Errorf("%q: the span is %g, want %s", c.rows, span, c.want)
			}
		}
	}
}

func TestNoRowOfTotalsBecomesABlockInSilence(t *testing.T) {
	const rows = "name,span,load,share\na,1500,4000,1\nb,3000,6000,1\n"
	for last, want := range map[string]string{
		"Grand Total,4500,10000,2": `row 4 of beams.csv is called "Grand Total"`,
		",4500,10000,2":            "row 4 of beams.csv holds the sums of other rows",
		"#c,4500,10000,2":          "skipped: row 4",
	} {
		if _, notes, err := readBeams(beams, rows+last, nil); err != nil || len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("%s: %v %q, want %q", last, err, notes, want)
		}
	}
}

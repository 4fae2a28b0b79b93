package chart

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"pgregory.net/rapid"
)

// texts returns the text of a figure's SVG, which must be well-formed.
func texts(t rapid.TB, figure Figure) []string {
	svg := figure.SVG()
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Fatalf("a coordinate is not finite:\n%s", svg)
	}
	var found []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			found = append(found, string(text))
		}
	}
}

var awkward = rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 1 + 1e-10, 0.5, 2, 3, -1, 1e-300, 1e-9, 1e18, 1e99, -1e308, math.NaN(), math.Inf(1)})

func TestAnyDataCanBeDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var points []Point
		var cells []Cell
		var ranks []Rank
		for _, v := range rapid.SliceOfN(rapid.SliceOfN(awkward, 4, 4), 0, 4).Draw(t, "values") {
			points = append(points, Point{X: v[0], Y: v[1], Low: v[2], High: v[3], Unfinished: v[3] > 1})
			ranks = append(ranks, Rank{Label: "r", Value: v[1], Low: v[2], High: v[3], Unfinished: v[3] > 1})
			cells = append(cells, Cell{X: v[0], Y: v[1], Z: v[2], Unfinished: v[3] > 1})
		}
		log := rapid.Bool().Draw(t, "log")
		const name = "<b>a|b_%"
		for _, figure := range []Figure{
			Lines{Title: name, X: Axis{Label: "\x00"}, Y: Axis{Log: log}, Series: []Series{{Name: name, Points: points}}}.Figure(),
			HeatMap{Title: name, Cells: cells, Log: log}.Figure(),
			Ranking{Title: name, Axis: Axis{Log: log}, Rows: ranks}.Figure(),
		} {
			var data strings.Builder
			if !slices.Contains(texts(t, figure), name) || figure.csv(&data) != nil || strings.Count(data.String(), "\n") != 1+len(points) {
				t.Fatalf("the title or some data is lost: %v", data.String())
			}
		}
	})
}

func TestEveryRangeHasTicks(t *testing.T) {
	for _, values := range [][]float64{nil, {0.5}, {2, 3}, {1.1, 9}, {3, 40}, {1e-9, 1e9}, {6.646, 6.6461}} {
		for _, log := range []bool{false, true} {
			var axis plot.Axis
			Axis{Log: log}.apply(&axis, values, false)
			if ticks := axis.Tick.Marker.Ticks(axis.Min, axis.Max); len(ticks) < 2 || len(ticks) > 11 {
				t.Errorf("%v, log %v: ticks %v", values, log, ticks)
			}
		}
	}
}

func TestSaveWritesPictureAndData(t *testing.T) {
	dir := t.TempDir()
	figure := Lines{Name: "f", X: Axis{Label: "x"}, Y: Axis{Label: "y", Log: true},
		Series: []Series{{Name: "=1+1", Points: []Point{{X: 1, Y: 0}, {X: 2, Y: 3, Low: 2, High: 4, Unfinished: true}}}}}.Figure()
	if err := figure.Save(dir); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, "f.csv"))
	if want := "series,x,y,low,high,unfinished\n'=1+1,1,0,,,false\n'=1+1,2,3,2,4,true\n"; string(data) != want {
		t.Errorf("got %q, want %q", data, want)
	}
	picture, _ := os.ReadFile(filepath.Join(dir, "f.png"))
	if _, err := png.Decode(strings.NewReader(string(picture))); err != nil {
		t.Error(err)
	}
	if page, _ := os.ReadFile(filepath.Join(dir, "f.pdf")); !strings.Contains(string(page), "/MediaBox [0 0 220.00 ") {
		t.Error("the PDF is not as wide as a column")
	}
	if len(figure.Notes) != 1 || !strings.Contains(figure.SVG(), "stopped at a limit") {
		t.Errorf("the hidden or the unfinished point goes unmentioned: %q", figure.Notes)
	}
}

func TestTreeShowsEveryBox(t *testing.T) {
	tree := Tree{Boxes: []Box{{Parent: -1, Lines: []string{"root"}}, {Parent: 0, Edge: "x < 1", Lines: []string{"left"}}, {Parent: 0, Lines: []string{"right"}}}}
	found := texts(t, tree.Figure())
	for _, want := range []string{"root", "x < 1", "left", "right"} {
		if !slices.Contains(found, want) {
			t.Errorf("%q is missing", want)
		}
	}
}

func TestNoLinePassesThroughAnUnfinishedPoint(t *testing.T) {
	points := []Point{{X: 1}, {X: 2}, {X: 3, Unfinished: true}, {X: 4}, {X: 5, Unfinished: true}, {X: 6}, {X: 7}}
	got := line{Series: Series{Points: points}}.stretches()
	if len(got) != 2 || !slices.Equal(got[0], points[:2]) || !slices.Equal(got[1], points[5:]) {
		t.Errorf("lines join %v", got)
	}
}

func TestSeriesDifferWithoutTheirColours(t *testing.T) {
	for _, dashedEvery := range []int{1, 2, MaxSeries + 1} {
		var all Lines
		for i := range MaxSeries {
			all.Series = append(all.Series, Series{Color: Color(i%5 - 2), Dashed: (i+1)%dashedEvery == 0, Points: []Point{{X: 1}, {X: 2}}})
		}
		lines, _ := all.drawable()
		looks := map[string]bool{}
		for _, l := range lines {
			looks[fmt.Sprint(l.shape, l.dashes)] = true
		}
		if len(looks) != MaxSeries {
			t.Errorf("%d series have the looks %v", MaxSeries, looks)
		}
	}
}

func TestAHeatMapDarkensAllTheWay(t *testing.T) {
	grey := func(step int) uint32 {
		y, _, _, _ := color.GrayModel.Convert(shade(float64(step) / 50)).RGBA()
		return y
	}
	for step := range 50 {
		if grey(step+1) >= grey(step) {
			t.Errorf("step %d is no darker than the one before", step+1)
		}
	}
}

func TestLongNamesInALegendStayWhole(t *testing.T) {
	const name = "a solver with a long label step_a=20 step_b=50 subgradient=randomized iterations=40 relaxation=logarithmic node_limit=1"
	figure := Lines{Series: []Series{{Name: name, Points: []Point{{X: 1}}}}}.Figure()
	if drawn := strings.Join(strings.Fields(strings.Join(texts(t, figure), " ")), " "); !strings.Contains(drawn, name) {
		t.Errorf("the plot says %q", drawn)
	}
}

func TestAPDFIsTheSameEachTime(t *testing.T) {
	figure := Lines{X: Axis{Label: "Балка σ 😀"}, Series: []Series{{Name: "Łódź", Points: []Point{{X: 1, High: 1}, {X: 2, High: 1}}}}}.Figure()
	var first, second strings.Builder
	if err := errors.Join(figure.pdf(&first), figure.pdf(&second)); err != nil || first.String() != second.String() {
		t.Errorf("the files differ, or %v", err)
	}
	if warnings := Warnings([]Figure{figure}); len(warnings) != 1 || !strings.Contains(warnings[0], `"😀"`) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestATreesBoxesNeverOverlap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var tree Tree
		rows, level := map[int][]int{}, map[int]int{}
		for b := range rapid.IntRange(1, 20).Draw(t, "boxes") {
			parent := rapid.IntRange(-1, b-1).Draw(t, "parent")
			tree.Boxes, level[b] = append(tree.Boxes, Box{Parent: parent}), level[parent]+1
			rows[level[b]] = append(rows[level[b]], b)
		}
		column, last := tree.columns()
		for b, at := range column {
			overlaps := func(other int) bool { return other != b && math.Abs(column[other]-at) < 1 }
			if at < 0 || at > last || slices.ContainsFunc(rows[level[b]], overlaps) {
				t.Fatalf("box %d in %v, up to %g", b, column, last)
			}
		}
	})
}

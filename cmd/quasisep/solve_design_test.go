package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/quasisep/quasisep/solvers"
)

const labelledBlocks = `models.m = { minimize = "(x - a/3)^2", parameters.a = 1, variables.x = [0, 9] }
	blocks = [{ model = "m", parameters.a = [1, 2, 5], name = ["=1+1", "007", "Größe, <b>"] }]`

func TestADesignsContentMatchesItsExtensionAndIsReadBack(t *testing.T) {
	file, dir := write(t, "p.toml", labelledBlocks), t.TempDir()
	problem, err := solvers.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	var first float64
	for name, start := range map[string]string{"d.csv": "\ufeffblock,name,x\n", "d.txt": "\ufeffblock,", "d.tsv": "\ufeffblock\tname", "d.XLSX": "PK"} {
		path := filepath.Join(dir, name)
		quasisep(t, 0, "solve", file, "--design", path)
		quasisep(t, 0, "solve", file, "--witness", path)
		content, _ := os.ReadFile(path)
		design, err := readDesign(path, problem)
		if err != nil || !strings.HasPrefix(string(content), start) {
			t.Fatalf("%s starts with %.20q: %v", name, content, err)
		}
		if x := design[2].Variables["x"]; x < 1.66 || x > 1.67 || first != 0 && x != first {
			t.Errorf("%s has x = %v, and another file %v", name, x, first)
		}
		first = design[2].Variables["x"]
	}
	book, err := excelize.OpenFile(filepath.Join(dir, "d.XLSX"))
	if err != nil {
		t.Fatal(err)
	}
	for cell, want := range map[string]string{"B2": "=1+1", "B3": "007", "B4": "Größe, <b>"} {
		text, _ := book.GetCellValue("design", cell)
		if formula, _ := book.GetCellFormula("design", cell); text != want || formula != "" {
			t.Errorf("%s holds %q and the formula %q", cell, text, formula)
		}
	}
	for _, name := range []string{"d.xls", "d.json", "d.ods"} {
		if _, log := quasisep(t, 2, "solve", file, "--design", filepath.Join(dir, name)); !strings.Contains(log, ".csv or .tsv or .xlsx") {
			t.Error(log)
		}
	}
	quasisep(t, 2, "init", "tanks", "--to", filepath.Join(dir, "tanks.xlsx"))
	for rows, want := range map[string]string{"block,x\n1,0\n1,0\n2,0": "needs one row", "block,y\n1,0\n2,0\n3,0": "no column for", "x\n1": "has 1 row"} {
		if _, err := readDesign(write(t, "bad.csv", rows), problem); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", rows, err, want)
		}
	}
}

func TestAWorkbooksSheetGoesThroughASweepAndAFront(t *testing.T) {
	t.Chdir(t.TempDir())
	book := excelize.NewFile()
	_, _ = book.NewSheet("Wishes") // the solves below show that the sheet was written
	for cell, value := range map[string]any{"A1": "wish", "A2": 1, "A3": 2, "A4": 9} {
		_ = book.SetCellValue("Wishes", cell, value)
	}
	if err := book.SaveAs("w.xlsx"); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"p.toml":     strings.Replace(partsProblem, `"wishes.csv"`, "'w.xlsx'\nsheet = 'Wishes'", 1),
		"sweep.toml": "[problems]\nfiles = ['p.toml']\n[[solvers]]\ngap = 1e-7",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	quasisep(t, 0, "run", "sweep.toml", "--out", "swept")
	quasisep(t, 0, "front", "p.toml", "--out", "front")
	if err := os.Remove("w.xlsx"); err != nil {
		t.Fatal(err)
	}
	if _, log := quasisep(t, 0, "report", "swept"); log != "" {
		t.Errorf("the folder's copy does not stand for the workbook: %s", log)
	}
	if _, err := os.Stat("front/platforms/data-1-w.xlsx"); err != nil {
		t.Error(err)
	}
	if out, _ := quasisep(t, 0, "solve", "front/platforms/designs-2.toml"); !strings.Contains(out, "0.5") {
		t.Error(out)
	}
}

package optima

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTablesAreReadOrRefusedWithThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"name\toptimum\tfrom\na.nl\t-1.5\tx, y\nb\t~2\nc\tInfeasible\nd\tunbounded\ne\t-\nf\t2.5,1.5\n": "a.nl -1.5; b ~2; c infeasible; d unbounded; e ; ",
		"\ufeff# known\r\nOptimum,Name\r\n1e3,\"a, b\"\r\n,\r\n":                                        "a, b 1000; ",
		"=opt= a 1.5\n=best= b 2\n=bestdual= b 1\n\n=inf= c\n=unkn= d\n=unbd= e":                        "a 1.5; b ~2; c infeasible; e unbounded; ",
		"name;optimum\na;1,5\n":   `table:2: "1,5" is not a finite number`,
		"name,optimum\na,1,5\n":   "table:2: the row has more cells",
		"name\toptimum\n\na\n":    "table:3: the row lacks",
		"name\toptimum\na\tnan\n": `table:2: "nan" is not a finite number`,
		"problem\tvalue\n":        "table: the first row must name the columns",
		"=opt= a 1\n=opt= b\n":    "table:2: a line must be",
		"\n":                      "table: it lists no optimum",
	} {
		path := filepath.Join(t.TempDir(), "table")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		entries, err := Read(path)
		var got strings.Builder
		for _, entry := range entries {
			fmt.Fprintf(&got, "%s %s; ", entry.Name, entry.Known)
		}
		if got.String() != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %q and %v, not %q", text, &got, err, want)
		}
	}
}

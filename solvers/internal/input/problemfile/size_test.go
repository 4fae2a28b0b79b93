package problemfile

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// numbered repeats a line that has its number in it.
func numbered(format string, count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, format+"\n", i+2)
	}
	return lines.String()
}

// Building any of these takes gigabytes, so what is allocated shows that it was not begun.
func TestATooLargeProblemIsRefusedBeforeItIsBuilt(t *testing.T) {
	const (
		model      = "[models.m]\nminimize = 'a*x'\nparameters.a = 1\n[models.m.variables]\nx = [0, 1]\n"
		blocks     = "[[blocks]]\nmodel = 'm'\n"
		many       = model + blocks + "count = 100000\n"
		operations = "limit of 20 million operations"
		mostBytes  = 60 << 20
	)
	for name, c := range map[string][2]string{
		"count":     {model + blocks + "count = 2000000000", "limit of 100000 blocks"},
		"list":      {model + blocks + "parameters.A = [" + strings.Repeat("1, ", 1_000_000) + "]", `p.toml:8: "blocks.parameters.a": the list has more than the limit of 100000 blocks`},
		"variables": {model + numbered("x%d = [0, 1]", 300) + blocks + "count = 100000", operations},
		"entries":   {model + numbered("x%d = [0, 1]", 5000) + strings.Repeat(blocks, 5000), operations},
		"models":    {model + numbered("x%d = [0, 1]", 5000) + numbered("[models.m%d]\nextends = 'm'", 5000) + blocks, operations},
		"couplings": {many + "[coupling]\n" + numbered("c%d = 'sum(x*%[1]d) <= 5'", 100), operations},
		"shared":    {many + "[shared]\nx = [" + strings.Repeat("'all', '1-99999', ", 101) + "]", operations},
		"parts":     {many + "[parts]\n" + numbered("p%d.variables = ['x']", 201), operations},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := Read("p.toml", []byte(c[0]))
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c[1]) || allocated > mostBytes {
			t.Errorf("%s: %v after %d MB, want %q", name, err, allocated>>20, c[1])
		}
	}
}

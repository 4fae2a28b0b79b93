package relax

import (
	"fmt"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"os"
	"strconv"
	"strings"
)

type modelVariable = model.Variable

var knobs = func() map[string]float64 {
	m := map[string]float64{}
	for _, s := range strings.Fields(os.Getenv("K")) {
		k, v, ok := strings.Cut(s, "=")
		m[k] = 1
		if ok {
			m[k], _ = strconv.ParseFloat(v, 64)
		}
	}
	return m
}()

func knob(name string) float64 { return knobs[name] }

func (s *System) Dump(box Box) {
	if knob("dump") == 0 {
		return
	}
	fmt.Fprint(os.Stderr, "BOX given=", s.given != nil, " ")
	for i, v := range s.variables {
		if v.linear != nil {
			fmt.Fprintf(os.Stderr, "%s=%.4g ", s.block.Variables[i].Name, v.linear.Range(box))
		}
		if v.logarithm != nil {
			fmt.Fprintf(os.Stderr, "log %v*%s=%.4g ", v.sign, s.block.Variables[i].Name, v.logarithm.Range(box))
		}
	}
	fmt.Fprintln(os.Stderr)
}

package relax

import (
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

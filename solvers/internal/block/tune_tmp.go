package block

import (
	"os"
	"strconv"
	"strings"
)

var P = []float64{0.3, 0.3, 1, 1000, 0.25, 0.02, 1, 0.5, 0.2, 0, 0.5, 0.08, 1000, 8, 10, 0.95, 0, 0, 0, 0, 0}

func init() {
	for _, kv := range strings.Fields(os.Getenv("QP")) {
		k, v, _ := strings.Cut(kv, "=")
		i, _ := strconv.Atoi(k)
		P[i], _ = strconv.ParseFloat(v, 64)
	}
}

package spatial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Each supplier has a tariff with a jump at a whole amount. With a whole demand some optimum is whole, so a table of
// the least cost of each total gives it. Deciding the switches in their order would take thousands of cases.
func TestOnlyTheSwitchesThatMatterAreDecided(t *testing.T) {
	const suppliers, most, demand = 14, 10, 77
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 1))
		var costs, names, variables []string
		least, amounts := map[int]float64{0: 0}, map[int][]float64{}
		for i := range suppliers {
			edge, first, second := 3+random.IntN(5), 2+random.Float64(), 1+random.Float64()
			fee := float64(edge)*(first-second) + 2*random.Float64() // the cost jumps upward
			name := fmt.Sprint("x", i+10)
			costs = append(costs, fmt.Sprintf("if(%s <= %d, %v*%[1]s, %[4]v + %v*%[1]s)", name, edge, first, fee, second))
			names, variables = append(names, name), append(variables, fmt.Sprintf("%s = [0, %d]", name, most))
			next, nextAmounts := map[int]float64{}, map[int][]float64{}
			for total := range most*i + 1 {
				for amount := range most + 1 {
					cost := least[total] + first*float64(amount)
					if amount > edge {
						cost = least[total] + fee + second*float64(amount)
					}
					if known, ok := next[total+amount]; !ok || cost < known {
						next[total+amount], nextAmounts[total+amount] = cost, append(amounts[total][:i:i], float64(amount))
					}
				}
			}
			least, amounts = next, nextAmounts
		}
		request := requestFor(t, fmt.Sprintf("minimize = '%s'\nvariables = { %s }\nconstraints = { demand = '%s >= %d' }",
			strings.Join(costs, " + "), strings.Join(variables, ", "), strings.Join(names, " + "), demand))
		audit := watch(&request, amounts[demand]...)
		o := solve(t, request, reform.Auto)
		if wantClosed(t, o, math.Nextafter(least[demand]*(1+1e-14), math.Inf(1))); o.Nodes > 400 {
			t.Errorf("seed %d takes %d nodes", seed, o.Nodes)
		}
		wantSilent(t, audit)
	}
}

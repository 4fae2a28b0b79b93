package disjoint

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestSetsAgreeWithRelabelling(t *testing.T) {
	const n = 40
	random, sets, labels := rand.New(rand.NewPCG(1, 1)), New(n), make([]int, n)
	for i := range labels {
		labels[i] = i
	}
	for range n {
		a, b := random.IntN(n), random.IntN(n)
		sets.Join(a, b)
		kept, dropped := min(labels[a], labels[b]), max(labels[a], labels[b])
		var groups [][]int
		places := map[int]int{}
		for i := range labels {
			if labels[i] == dropped {
				labels[i] = kept
			}
			if labels[i] == i {
				places[i], groups = len(groups), append(groups, nil)
			}
			if groups[places[labels[i]]] = append(groups[places[labels[i]]], i); sets.Find(i) != labels[i] {
				t.Fatalf("%d is in the set of %d, not %d", i, sets.Find(i), labels[i])
			}
		}
		if got := sets.Groups(); !reflect.DeepEqual(got, groups) {
			t.Fatalf("the groups are %v, not %v", got, groups)
		}
	}
}

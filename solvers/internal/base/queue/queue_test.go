package queue

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLeastIsTrueInAnyOrderOfPops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var q Queue[float64]
	var open []float64
	for range 5000 {
		if len(open) == 0 || random.IntN(5) < 3 {
			bound := random.Float64()
			q.Push(bound, bound, 1)
			open = append(open, bound)
			continue
		}
		least, dive := slices.Min(open), random.IntN(2) == 0
		if q.Least() != least {
			t.Fatalf("Least is %v, not %v", q.Least(), least)
		}
		popped := q.Pop(dive)
		if !dive && popped != least {
			t.Fatalf("Pop gives %v, not %v", popped, least)
		}
		at := slices.Index(open, popped)
		open = slices.Delete(open, at, at+1)
	}
}

func TestAFullQueueGrowsOnlyWithTheDepth(t *testing.T) {
	const budget, depth = 100, 14
	q := Queue[int]{Budget: budget}
	q.Push(0, 0, 1)
	for open := 1; open > 0; open-- {
		if level := q.Pop(false); level < depth {
			q.Push(level+1, float64(level+1), 1)
			q.Push(level+1, float64(level+1), 1)
			open += 2
		}
		if open > budget+depth+2 {
			t.Fatalf("%d nodes are open", open)
		}
	}
}

func TestADivePassesOverFiledNodes(t *testing.T) {
	q := Queue[string]{OldestFirst: true}
	q.File("older", 1, 10)
	q.File("newer", 1, 20)
	if _, ok := q.Newest(); ok {
		t.Error("a dive would get a filed node")
	}
	q.Push("pushed", 5, 40)
	if newest, _ := q.Newest(); newest != "pushed" || q.Len() != 3 || q.Bytes() != 70 || q.Least() != 1 {
		t.Errorf("the newest is %q of %d nodes in %d bytes, and the least bound %v", newest, q.Len(), q.Bytes(), q.Least())
	}
	if dived, best := q.Pop(true), q.Pop(false); dived != "pushed" || best != "older" {
		t.Errorf("a dive gets %q, and the best is %q", dived, best)
	}
	var taken []string
	if q.Unfile(func(node string) { taken = append(taken, node) }); !slices.Equal(taken, []string{"newer"}) || q.Len() != 0 || q.Bytes() != 0 {
		t.Errorf("after taking %q, %d nodes in %d bytes are left", taken, q.Len(), q.Bytes())
	}
}

// Package queue holds the open nodes of a search.
package queue

import (
	"container/heap"
	"math"
)

// Queue gives out the node with the least bound, or the newest one to a search that dives.
// Past its budget it dives by itself, and then grows only with the depth of the tree.
// The zero value is empty and has no budget.
type Queue[T any] struct {
	Budget int // bytes; 0 for no limit
	// OldestFirst breaks ties of the bound by age. A search that may never get to the end of a corner needs it.
	OldestFirst bool

	sorted entries[T]
	stack  []entry[T] // pushed since a node was last taken for its bound
	least  []float64  // of the stack up to each entry
	bytes  int
	pushes int
}

type entry[T any] struct {
	node         T
	bound        float64
	bytes, order int
}

// Push adds a node that takes that much memory.
func (q *Queue[T]) Push(node T, bound float64, bytes int) {
	q.stack, q.least = append(q.stack, q.enter(node, bound, bytes)), append(q.least, min(bound, q.leastStacked()))
}

// File adds a node that a dive passes over.
func (q *Queue[T]) File(node T, bound float64, bytes int) {
	heap.Push(&q.sorted, q.enter(node, bound, bytes))
}

func (q *Queue[T]) enter(node T, bound float64, bytes int) entry[T] {
	q.pushes++
	if q.bytes += bytes; q.OldestFirst {
		return entry[T]{node, bound, bytes, -q.pushes}
	}
	return entry[T]{node, bound, bytes, q.pushes}
}

// Unfile removes the nodes that a dive would not reach, and hands each to take.
func (q *Queue[T]) Unfile(take func(T)) {
	for _, e := range q.sorted {
		q.bytes -= e.bytes
		take(e.node)
	}
	clear(q.sorted)
	q.sorted = q.sorted[:0]
}

// Bytes is the memory of the nodes.
func (q *Queue[T]) Bytes() int { return q.bytes }

// Pop removes a node from a queue that has one.
func (q *Queue[T]) Pop(dive bool) T {
	var e entry[T]
	if last := len(q.stack) - 1; last >= 0 && (dive || q.Budget > 0 && q.bytes > q.Budget) {
		e, q.stack[last] = q.stack[last], e
		q.stack, q.least = q.stack[:last], q.least[:last]
	} else {
		for _, waiting := range q.stack {
			heap.Push(&q.sorted, waiting)
		}
		clear(q.stack)
		q.stack, q.least = q.stack[:0], q.least[:0]
		e = heap.Pop(&q.sorted).(entry[T])
	}
	q.bytes -= e.bytes
	return e.node
}

// Newest returns the node that a dive would get, if one was pushed since a node was last taken for its bound.
func (q *Queue[T]) Newest() (node T, ok bool) {
	if len(q.stack) == 0 {
		return node, false
	}
	return q.stack[len(q.stack)-1].node, true
}

// Len is the number of nodes.
func (q *Queue[T]) Len() int { return len(q.sorted) + len(q.stack) }

// Least is the least bound; +Inf if the queue is empty.
func (q *Queue[T]) Least() float64 {
	if len(q.sorted) > 0 {
		return min(q.sorted[0].bound, q.leastStacked())
	}
	return q.leastStacked()
}

func (q *Queue[T]) leastStacked() float64 {
	if len(q.least) == 0 {
		return math.Inf(1)
	}
	return q.least[len(q.least)-1]
}

// entries is a heap by bound, the highest order first among equals.
type entries[T any] []entry[T]

func (h entries[T]) Len() int      { return len(h) }
func (h entries[T]) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *entries[T]) Push(e any)   { *h = append(*h, e.(entry[T])) }

func (h entries[T]) Less(i, j int) bool {
	return h[i].bound < h[j].bound || h[i].bound == h[j].bound && h[i].order > h[j].order
}

func (h *entries[T]) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	(*h)[last] = entry[T]{}
	*h = (*h)[:last]
	return e
}

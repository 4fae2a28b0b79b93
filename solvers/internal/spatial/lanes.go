package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

// A hard search goes on in lanes, which threads can work on side by side. Each lane is a search of its own with some
// of the open nodes. All lanes spend the same effort, pause wherever they are, and exchange nodes, designs and
// pseudo-costs in a fixed order. Neither their number nor their pauses depend on the threads, so the record does not.

const (
	// laneCount is twice the threads of a small machine, so that these stay busy when one lane is slow.
	laneCount = 4
	// hardEffort is what a search spends before it takes lanes. A shorter one would not repay their LPs.
	hardEffort = 150 * work.Millisecond
	// turnEffort is what a lane spends between two exchanges: long against waking a thread, and short against hardEffort.
	turnEffort = 8 * work.Millisecond
)

// lane is one of the searches that share a tree.
type lane struct {
	*search
	task     *work.Task // nil unless it is paused
	quota    int        // the count of nodes at which it must end
	appetite int        // how many nodes it is dealt
	told     struct {   // what the whole search knows of
		nodes  int
		effort int64
	}
}

func (t *search) hard() bool {
	return t.lanes != nil || t.effort >= hardEffort && t.open.Len() >= 2*laneCount
}

func (t *search) openLanes() {
	for i := range laneCount {
		l := &lane{search: t.helper(t.strategy), appetite: 1}
		l.lane, l.auditor = 1+i, t.auditor
		l.habits, l.effort, l.nodes = t.habits, t.effort, t.nodes
		l.completed = nil
		l.dives.calls += i // so that the lanes dive by different rules
		l.told.nodes, l.told.effort = l.nodes, l.effort
		t.lanes = append(t.lanes, l)
	}
}

func (t *search) closeLanes() {
	for _, l := range t.lanes {
		if l.task != nil {
			l.task.Abandon()
		}
		l.release()
	}
}

// stepInLanes gives every lane one turn.
func (t *search) stepInLanes() {
	if t.lanes == nil {
		t.openLanes()
	}
	t.deal()
	turn := int64(turnEffort)
	if t.limit > 0 {
		turn = min(turn, (t.limit-t.effort)/laneCount+1)
	}
	t.run.Each(len(t.lanes), func(i int) { t.lanes[i].takeTurn(t.run, turn) })
	for _, l := range t.lanes {
		t.collect(l)
	}
	for _, l := range t.lanes { // last, since a report must see every node
		if l.cost < t.cost {
			t.keep(l.best)
		}
	}
}

// deal hands out the most promising nodes in turn, the best design, and what is left of the node limit.
func (t *search) deal() {
	bytes := t.open.Bytes()
	for _, l := range t.lanes {
		bytes += l.open.Bytes()
	}
	full := t.Memory > 0 && bytes > t.Memory
	for card, dealt := 0, true; dealt; card++ {
		dealt = false
		for _, l := range t.lanes {
			if card < l.appetite && t.open.Least() < t.cutoff && (!full || l.open.Len() == 0) {
				n := t.open.Pop(false)
				l.open.File(n, n.bound, n.bytes())
				dealt = true
			}
		}
	}
	left := math.MaxInt / 2
	if t.NodeLimit > 0 {
		left = t.NodeLimit - t.nodes
	}
	for i, l := range t.lanes {
		if l.open.Budget = 0; full {
			l.open.Budget = 1
		}
		if t.cost < l.cost {
			l.keep(t.best)
		}
		if l.quota = l.nodes; l.task != nil || l.open.Least() < l.cutoff {
			share := (left + laneCount - i - 1) / (laneCount - i)
			l.quota, left = l.nodes+share, left-share
		}
		l.jumps = 0
	}
}

func (l *lane) takeTurn(run *work.Run, effort int64) {
	if l.task == nil {
		l.task = run.Start(func(own *work.Run) {
			for l.run = own; l.nodes < l.quota && l.open.Least() < l.cutoff && !own.Stopped(); {
				l.step()
			}
		})
	}
	if l.task.Advance(effort); l.task.Done() {
		l.task = nil
	}
}

// collect takes in what a lane has found and learned, and the nodes that are no part of its plunge.
func (t *search) collect(l *lane) {
	t.nodes += l.nodes - l.told.nodes
	t.effort += l.effort - l.told.effort
	l.told.nodes, l.told.effort = l.nodes, l.effort
	l.appetite = 2 + 2*l.jumps
	l.open.Unfile(func(n *node) { t.open.Push(n, n.bound, n.bytes()) })
	if t.dropped = min(t.dropped, l.dropped); l.stuck < t.stuck {
		t.stuck, t.cause = l.stuck, l.cause
	}
	for _, lesson := range l.lessons {
		lesson.teach(0)
		for _, other := range t.lanes {
			if other != l && lesson.region.pseudoCosts[other.lane] != nil {
				lesson.teach(other.lane)
			}
		}
	}
	l.lessons = l.lessons[:0]
}

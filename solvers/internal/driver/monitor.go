package driver

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Progress is the state of a running solve.
type Progress struct {
	Elapsed     time.Duration
	Cost, Bound float64 // infinite where there is none
	Nodes       int
	LPSolves    int64
	// Design, if Config.TellDesigns asks for it, is the latest that the searches have offered. It is nil if there is no new one, and may need a check.
	Design model.Design
}

// monitor adds up the states of a problem's components for Config.Progress, on a goroutine of its own.
// A nil monitor does nothing.
type monitor struct {
	listener func(Progress)
	run      *work.Run
	start    time.Time
	stop     chan struct{}
	stopped  sync.WaitGroup

	mutex  sync.Mutex
	states []state
	marks  []Progress   // the total, at times that grow by markGrowth
	design model.Design // nil unless designs are collected; a block has nil until its component has a design
	isNew  bool
}

type state struct {
	cost, bound float64
	nodes       int
}

func newMonitor(listener func(Progress), run *work.Run) *monitor {
	m := &monitor{listener: listener, run: run, start: time.Now(), stop: make(chan struct{})}
	m.expect(1)
	if listener != nil {
		m.stopped.Go(m.watch)
	}
	return m
}

// silentMonitor returns a monitor that tells nobody. Its owner asks for the total while the search is paused.
func silentMonitor() *monitor {
	m := &monitor{}
	m.expect(1)
	return m
}

// expect starts over with that many components.
func (m *monitor) expect(components int) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.states = m.states[:0]
	for range components {
		m.states = append(m.states, state{math.Inf(1), math.Inf(-1), 1})
	}
}

func (m *monitor) update(component int, cost, bound float64, nodes int) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	old := m.states[component]
	m.states[component] = state{min(old.cost, cost), max(old.bound, bound), max(old.nodes, nodes)}
	const markGrowth = 1.2
	if now := time.Since(m.start); len(m.marks) == 0 || float64(now) > markGrowth*float64(m.marks[len(m.marks)-1].Elapsed) {
		total := m.sum()
		m.marks = append(m.marks, Progress{Elapsed: now, Cost: total.cost, Bound: total.bound})
	}
}

// halfway returns the time so far, and the last state that was noted in its first half. That has no time if there is none.
func (m *monitor) halfway() (elapsed time.Duration, earlier Progress) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	elapsed = time.Since(m.start)
	for _, mark := range m.marks {
		if mark.Elapsed <= elapsed/2 {
			earlier = mark
		}
	}
	return elapsed, earlier
}

// collectDesigns makes the monitor keep what it is offered.
func (m *monitor) collectDesigns(blocks int) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.design = make(model.Design, blocks)
}

// wants reports whether a component's design of that cost would be kept. Ask before the update with that cost.
func (m *monitor) wants(component int, cost float64) bool {
	if m == nil {
		return false
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.design != nil && cost < m.states[component].cost
}

// offer keeps a copy of the design of the blocks at these places. Nil places are all blocks.
func (m *monitor) offer(places []int, design model.Design) {
	if m == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for b, x := range design {
		if places != nil {
			b = places[b]
		}
		m.design[b], m.isNew = slices.Clone(x), true
	}
}

// updateWhole is offer and update for a search of the whole problem.
func (m *monitor) updateWhole(found Finding, nodes int) {
	if m.wants(0, found.Cost) {
		m.offer(nil, found.Design)
	}
	m.update(0, found.Cost, found.Bound, nodes)
}

// newDesign returns nil unless every block has a design, and one has changed.
func (m *monitor) newDesign() model.Design {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.isNew || slices.ContainsFunc(m.design, func(x []float64) bool { return x == nil }) {
		return nil
	}
	m.isNew = false
	return slices.Clone(m.design)
}

// watch looks often at first, so that a short solve still leaves a trace.
func (m *monitor) watch() {
	var last state
	var told time.Time
	for {
		select {
		case <-m.stop:
			return
		case <-time.After(min(max(time.Since(m.start)/20, time.Millisecond), 100*time.Millisecond)):
		}
		if now := m.total(); now.cost != last.cost || now.bound != last.bound || time.Since(told) > 200*time.Millisecond {
			m.tell(now)
			last, told = now, time.Now()
		}
	}
}

func (m *monitor) total() state {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.sum()
}

// sum is total for a caller that holds the lock.
func (m *monitor) sum() state {
	total := state{nodes: 1}
	for _, s := range m.states {
		total = state{total.cost + s.cost, interval.AddDown(total.bound, s.bound), total.nodes + s.nodes - 1}
	}
	return total
}

func (m *monitor) tell(s state) {
	progress := Progress{Elapsed: time.Since(m.start), Cost: s.cost, Bound: math.Inf(1), Nodes: s.nodes, LPSolves: m.run.LPSolves.Load(), Design: m.newDesign()}
	if s.bound < math.MaxFloat64 {
		progress.Bound = min(s.bound, s.cost)
	}
	m.listener(progress)
}

// finish tells the final state. The listener hears nothing after it.
func (m *monitor) finish(found Finding) {
	if m.listener == nil {
		return
	}
	close(m.stop)
	m.stopped.Wait()
	m.tell(state{found.Cost, found.Bound, found.Nodes})
}

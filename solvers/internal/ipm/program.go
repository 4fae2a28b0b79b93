package ipm

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// largestDense is the order past which a block's or the border's dense matrix is not attempted.
const largestDense = 4000

// program is a task as unknowns and rows. The shared unknowns and the coupling rows come first: they are the border.
type program struct {
	run       *work.Run
	unknowns  []unknown
	rows      []row
	blocks    []*block
	shared    int
	couplings int

	weight float64 // scales the objective
	cost   float64 // scaled, at the last evaluation
	mu     float64

	border     []float64
	borderSide []float64
	shift      float64 // last added to the border's diagonal
	trial      []float64
}

var blockPool = sync.Pool{New: func() any { return new(block) }}

func newProgram(r *work.Run, task Task, pins []pin) (*program, bool) {
	p := &program{run: r, shared: len(task.Shared), couplings: len(task.Couplings), weight: 1}
	variables := make([][]variable, len(task.Blocks))
	for b := range task.Blocks {
		if variables[b] = variablesOf(&task.Blocks[b], task.Start[b]); len(variables[b]) > largestDense {
			return nil, false
		}
	}
	if p.shared+p.couplings > largestDense || !p.addShared(task, variables) {
		return nil, false
	}
	terms := p.addCouplings(task)
	pinned := make([][]pin, len(task.Blocks))
	for _, held := range pins {
		pinned[held.block] = append(pinned[held.block], held)
	}
	for b := range task.Blocks {
		if slices.ContainsFunc(variables[b], func(v variable) bool { return v.domain.IsEmpty() }) {
			return nil, false
		}
		p.blocks = append(p.blocks, blockPool.Get().(*block))
	}
	p.each(func(b int) {
		p.blocks[b].record(p, &task, b, variables[b], terms[b], pinned[b])
	})
	for _, block := range p.blocks {
		block.enrol(p)
	}
	p.trial = make([]float64, len(p.unknowns))
	return p, true
}

func (p *program) release() {
	for _, block := range p.blocks {
		blockPool.Put(block)
	}
}

// each runs over the blocks, in parallel where they are enough to pay for it.
func (p *program) each(work func(b int)) {
	const batch = 12
	p.run.Each(max(1, len(p.blocks)/batch), func(i int) {
		end := (i + 1) * batch
		if end+batch > len(p.blocks) {
			end = len(p.blocks)
		}
		for b := i * batch; b < end; b++ {
			work(b)
		}
	})
}

// variable is a block's variable on its way to an unknown.
type variable struct {
	domain  interval.Interval
	start   float64
	choices *model.Variable // the declaration of a discrete variable, or nil
	shared  int             // its unknown, or -1
}

// variablesOf turns ranges on plain variables into bounds.
func variablesOf(priced *model.Priced, start []float64) []variable {
	variables := make([]variable, len(start))
	for v := range priced.Block.Variables {
		declared := &priced.Block.Variables[v]
		if variables[v] = (variable{declared.Range(), start[v], nil, -1}); declared.Discrete() {
			variables[v].choices = declared
		}
	}
	for k, output := range priced.Outputs {
		if node := &priced.Block.Graph.Nodes[output.Expr]; node.Op == expr.Var {
			variables[node.Variable].restrict(priced.Ranges[k])
		}
	}
	return variables
}

func (v *variable) restrict(within interval.Interval) {
	if v.domain = v.domain.Intersect(within); v.choices != nil {
		v.domain = v.choices.Narrow(v.domain)
	}
}

func (v variable) unknown(task *Task) unknown {
	margin := 1e-2
	if task.Warm {
		margin = 1e-4
	}
	if v.choices != nil && task.Round {
		v.domain = interval.Point(v.choices.Nearest(v.domain.Clamp(v.start)))
	}
	u := newUnknown(v.domain, v.start, margin)
	u.choices = v.choices
	return u
}

// addShared starts each group at the mean of its copies. Small groups come first, which keeps the border's factor sparse.
func (p *program) addShared(task Task, variables [][]variable) bool {
	groups := slices.Clone(task.Shared)
	slices.SortStableFunc(groups, func(a, b model.Shared) int { return cmp.Compare(len(a.Copies), len(b.Copies)) })
	var problem model.Problem
	for b := range task.Blocks {
		problem.Blocks = append(problem.Blocks, task.Blocks[b].Block)
	}
	for g, group := range groups {
		joint, logarithm := variable{domain: interval.Entire}, 0.0
		if declared := problem.Domain(group); declared.Discrete() {
			joint.choices = &declared
		}
		for _, c := range group.Copies {
			v := &variables[c.Block][c.Variable]
			v.shared = g
			joint.restrict(v.domain)
			joint.start += v.start / float64(len(group.Copies))
			logarithm += math.Log(v.start) / float64(len(group.Copies))
		}
		if joint.domain.IsEmpty() {
			return false
		}
		if joint.domain.Lo > 0 && !math.IsNaN(logarithm) {
			joint.start = math.Exp(logarithm)
		}
		p.unknowns = append(p.unknowns, joint.unknown(&task))
	}
	return true
}

// couplingTerm is an expression of a block that enters a coupling row.
type couplingTerm struct {
	row   int
	node  expr.ID
	sign  float64
	equal bool
}

func (p *program) addCouplings(task Task) [][]couplingTerm {
	terms := make([][]couplingTerm, len(task.Blocks))
	for k, coupling := range task.Couplings {
		p.rows = append(p.rows, row{equal: coupling.Equal, scale: 1, constant: coupling.Left.Constant - coupling.Right.Constant})
		for i, side := range []model.Side{coupling.Left, coupling.Right} {
			for _, term := range side.Terms {
				terms[term.Block] = append(terms[term.Block], couplingTerm{k, term.Expr, float64(1 - 2*i), coupling.Equal})
			}
		}
	}
	return terms
}

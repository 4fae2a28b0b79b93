package certify

import (
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Plan is the proof.Recorder of the first solve. It keeps only what is costly to find again: each component's bound, and its
// tree over the linking variables with the prices that closed each leaf. The searches of the blocks are not followed.
// The zero value is ready.
type Plan struct {
	deaf
	mutex      sync.Mutex
	components map[int]*component // by their first block
}

// deaf is a recorder that follows nothing.
type deaf struct{}

func (deaf) Assume(float64)                                  {}
func (deaf) Raise(float64, proof.Reason)                     {}
func (deaf) Tighten(int, interval.Interval, proof.Reason)    {}
func (deaf) AddRow(proof.Row, proof.Reason)                  {}
func (deaf) Enter(proof.Region, proof.Reason) proof.Recorder { return nil }

func (deaf) Split(regions []proof.Region, _ proof.Reason) []proof.Recorder {
	return make([]proof.Recorder, len(regions))
}

// Enter follows the components.
func (p *Plan) Enter(region proof.Region, _ proof.Reason) proof.Recorder {
	if _, isRelaxation := region.Space.(proof.Projection); isRelaxation { // its bounds hold for the problem
		return p
	}
	blocks, isComponent := region.Space.(proof.Component)
	if !isComponent || len(blocks) == 0 {
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.components == nil {
		p.components = map[int]*component{}
	}
	p.components[blocks[0]] = &component{blocks: blocks, bound: math.Inf(-1), infeasible: -1}
	return p.components[blocks[0]]
}

// component is the recorder of a set of blocks that nothing links to the rest.
type component struct {
	deaf
	blocks []int // in the user's problem

	mutex      sync.Mutex
	bound      float64 // the best that a search of it has proved
	infeasible int     // a block of the user's problem that is infeasible alone, or -1
	structure  *linking.Structure
	root       *linkNode
}

func (c *component) Enter(region proof.Region, _ proof.Reason) proof.Recorder {
	switch space := region.Space.(type) {
	case *linking.Structure:
		c.structure = space
		return linkSearch{of: c}
	case proof.Block:
		return blockSearch{of: c, block: c.blocks[space]}
	}
	return blockSearch{of: c, block: -1}
}

func (c *component) raise(bound float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bound = max(c.bound, bound)
}

// blockSearch hears the outcome of the searches of one block, or of the undivided component if block is -1.
type blockSearch struct {
	deaf
	of    *component
	block int
}

// Enter follows only a search without limits on the outputs.
func (b blockSearch) Enter(region proof.Region, _ proof.Reason) proof.Recorder {
	if problem, isSearch := region.Space.(node.Problem); isSearch {
		for _, within := range problem.Ranges {
			if within != interval.Entire {
				return nil
			}
		}
	}
	return b
}

func (b blockSearch) Raise(bound float64, _ proof.Reason) {
	if b.block < 0 {
		b.of.raise(bound)
	} else if math.IsInf(bound, 1) {
		b.of.mutex.Lock()
		defer b.of.mutex.Unlock()
		b.of.infeasible = max(b.of.infeasible, b.block)
	}
}

// linkSearch is the recorder of Lagrangian branch and bound as a whole.
type linkSearch struct {
	deaf
	of *component
}

func (s linkSearch) Raise(bound float64, _ proof.Reason) { s.of.raise(bound) }

func (s linkSearch) Split([]proof.Region, proof.Reason) []proof.Recorder {
	s.of.root = &linkNode{bound: math.Inf(-1)}
	return []proof.Recorder{s.of.root}
}

// linkNode is a node of the tree over the linking variables.
type linkNode struct {
	deaf
	bound float64      // that was proved at this node itself
	pass  *family.Pass // which proved it; nil if propagation did

	symmetric bool // it was split by symmetry
	variable  int
	point     float64
	children  []*linkNode // below and above the point; nil for a leaf, and after a split by symmetry
}

func (n *linkNode) Raise(bound float64, why proof.Reason) {
	if n.bound, n.pass = bound, nil; why.Rule == proof.Lagrangian {
		pass, _ := why.Subject.(family.Pass)
		n.pass = &pass
	}
}

func (n *linkNode) Tighten(_ int, within interval.Interval, _ proof.Reason) {
	if within.IsEmpty() {
		n.bound, n.pass = math.Inf(1), nil
	}
}

func (n *linkNode) Split(regions []proof.Region, why proof.Reason) []proof.Recorder {
	n.symmetric = why.Rule == proof.Symmetry
	for v, below := range regions[0].Box {
		if above := regions[1].Box[v]; why.Rule == proof.Branch && below != above {
			n.variable, n.point = v, below.Hi/2+above.Lo/2
			n.children = []*linkNode{{bound: math.Inf(-1)}, {bound: math.Inf(-1)}}
			return []proof.Recorder{n.children[0], n.children[1]}
		}
	}
	return make([]proof.Recorder, len(regions))
}

// reaches reports whether the node, or else each of its children, has a bound above the limit, or has no point.
func (n *linkNode) reaches(limit float64) bool {
	return n.closes(limit) || n.children != nil && n.children[0].reaches(limit) && n.children[1].reaches(limit)
}

func (n *linkNode) closes(limit float64) bool { return n.bound > limit || math.IsInf(n.bound, 1) }

func (n *linkNode) usesSymmetry() bool {
	return n.symmetric || slices.ContainsFunc(n.children, (*linkNode).usesSymmetry)
}

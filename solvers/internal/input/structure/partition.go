package structure

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
)

// A search grows exponentially with a block's nonlinear operations, and each link costs a
// multiplier and perhaps branching. So a partition's gain is the entropy of those operations
// over its blocks, in bits, less the share that links are of the blocks' own variables,
// and less linkCost for each link.
const (
	linkCost  = 4
	leastGain = 12
	mostLinks = 0.6 // for each variable that belongs to one block

	// With as many links as blocks, a dual pays only for this many nonlinear operations a link.
	// Below that, one LP over the whole problem does the multipliers' work for far less.
	leastOperations = 8
)

// partition is sets of terms.
type partition struct {
	*hypergraph
	sets           disjoint.Sets
	locals, weight []int // of each set: the variables that only it has, and its nonlinear operations
	touched        []int
	blocks         int
}

// bestPartition tries sizes of blocks, with rows merged early and late. It returns nil if none is worth it.
func (n *hypergraph) bestPartition() *partition {
	var best *partition
	bestGain := float64(leastGain)
	for _, rowFactor := range []int{1, 4, 1000} {
		edges := slices.Concat(n.variables, n.rows)
		for i := range edges {
			if edges[i].isVariable {
				edges[i].degree *= 2
			} else {
				edges[i].degree *= rowFactor
			}
		}
		slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.degree, b.degree) })
		for size := 1; 2*size <= len(n.variables); size += (size + 1) / 2 {
			p := n.grow(edges, size)
			if gain := p.gain(); gain > bestGain {
				best, bestGain = p, gain
			}
			if p.blocks < 2 {
				break
			}
		}
	}
	return best
}

// grow joins the terms of one edge after another, unless that would join two sets
// that each have nonlinear operations and size variables of their own.
func (n *hypergraph) grow(edges []edge, size int) *partition {
	p := &partition{hypergraph: n, sets: disjoint.New(len(n.terms)), locals: make([]int, len(n.terms)), weight: make([]int, len(n.terms))}
	for t, term := range n.terms {
		p.weight[t] = term.weight
	}
	var links []edge
	for _, edge := range edges {
		if len(p.blocksOf(edge, size)) > 1 {
			links = append(links, edge)
			continue
		}
		for _, t := range edge.terms {
			p.join(edge.terms[0], t)
		}
		if edge.isVariable && len(edge.terms) > 0 {
			p.locals[p.sets.Find(edge.terms[0])]++
		}
	}
	for _, link := range links { // a linear part is no block of its own
		host := p.blocksOf(link, 1)[0]
		for _, t := range link.terms {
			if set := p.sets.Find(t); p.locals[set] > 0 && p.weight[set] == 0 {
				p.join(host, set)
			}
		}
	}
	return p
}

func (p *partition) join(a, b int) {
	if a, b = p.sets.Find(a), p.sets.Find(b); a != b {
		p.sets.Join(a, b)
		p.locals[min(a, b)], p.weight[min(a, b)] = p.locals[a]+p.locals[b], p.weight[a]+p.weight[b]
	}
}

func (p *partition) isBlock(set, size int) bool { return p.locals[set] >= size && p.weight[set] > 0 }

// blocksOf returns up to two sets of the edge's terms that count as blocks, until the next call.
func (p *partition) blocksOf(edge edge, size int) []int {
	p.touched = p.touched[:0]
	for _, t := range edge.terms {
		if set := p.sets.Find(t); p.isBlock(set, size) && !slices.Contains(p.touched, set) {
			if p.touched = append(p.touched, set); len(p.touched) == 2 {
				break
			}
		}
	}
	return p.touched
}

// gain also counts the blocks.
func (p *partition) gain() float64 {
	var total, spread float64
	for set := range p.terms {
		if p.sets.Find(set) == set && p.isBlock(set, 1) {
			weight := float64(p.weight[set])
			p.blocks, total, spread = p.blocks+1, total+weight, spread+weight*math.Log2(weight)
		}
	}
	var links, locals float64
	for _, edges := range [][]edge{p.variables, p.rows} {
		for _, edge := range edges {
			if len(p.blocksOf(edge, 1)) > 1 {
				links++
			} else if edge.isVariable {
				locals++
			}
		}
	}
	if p.blocks < 2 || links > mostLinks*locals || links >= float64(p.blocks) && total < leastOperations*links {
		return 0
	}
	// Rounded, so that every processor chooses alike between partitions that are as good.
	return math.Round((total*math.Log2(total)-spread)*(1-links/locals) - linkCost*links)
}

// holders returns, for each variable, the blocks that hold it, in ascending order.
// Some block holds all variables of each term. Blocks are numbered by their first own variables.
func (p *partition) holders() [][]int {
	numbers := map[int]int{}
	for _, variable := range p.variables {
		if sets := p.blocksOf(variable, 1); len(sets) == 1 {
			if _, known := numbers[sets[0]]; !known {
				numbers[sets[0]] = len(numbers)
			}
		}
	}
	holders := make([][]int, len(p.variables))
	for v, variable := range p.variables {
		for _, t := range variable.terms {
			if block, isBlock := numbers[p.sets.Find(t)]; isBlock {
				holders[v] = append(holders[v], block)
			}
		}
		if len(holders[v]) == 0 {
			holders[v] = []int{0}
		}
		slices.Sort(holders[v])
		holders[v] = slices.Compact(holders[v])
	}
	for t, term := range p.terms {
		if _, isBlock := numbers[p.sets.Find(t)]; isBlock {
			continue
		}
		common := holders[term.variables[0]]
		for _, v := range term.variables {
			common = intersect(common, holders[v])
		}
		for i, host := 0, holders[term.variables[0]][0]; len(common) == 0 && i < len(term.variables); i++ {
			v := term.variables[i]
			if at, held := slices.BinarySearch(holders[v], host); !held {
				holders[v] = slices.Insert(holders[v], at, host)
			}
		}
	}
	return holders
}

// intersect returns what two ascending lists have in common; that may be one of them.
func intersect(a, b []int) []int {
	if len(a) > len(b) {
		a, b = b, a
	}
	lacking := func(block int) bool {
		_, found := slices.BinarySearch(b, block)
		return !found
	}
	if len(a) == 0 || &a[0] == &b[0] || !slices.ContainsFunc(a, lacking) {
		return a
	}
	return slices.DeleteFunc(slices.Clone(a), lacking)
}

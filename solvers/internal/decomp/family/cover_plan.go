package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

// Which blocks share a cover. Local solves tell what a cover would lose before anything is proved. If that is too much,
// its blocks are divided by their parameters, as in a k-d tree. A poor choice costs time, and never makes a bound false.

const (
	// fewestToCover is from how many blocks a pass tries covers, and fewestInCover how many repay one.
	fewestToCover, fewestInCover = 256, 24
	// lossShare is the share of the tolerance that a cover may lose by its shape. The rest is for its searches.
	lossShare = 0.7
	// mostPieces is into how many a set of blocks is divided at once.
	mostPieces = 8
	// trialEffort is what covers may waste before they have saved anything, in searches of single blocks.
	trialEffort = 64
)

// attempt is what became of a set of similar blocks.
type attempt struct {
	pieces  [][]int // to try next
	covered []int
	wasted  int64 // the effort of searches that covered nothing
}

// coverSimilar bounds as many of the blocks as it can by covers, and returns the others.
func (p *blockProofs) coverSimilar(blocks []int) []int {
	if len(blocks) < fewestToCover || p.prices.Objective != 1 {
		return blocks
	}
	pending := p.similarClasses(slices.DeleteFunc(slices.Clone(blocks), func(b int) bool { return math.IsInf(p.outcomes[b].Cost, 0) }))
	if pending = slices.DeleteFunc(pending, func(class []int) bool { return len(class) < fewestInCover }); len(pending) == 0 {
		return blocks
	}
	done, sample, single := make([]bool, len(p.Blocks)), blocks[:firstBatch], int64(0)
	p.searchEach(sample)
	for _, b := range sample {
		done[b], single = true, single+p.outcomes[b].Effort/firstBatch
	}
	for credit, size := trialEffort*single, firstBatch; len(pending) > 0 && credit > 0 && !p.run.Stopped(); size = min(2*size, batchSize) {
		attempts := make([]attempt, min(size, len(pending)))
		p.searchBatch(countTo(len(attempts)), math.MaxInt64, func(i int, run *work.Run) { attempts[i] = p.tryCover(run, pending[i], single) })
		pending = pending[len(attempts):]
		for _, tried := range attempts {
			pending, credit = append(pending, tried.pieces...), credit+int64(len(tried.covered))*single/2-tried.wasted
			for _, b := range tried.covered {
				done[b] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(blocks), func(b int) bool { return done[b] })
}

// tryCover covers the blocks or divides them. Single is the effort of one block's own search.
func (p *blockProofs) tryCover(run *work.Run, blocks []int, single int64) attempt {
	const usedSpare = 0.95
	c, possible := p.newCover(blocks)
	if !possible || len(blocks) < c.localSolves()/2 {
		return attempt{}
	}
	loss := math.Inf(1)
	if c.estimate(run) {
		loss = c.loss(run)
	}
	if excess := loss / (lossShare * p.tolerance); !(excess <= 1) {
		// The loss falls at best with the square of the number of pieces.
		needed, most := math.Sqrt(excess), len(blocks)/fewestInCover
		if most < 2 || len(c.parameters) == 0 || needed > 2*float64(most) && needed < math.Inf(1) {
			return attempt{}
		}
		count := min(most, mostPieces)
		if needed < float64(count) {
			count = int(math.Ceil(needed))
		}
		return attempt{pieces: p.divide(blocks, max(2, count))}
	}
	before := run.Effort()
	c.prove(run, usedSpare*(p.tolerance-max(0, loss)), int64(len(blocks))*single/2)
	var result attempt
	together := c.loss(run) <= p.tolerance
	for _, b := range blocks {
		outcome := &p.outcomes[b]
		if outcome.Bound = max(outcome.Bound, c.boundOf(b)); together || outcome.Bound >= outcome.Cost-p.tolerance {
			result.covered = append(result.covered, b)
		}
	}
	if p.proved.Add(int64(len(result.covered))); !together {
		result.wasted = run.Effort() - before
	}
	return result
}

// divide cuts similar blocks into that many sets of like size, each time across the parameter that varies most for its size.
func (f *Family) divide(blocks []int, count int) [][]int {
	if count == 1 {
		return [][]int{blocks}
	}
	if parameters := f.parametersOf(blocks); len(parameters) > 0 {
		widest := slices.MaxFunc(parameters, func(p, q parameter) int {
			return cmp.Compare(p.within.Width()/p.within.Magnitude(), q.within.Width()/q.within.Magnitude())
		})
		slices.SortFunc(blocks, func(a, b int) int {
			return cmp.Or(cmp.Compare(f.number(a, widest.node), f.number(b, widest.node)), a-b)
		})
	}
	half := count / 2
	cut := len(blocks) * half / count
	return append(f.divide(blocks[:cut], half), f.divide(blocks[cut:], count-half)...)
}

package driver

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// The front of independent pieces is the min-plus convolution of their own fronts: a point shares its designs out among
// the pieces in the way that costs least. Its bound is the least sum of bounds over all ways to share them out.

// searchFront returns a finding for each point of a front.
func (j *job) searchFront(request platform.Request) []Finding {
	pieces := rewrite.SeparateParts(j.problem, j.run.Stopped)
	if pieces == nil {
		return j.searchPlatforms(request)
	}
	points := j.searchFrontApart(request, pieces)
	cancels := func(p Finding) bool { // as costs of both signs do, so that the pieces' relative gaps add up to too much
		return p.Ending == bnb.Closed && !math.IsInf(p.Bound, 1) && !Closes(request.Tolerance, p.Cost, p.Bound)
	}
	if slices.ContainsFunc(points, cancels) {
		return j.searchPlatforms(request)
	}
	return points
}

func (j *job) searchFrontApart(request platform.Request, pieces []rewrite.Piece) []Finding {
	const betweenReports = 100 * time.Millisecond
	count, further := len(pieces), request.MostDesigns-len(j.problem.Parts)
	sum := frontSum{gap: request.Tolerance, levels: math.MaxInt, fronts: slices.Repeat([][]Finding{{nothingFound(bnb.Stopped)}}, count)}
	if sum.gap.Absolute /= float64(count); request.MostDesigns > 0 {
		sum.levels = 1 + further
	}
	var mutex sync.Mutex
	told := time.Now()
	hear := func(c int, points []Finding) {
		mutex.Lock()
		defer mutex.Unlock()
		if sum.fronts[c] = points; time.Since(told) > betweenReports {
			totals, _ := sum.addUp()
			request.Report(lists.Map(totals, func(total Finding) platform.Result { return platform.Result{Outcome: total.Outcome} }))
			told = time.Now()
		}
	}
	j.inTurns(independent{count: count, firstTurn: firstPieceTurn}, func(own *job, c int) {
		apart := own.jobOf(pieces[c])
		if apart.Tolerance, apart.Memory = sum.gap, j.Memory/count; j.NodeLimit > 0 {
			apart.NodeLimit = 1 + (j.NodeLimit-1)/count
		}
		if len(pieces[c].Parts) == 0 {
			hear(c, []Finding{j.inOwnTerms(pieces[c], apart.search())})
			return
		}
		ownRequest := apart.platformRequest()
		if ownRequest.Front = true; request.MostDesigns > 0 {
			ownRequest.MostDesigns = len(pieces[c].Parts) + further
		}
		ownRequest.Report = func(points []platform.Result) { hear(c, findingsOf(points)) }
		hear(c, lists.Map(apart.searchPlatforms(ownRequest), func(point Finding) Finding { return j.inOwnTerms(pieces[c], point) }))
	})
	points, taken := sum.addUp()
	for l := range points {
		switch {
		case math.IsInf(points[l].Cost, 1):
		case l > 0 && points[l].Cost == points[l-1].Cost:
			points[l].Design = points[l-1].Design
		default:
			points[l].Design = make(model.Design, len(j.problem.Blocks))
			for c, left := count-1, l; c >= 0; c-- {
				pieces[c].Put(sum.fronts[c][taken[c][left]].Design, points[l].Design)
				left = max(0, min(left-taken[c][left], len(taken[max(0, c-1)])-1))
			}
		}
	}
	return points
}

// frontSum is the fronts of the pieces, each by level: its designs beyond one for each part.
type frontSum struct {
	fronts [][]Finding
	gap    bnb.Tolerance // of each
	levels int           // the most that the whole may have
}

// addUp returns the whole's points without designs. Taken[c][l] is the level of piece c in the best sum of the pieces up to it at level l.
func (s *frontSum) addUp() (points []Finding, taken [][]int) {
	common := Finding{Outcome: bnb.Outcome{Nodes: 1}}
	costs, bounds, length := []float64{0}, []float64{0}, 1
	for _, front := range s.fronts {
		last := front[len(front)-1]
		common.RootBound, common.Nodes = bnb.SumOfBounds(common.RootBound, last.RootBound), common.Nodes+max(0, last.Nodes-1)
		common.Ending, common.Cause, common.Remark = max(common.Ending, last.Ending), cmp.Or(common.Cause, last.Cause), cmp.Or(common.Remark, last.Remark)
		ownCosts, ownBounds := lists.Map(front, func(p Finding) float64 { return p.Cost }), lists.Map(front, func(p Finding) float64 { return p.Bound })
		// A front ends early only once it is proved that no number of designs gets below its last cutoff.
		ownBounds = append(ownBounds, min(last.Bound, s.gap.Cutoff(last.Cost)))
		length = min(length+len(front)-1, s.levels)
		var own []int
		costs, own = convolve(costs, ownCosts, length, func(a, b float64) float64 { return a + b })
		bounds, _ = convolve(bounds, ownBounds, min(len(bounds)+len(front), s.levels), func(a, b float64) float64 { return bnb.SumOfBounds(a, b) })
		taken = append(taken, own)
	}
	for l, cost := range costs {
		point := common
		point.Cost, point.Bound, point.RootBound = cost, bounds[l], min(common.RootBound, bounds[l])
		points = append(points, point)
	}
	return points, taken
}

// convolve returns, for each l below the length, the least sum of first[i] and second[k] with i + k <= l, and its k.
// The first list must not rise.
func convolve(first, second []float64, length int, add func(a, b float64) float64) (least []float64, at []int) {
	least, at = slices.Repeat([]float64{math.Inf(1)}, length), make([]int, length)
	for l := range least {
		for k, value := range second[:min(len(second), l+1)] {
			if sum := add(first[min(l-k, len(first)-1)], value); sum < least[l] {
				least[l], at[l] = sum, k
			}
		}
	}
	return least, at
}

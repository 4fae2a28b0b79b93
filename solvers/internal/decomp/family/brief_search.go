package family

import (
	"hash/fnv"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// briefNodes limits a block's search that needs a good point and no proof.
const briefNodes = 200

// SearchBriefly serves heuristics. It returns a good point of each of some blocks, in rising order, within ranges
// that fix the copies of shared variables; X is nil where it finds none. The searches' bounds are thrown away.
func (f *Family) SearchBriefly(blocks []int, fixed linking.Ranges, tolerance float64) []model.Point {
	points := make([]model.Point, len(blocks))
	f.search(blocks, f.searchLimit(), func(b int, run *work.Run) {
		if !run.Stopped() {
			i, _ := slices.BinarySearch(blocks, b)
			points[i] = f.searchBriefly(run, b, fixed, tolerance)
		}
	})
	return points
}

func (f *Family) searchBriefly(run *work.Run, b int, fixed linking.Ranges, tolerance float64) model.Point {
	const nearlyExact = model.Tolerance / 1000
	block := &f.known[b]
	request := spatial.Request{
		Priced: f.subproblem(b, Prices{Objective: 1}, fixed), Known: block.points, Enough: math.Inf(1), NodeLimit: briefNodes,
		Tolerance: bnb.Tolerance{Absolute: tolerance, Relative: bnb.FinestGap},
	}
	if block.recorder != nil {
		request.Recorder = block.recorder.Enter(proof.Region{}, proof.Reason{Rule: proof.Heuristic, Step: "fixing the linking variables"})
	}
	if f.Design != nil { // the incumbent's own choices often suit the new shared values too
		x := slices.Clone(f.Design[b])
		for k, variable := range f.VariablesOf(b) {
			if !variable.IsTerm() {
				x[variable.CopyOf] = fixed.At(block.First + k).Lo
			}
		}
		if point, feasible := request.PointAt(x, block.Model.Graph.Eval(x, nil), nearlyExact); feasible {
			request.Known = append(slices.Clip(request.Known), point)
		}
	}
	return block.solver.Solve(run, request).Best
}

// FirstTry reports whether no earlier call had the same ranges, so that no heuristic searches them twice.
func (f *Family) FirstTry(ranges linking.Ranges) bool {
	var key []byte
	for v := range f.Variables {
		key = appendNumbers(key, ranges.At(v).Lo, ranges.At(v).Hi)
	}
	hash := fnv.New64a()
	hash.Write(key)
	tried := f.tried[hash.Sum64()]
	f.tried[hash.Sum64()] = true
	return !tried
}

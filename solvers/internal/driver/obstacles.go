package driver

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// A search splits where its bound is weakest. So what it has split most is the evidence for what holds an open gap.
// That is a diagnosis and no proof.

// Obstacle is something that holds a gap open, in the user's terms.
type Obstacle struct {
	Kind   string // one of the constants below
	Name   string
	Blocks []int // from 0
	Advice string

	weight float64 // its share of the evidence
}

// The kinds of obstacle.
const (
	NoBound    = "no_bound"
	WideRange  = "wide_range"
	Choices    = "choices"
	LargeBlock = "large_block"
	Link       = "link"
)

const (
	mostObstacles = 5
	// leastEvidence is the share of the splits below which an expression is not named.
	leastEvidence = 0.03
	// A block counts as too large if it has largeVariables, and no expression has more than diffuse of the splits.
	largeVariables, diffuse = 20, 0.25
)

// splitObstacles reads the splits of the undivided search of a piece.
func splitObstacles(part piece, merged model.Merged, shares []spatial.Share, best []float64) []Obstacle {
	block, walker := merged.Block, rewrite.NewWalker(merged.Block.Graph)
	owners, places := make([][]int, len(block.Variables)), placesOf(part)
	for b, variables := range merged.Index {
		for _, v := range variables {
			owners[v] = append(owners[v], places[b])
		}
	}
	var obstacles []Obstacle
	choices, chosen := Obstacle{Kind: Choices}, []string(nil)
	const mostRead = 200 // expressions
	for _, split := range lists.First(shares, mostRead) {
		read := walker.Variables(walker.Nodes(split.Node))
		blocks := slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists.Map(read, func(v int) []int { return owners[v] })...))))
		continuous := lists.Filter(read, func(v int) bool { return !block.Variables[v].Discrete() })
		endless := slices.IndexFunc(read, func(v int) bool { return !block.Variables[v].Range().Bounded() })
		switch {
		case len(read) == 0:
		case len(continuous) == 0 && endless < 0:
			choices.weight, choices.Blocks, chosen = choices.weight+split.Share, append(choices.Blocks, blocks...), append(chosen, block.Describe(split.Node))
		case split.Share < leastEvidence:
		case endless >= 0:
			obstacles = append(obstacles, lacksBound(block.Variables[read[endless]], owners[read[endless]], split.Share))
		default:
			obstacles = append(obstacles, tooWide(block, split, continuous, blocks, best))
		}
	}
	if choices.weight >= leastEvidence {
		choices.Name, choices.Blocks = strings.Join(lists.First(chosen, 3), ", "), slices.Compact(slices.Sorted(slices.Values(choices.Blocks)))
		choices.Advice = fmt.Sprintf("%s of the splits go to discrete choices, most to these. Fix those that you have decided (--fix), "+
			"rule out values that make no sense, and order choices that are interchangeable.", numfmt.Percent(numfmt.Round(choices.weight, 2)))
		obstacles = append(obstacles, choices)
	}
	if large, variables := largestBlock(part.Problem, places); variables >= largeVariables && len(shares) > 0 && shares[0].Share <= diffuse {
		obstacles = append(obstacles, large)
	}
	return obstacles
}

// placesOf lists the places in the whole problem of a piece's blocks.
func placesOf(part piece) []int {
	if part.Places != nil {
		return part.Places
	}
	places := make([]int, len(part.Blocks))
	for b := range places {
		places[b] = b
	}
	return places
}

func lacksBound(v model.Variable, blocks []int, weight float64) Obstacle {
	lacking := "bounds"
	if !math.IsInf(v.Lower, -1) {
		lacking = "an upper bound"
	} else if !math.IsInf(v.Upper, 1) {
		lacking = "a lower bound"
	}
	return Obstacle{NoBound, v.Name, blocks, fmt.Sprintf("It lacks %s. Give the tightest that you can justify.", lacking), weight}
}

// tooWide names the first few of an expression's continuous variables, with their ranges.
func tooWide(block *model.Block, split spatial.Share, variables, blocks []int, best []float64) Obstacle {
	ranges := lists.Map(lists.First(variables, 3), func(v int) string {
		variable := block.Variables[v]
		text := fmt.Sprintf("%s, now %s to %s", variable.Name, numfmt.Short(variable.Lower, 4), numfmt.Short(variable.Upper, 4))
		if best != nil {
			text += " with the best design at " + numfmt.Short(best[v], 4)
		}
		return text
	})
	return Obstacle{WideRange, block.Describe(split.Node), blocks, fmt.Sprintf("Its range is too wide for a tight bound, and takes %s of the splits. Narrow the bounds of %s.",
		numfmt.Percent(numfmt.Round(split.Share, 2)), strings.Join(ranges, "; and of ")), split.Share}
}

// largestBlock is the obstacle of size. The places are those of the problem's blocks in the whole.
func largestBlock(problem *model.Problem, places []int) (_ Obstacle, variables int) {
	largest := 0
	for b, block := range problem.Blocks {
		if len(block.Variables) > len(problem.Blocks[largest].Variables) {
			largest = b
		}
	}
	block := problem.Blocks[largest]
	return Obstacle{
		Kind: LargeBlock, Name: cmp.Or(block.Name, fmt.Sprint("block ", places[largest]+1)), Blocks: []int{places[largest]}, weight: diffuse,
		Advice: fmt.Sprintf("It has %s, and the work grows steeply with that number. If it has parts that few variables or sums join, "+
			"write those as blocks of their own. Otherwise fix the variables that you have decided, or allow more time.", words.Counted(len(block.Variables), "variable")),
	}, len(block.Variables)
}

// linkObstacles reads the splits at the top of the divided search's tree.
func linkObstacles(part piece, visits []lagrange.Visit) []Obstacle {
	splits := lists.Filter(visits, func(v lagrange.Visit) bool { return v.Variable != "" })
	names, groups := lists.Group(splits, func(v lagrange.Visit) string { return v.Variable })
	return lists.Map(names, func(name string) Obstacle {
		obstacle := Obstacle{Kind: Link, Name: name, Blocks: part.Places, weight: float64(len(groups[name])) / float64(len(splits))}
		obstacle.Advice = "No price on this term of a coupling makes the blocks meet it, so its range is being split. Narrow the bounds of the variables in it."
		for _, group := range part.Shared {
			if group.Name == name {
				obstacle.Blocks = lists.Map(group.Copies, func(c model.Copy) int { return part.Places[c.Block] })
				obstacle.Advice = "No price makes the blocks agree on this shared variable, so its range is being split. Narrow its bounds, or try values with --fix."
			}
		}
		return obstacle
	})
}

// obstaclesOf completes what the searches have named, and puts the largest first.
func (j *job) obstaclesOf(found Finding) []Obstacle {
	obstacles := found.Obstacles
	if math.IsInf(found.Bound, -1) {
		obstacles = slices.Concat(j.endlessVariables(), obstacles)
	}
	if len(obstacles) == 0 {
		large, variables := largestBlock(j.problem, placesOf(j.whole()))
		if variables < largeVariables {
			large.Name, large.Blocks, large.Advice = "the size of the problem", []int{}, "The search stopped before any one cause showed. Allow more time or nodes."
		}
		return []Obstacle{large}
	}
	keys, groups := lists.Group(obstacles, func(o Obstacle) string { return o.Kind + o.Name })
	joined := lists.Map(keys, func(key string) Obstacle {
		all := groups[key][0]
		for _, other := range groups[key][1:] {
			all.weight, all.Blocks = all.weight+other.weight, append(slices.Clip(all.Blocks), other.Blocks...)
		}
		all.Blocks = slices.Compact(slices.Sorted(slices.Values(all.Blocks)))
		return all
	})
	slices.SortStableFunc(joined, func(a, b Obstacle) int { return cmp.Compare(b.weight, a.weight) })
	return lists.First(joined, mostObstacles)
}

// endlessVariables names the variables without a bound, with the most weight on those that enter a nonlinear term.
func (j *job) endlessVariables() []Obstacle {
	var names []string
	found := map[string]*Obstacle{}
	for b, block := range j.problem.Blocks {
		if !slices.ContainsFunc(block.Variables, func(v model.Variable) bool { return !v.Range().Bounded() }) {
			continue
		}
		var curved []expr.ID
		for id := range block.Graph.Nodes {
			if block.Graph.Nodes[id].Op.Arity() > 0 && !rewrite.Linear(block.Graph, expr.ID(id)) {
				curved = append(curved, expr.ID(id))
			}
		}
		walker := rewrite.NewWalker(block.Graph)
		inCurves := walker.Variables(walker.Nodes(curved...))
		for v, variable := range block.Variables {
			if variable.Range().Bounded() {
				continue
			}
			if found[variable.Name] == nil {
				obstacle := lacksBound(variable, nil, leastEvidence)
				found[variable.Name], names = &obstacle, append(names, variable.Name)
			}
			obstacle := found[variable.Name]
			if obstacle.Blocks = append(obstacle.Blocks, b); slices.Contains(inCurves, v) {
				obstacle.weight = 1
			}
		}
	}
	return lists.Map(names, func(name string) Obstacle { return *found[name] })
}

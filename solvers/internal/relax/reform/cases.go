// Package reform compiles a block into the systems of package relax: it is the solver's presolve and reformulation.
//
// A block is split into cases by its conditions (cases.go). Each is compiled in the classic formulation, from which
// facts such as signs are drawn (facts.go), and then again in the formulations that these allow; the best is kept (style.go).
// What a formulation does with each expression is listed in tables.go, which is the place to start.
//
// Every rule keeps the guarantee of package relax: it loses no feasible point of the case.
package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Case is a block in one case of its conditions, with its system. It never changes.
type Case struct {
	*relax.System
	Open     *Test    // a test that is still undecided, if any
	Switches []Switch // the undecided ifs, unless the style is Classic
	// Indicators are the binaries of big-M disjunctions. Once all are fixed, Restart gives a better relaxation.
	Indicators []int32

	subject
	style        Style
	partial      bool // compiling was stopped before the last constraint
	variables    []variable
	completion   *completion
	ties         []tie
	terms        *nodeTerms // nil unless the case may be refined
	restartTerms *nodeTerms // nil unless it has Indicators or vanishing variables
	vanishing    []int32    // the variables that lack a logarithm only because they may be zero
}

// Cases returns cases that together hold every feasible point. It decides tests
// for as long as that gives at most the number of cases. Once stopped, it settles for what it has.
func Cases(block *model.Block, outputs []model.Output, style Style, most int, stopped func() bool) []*Case {
	return newSubject(&rules, block, outputs).cases(style, most, stopped)
}

func (s subject) cases(style Style, most int, stopped func() bool) []*Case {
	var cases []*Case
	for _, first := range s.split(style, most, stopped) {
		if stopped() {
			style = Classic
		}
		if finished := finish(first, style); finished != nil {
			cases = append(cases, finished)
		}
	}
	return cases
}

// split returns the classic compilations of the subject's cases.
func (s subject) split(style Style, most int, stopped func() bool) []*compiler {
	root := compileClassic(s, stopped)
	if root == nil {
		return nil
	}
	cases := []*compiler{root}
	if style != Classic && most > 1 {
		cases = splitAtZero(root)
	}
	for k := 0; k < len(cases) && len(cases) < most; {
		open := cases[k].result.Open
		if open == nil {
			k++
			continue
		}
		var sides []*compiler
		for _, subject := range cases[k].sides(*open) {
			if stopped() {
				return cases
			}
			if side := compileClassic(subject, stopped); side != nil {
				sides = append(sides, side)
			}
		}
		cases = slices.Replace(cases, k, k+1, sides...)
	}
	return cases
}

// Decide returns the cases on both sides of an undecided test, without those that are provably infeasible.
func (c *Case) Decide(test Test) []*Case {
	return compileEach(c.sides(test), c.style, func() bool { return false })
}

// compileEach returns the subjects' cases in the style, without those that are provably infeasible.
func compileEach(subjects []subject, style Style, stopped func() bool) []*Case {
	var cases []*Case
	for _, subject := range subjects {
		if first := compileClassic(subject, stopped); first != nil {
			if finished := finish(first, style); finished != nil {
				cases = append(cases, finished)
			}
		}
	}
	return cases
}

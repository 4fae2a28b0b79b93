package solvers

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// StepState is what a step rule of the method Paper may go by. Every number in it is finite.
// Dual and Best are costs: where the problem maximises, they are the objective's negative.
type StepState struct {
	K    int     // the iteration at this node, from 1
	A, B float64 // Settings.StepA and StepB
	// Norm is the subgradient's length. It is positive, and in such units that (Best - Dual)/Norm² is Polyak's step.
	Norm float64
	// Dual estimates the dual function at the present multipliers, and is at most Best.
	Dual float64
	// Best is the incumbent's cost. While there is none, it is Dual plus the typical cost of one block.
	Best float64
}

// ErrStep is in the error of a solve whose step rule gave no finite number.
var ErrStep = errors.New("a step must be a finite number")

// publishedStep is the default of Settings.Step.
const publishedStep = "a/(b + k)"

// stepNames are the names in a step expression. The first scheduleNames of them are known before a solve.
var stepNames = []string{"k", "a", "b", "norm", "dual", "best"}

const scheduleNames = 3

// values are in the order of stepNames.
func (s StepState) values() []float64 {
	return []float64{float64(s.K), s.A, s.B, s.Norm, s.Dual, s.Best}
}

// stepRule is a step expression or the user's function.
type stepRule struct {
	name   string // for messages
	length func(StepState) float64
	reads  []int // indices into stepNames, rising
}

func parseStep(text string) (stepRule, error) {
	parsed, err := formula.ParseExpression(text)
	if err != nil {
		return stepRule{}, err
	}
	rule := stepRule{name: textfile.Quote(text)}
	constants, sources := make([]float64, len(parsed.Symbols)), map[int]int{}
	for i, symbol := range parsed.Symbols {
		index := slices.Index(stepNames, symbol.Name)
		constant, isConstant := formula.Constant(symbol.Name)
		switch {
		case symbol != formula.Symbol{Name: symbol.Name}:
			return stepRule{}, fmt.Errorf("%s has a sum or an index, but a step knows no blocks", rule.name)
		case index >= 0:
			sources[i], rule.reads = index, append(rule.reads, index)
		case isConstant:
			constants[i] = constant
		default:
			return stepRule{}, fmt.Errorf("unknown name %s in %s; a step may use %s", textfile.Quote(symbol.Name), rule.name, strings.Join(stepNames, ", "))
		}
	}
	slices.Sort(rule.reads)
	rule.length = func(state StepState) float64 {
		x, values := slices.Clone(constants), state.values()
		for i, index := range sources {
			x[i] = values[index]
		}
		return parsed.Graph.Eval(x, nil)[parsed.Root]
	}
	return rule, nil
}

// spellStep gives the published rule one spelling, so that runs with it match whether or not it was written out.
func spellStep(text string) string {
	if bare := strings.Join(strings.Fields(text), ""); bare == "" || bare == "a/(b+k)" || bare == "a/(k+b)" {
		return publishedStep
	}
	return text
}

// hasOwnStep needs the defaults filled in.
func (s Settings) hasOwnStep() bool {
	return s.Method == Paper && (s.Step != publishedStep || s.StepFunc != nil)
}

// stepRule needs the defaults filled in.
func (s Settings) stepRule() (stepRule, error) {
	if s.StepFunc == nil {
		return parseStep(s.Step)
	}
	if s.Step != publishedStep {
		return stepRule{}, errors.New("give Step or StepFunc, not both")
	}
	rule := stepRule{name: "StepFunc", length: s.StepFunc}
	for index := range stepNames {
		rule.reads = append(rule.reads, index)
	}
	return rule, nil
}

// at returns a finite step, or an error with the values that the rule read.
func (r stepRule) at(state StepState) (float64, error) {
	step := r.length(state)
	if numfmt.Finite(step) {
		return step, nil
	}
	var inputs []string
	for _, index := range r.reads {
		inputs = append(inputs, fmt.Sprintf("%s = %.6g", stepNames[index], state.values()[index]))
	}
	if inputs == nil {
		return 0, fmt.Errorf("%s is undefined or infinite: %w", r.name, ErrStep)
	}
	return 0, fmt.Errorf("%s is undefined or infinite at %s: %w", r.name, strings.Join(inputs, ", "), ErrStep)
}

// schedule returns a node's first steps if the rule reads only k, a and b, so that a fault shows before anything runs.
// It needs the defaults filled in.
func (s Settings) schedule() (steps []float64, err error) {
	const mostSteps = 1000
	if !s.hasOwnStep() {
		return nil, nil
	}
	rule, err := s.stepRule()
	if err != nil || slices.ContainsFunc(rule.reads, func(index int) bool { return index >= scheduleNames }) {
		return nil, err
	}
	steps = make([]float64, min(max(0, s.Iterations), mostSteps))
	for i := range steps {
		if steps[i], err = rule.at(StepState{K: i + 1, A: s.StepA, B: max(0, s.StepB)}); err != nil {
			return nil, err
		}
	}
	return steps, nil
}

// stepWarnings names a schedule that steps backwards.
func (s Settings) stepWarnings() []string {
	steps, _ := s.withDefaults().schedule() // Check reports the error
	first := slices.IndexFunc(steps, func(step float64) bool { return step < 0 })
	if first < 0 {
		return nil
	}
	return []string{fmt.Sprintf("the step %s is negative at k = %d, which leads away from better bounds; the bound stays valid", textfile.Quote(s.Step), first+1)}
}

// published is the strategy of the method Paper, with the published step. The method Local takes its dual point from it too.
func (s Settings) published() lagrange.Published {
	strategy := lagrange.Published{Rule: rules[s.Subgradient], A: s.StepA, B: max(0, s.StepB), Iterations: max(0, s.Iterations)}
	if s.Method == Paper {
		strategy.Cap, strategy.Deflection = s.StepCap, s.Deflection
	}
	return strategy
}

// installStep gives the strategy the user's own step, if there is one. The solve must run under the returned context, which
// a step that is not finite cancels. Once the solve has ended, failure releases that context and returns the step's error.
func (s Settings) installStep(ctx context.Context, strategy *lagrange.Published) (_ context.Context, failure func() error) {
	if !s.hasOwnStep() {
		return ctx, func() error { return nil }
	}
	ctx, cancel := context.WithCancelCause(ctx)
	rule, _ := s.stepRule() // Check has parsed it
	strategy.Step = func(state lagrange.StepState) float64 {
		step, err := rule.at(StepState(state))
		if err != nil {
			cancel(fmt.Errorf("step: %w", err))
		}
		return step
	}
	return ctx, func() error {
		cancel(nil)
		if cause := context.Cause(ctx); errors.Is(cause, ErrStep) {
			return cause
		}
		return nil
	}
}

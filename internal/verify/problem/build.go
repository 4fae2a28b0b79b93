package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// A builder makes a Problem from a problem file, as docs/problem-file.md describes it.
type builder struct {
	*Problem
	budget
	set        map[string]float64
	open       func(file string) ([]byte, error)
	models     map[string]section
	parameters map[string]float64 // those of [parameters]
	plans      []plan             // one for each block
	scopes     []*scope           // likewise
	tokenized  map[string][]string
}

func readTOML(data []byte, set map[string]float64, open func(string) ([]byte, error)) (*Problem, error) {
	file, err := parseTOML(data)
	if err != nil {
		return nil, err
	}
	if err := file.only("models", "parameters", "blocks", "shared", "coupling"); err != nil {
		return nil, err
	}
	b := &builder{
		Problem:   &Problem{Terms: newTable(), firstBlock: 1},
		set:       set,
		open:      open,
		tokenized: map[string][]string{},
	}
	for _, stage := range []func(section) error{b.planBlocks, b.makeVariables, b.makeBlocks, b.makeCouplings} {
		if err := stage(file); err != nil {
			return nil, err
		}
	}
	b.requireUnreadDefinitions()
	return b.Problem, nil
}

// requireUnreadDefinitions notes that the named expressions that nothing reads have values.
// One that is read may stand on the side that an if does not take, and then needs none.
func (b *builder) requireUnreadDefinitions() {
	for i, p := range b.plans {
		for _, name := range p.model.definitions.names {
			if !p.scope.read[name] {
				b.Blocks[i].Valued = append(b.Blocks[i].Valued, p.scope.defined[name])
			}
		}
	}
}

func (b *builder) planBlocks(file section) error {
	parameters, err := entries[float64]{}.extend(file, "parameters", section.number)
	if err != nil {
		return err
	}
	b.parameters = parameters.values
	if b.models, err = modelTables(file); err != nil {
		return err
	}
	tables, err := file.tables("blocks")
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := b.readBlocks(table); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.set)) {
		if !slices.ContainsFunc(b.scopes, func(s *scope) bool { _, ok := s.parameter(name); return ok }) {
			return fmt.Errorf("there is no parameter %s to set", name)
		}
	}
	return nil
}

// makeVariables makes one variable for each group of copies, which admits only what all of them do.
func (b *builder) makeVariables(file section) error {
	shared, err := b.readShared(file)
	if err != nil {
		return err
	}
	variables := map[copyOf]*Variable{}
	for i, block := range b.plans {
		for _, name := range block.model.variables.names {
			first := shared.first(copyOf{name, i})
			if first.block == i {
				variables[first] = &Variable{Block: i + 1, Name: name, Bounds: interval.Entire}
			}
			if err := b.restrict(variables[first], block.variables[name], block.parametersOnly()); err != nil {
				return fmt.Errorf("block %d: %w", i+1, err)
			}
		}
	}
	for i, block := range b.plans {
		for _, name := range block.model.variables.names {
			v := variables[shared.first(copyOf{name, i})]
			if v.Term == nil {
				b.addVariable(v)
			}
			block.scope.variables[name] = v.Term
		}
	}
	return nil
}

func (p plan) parametersOnly() *scope { return &scope{parameters: p.scope.parameters} }

func (b *builder) makeBlocks(section) error {
	var objectives []*Term
	directions := map[string]bool{}
	for i, plan := range b.plans {
		block, err := b.makeBlock(plan)
		if err != nil {
			return fmt.Errorf("block %d: %w", i+1, err)
		}
		b.Blocks = append(b.Blocks, block)
		objectives = append(objectives, block.Objective)
		directions[plan.model.direction] = true
	}
	if directions["minimize"] && directions["maximize"] {
		return errors.New("one model minimizes, and another maximizes")
	}
	b.Maximize = directions["maximize"]
	b.Objective = b.Terms.fold(Add, objectives)
	return nil
}

func (b *builder) makeBlock(p plan) (Block, error) {
	block := Block{Variables: p.scope.variables}
	for _, name := range p.model.definitions.names {
		if _, err := b.definition(name, p.scope); err != nil {
			return Block{}, fmt.Errorf("define.%s: %w", name, err)
		}
	}
	var err error
	if block.Constraints, err = b.makeConstraints("constraints", p.model.constraints, p.scope); err != nil {
		return Block{}, err
	}
	block.Objective, err = b.makeObjective(p)
	return block, err
}

func (b *builder) makeObjective(p plan) (*Term, error) {
	if p.model.direction == "" {
		return b.Terms.Number(0), nil
	}
	objective, err := b.expression(p.model.objective, p.scope)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.model.direction, err)
	}
	if p.weight == nil {
		return objective, nil
	}
	weight, err := b.numberOrExpression(p.weight, p.parametersOnly())
	if err != nil {
		return nil, fmt.Errorf("weight: %w", err)
	}
	return b.Terms.Make(Mul, objective, weight), nil
}

func (b *builder) makeCouplings(file section) error {
	texts, err := entries[string]{}.extend(file, "coupling", section.text)
	if err != nil {
		return err
	}
	s := &scope{parameters: []map[string]float64{b.parameters}, coupling: true}
	b.Couplings, err = b.makeConstraints("coupling", texts, s)
	return err
}

func (b *builder) makeConstraints(table string, texts entries[string], s *scope) ([]Constraint, error) {
	var all []Constraint
	for _, name := range texts.names {
		chain, err := b.constraints(name, texts.values[name], s)
		if err != nil {
			return nil, fmt.Errorf("%s.%s: %w", table, name, err)
		}
		all = append(all, chain...)
	}
	return all, nil
}

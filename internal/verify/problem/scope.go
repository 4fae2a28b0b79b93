package problem

import (
	"fmt"
	"math"
	"slices"
)

// A scope is what the names in an expression stand for.
type scope struct {
	parameters  []map[string]float64 // the first that has a name gives its value; NaN is none
	variables   map[string]*Term
	definitions map[string]string
	defined     map[string]*Term // the definitions worked out so far; nil for one under way
	read        map[string]bool  // the definitions that some expression reads
	coupling    bool             // it may use sum(…) and name[block]
}

func (s *scope) parameter(name string) (value float64, ok bool) {
	for _, values := range s.parameters {
		if value, ok = values[name]; ok {
			break
		}
	}
	return value, ok
}

func (s *scope) has(name string) bool {
	_, isParameter := s.parameter(name)
	_, isDefinition := s.definitions[name]
	return isParameter || isDefinition || s.variables[name] != nil
}

// oneMeaning refuses a name that stands for two things, of which the solver takes one.
// That goes for names that the block does not read too, since a coupling may.
func (s *scope) oneMeaning(m model) error {
	for _, name := range slices.Concat(m.variables.names, m.definitions.names, []string{"pi"}) {
		_, isParameter := s.parameter(name)
		_, isDefinition := m.definitions.values[name]
		_, isVariable := m.variables.values[name]
		if count(isParameter, isDefinition, isVariable, name == "pi") > 1 {
			return unsupported("a name with two meanings, such as %s", name)
		}
	}
	return nil
}

// lookUp returns the term that a name stands for, where an expression reads it.
func (b *builder) lookUp(name string, s *scope) (*Term, error) {
	value, isParameter := s.parameter(name)
	_, isDefinition := s.definitions[name]
	variable := s.variables[name]
	switch {
	case variable != nil:
		return variable, nil
	case isDefinition:
		s.read[name] = true
		return b.definition(name, s)
	case name == "pi":
		return b.Terms.Make(Pi), nil
	case !isParameter:
		return nil, fmt.Errorf("unknown name %s", name)
	}
	if given, ok := b.set[name]; ok {
		value = given
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil, fmt.Errorf("the parameter %s needs a finite number, in plain decimal notation", name)
	}
	return b.Terms.Number(value), nil
}

func (b *builder) definition(name string, s *scope) (*Term, error) {
	t, begun := s.defined[name]
	if begun && t == nil {
		return nil, fmt.Errorf("the definition of %s leads back to itself", name)
	}
	if begun {
		return t, nil
	}
	s.defined[name] = nil
	t, err := b.expression(s.definitions[name], s)
	s.defined[name] = t
	return t, err
}

// count is the number of facts that are true.
func count(facts ...bool) int {
	n := 0
	for _, fact := range facts {
		if fact {
			n++
		}
	}
	return n
}

// A budget keeps a small file from asking for endless time, memory or stack.
type budget struct{ operations, nesting int }

// bytesPerOperation prices a text that is gone through again and again, such as an expression in each block.
const bytesPerOperation = 100

func (b *budget) spend(operations int) error {
	if b.operations += operations; b.operations > maxOperations {
		return unsupported("more than %d operations", maxOperations)
	}
	return nil
}

// enter begins an operation within the present one, and leave ends it.
func (b *budget) enter() error {
	if b.nesting++; b.nesting > maxNesting {
		return unsupported("operations nested more than %d deep", maxNesting)
	}
	return b.spend(1)
}

func (b *budget) leave() { b.nesting-- }

package problem

import (
	"errors"
	"fmt"

	"github.com/quasisep/quasisep/configs"
)

// A model is the text of a [models.NAME] table, with all that it inherits.
type model struct {
	direction   string // "minimize", "maximize", or "" without an objective
	objective   string
	parameters  entries[float64]
	variables   entries[section]
	definitions entries[string]
	constraints entries[string]
}

const maxExtensions = 32

// modelTables returns the tables of the built-in models and of the file's own, by name.
func modelTables(file section) (map[string]section, error) {
	text, err := configs.Files.ReadFile("models/motors.toml")
	if err != nil {
		return nil, err
	}
	builtIn, err := parseTOML(text)
	if err != nil {
		return nil, err
	}
	known, err := entries[section]{}.extend(builtIn, "models", section.table)
	if err != nil {
		return nil, err
	}
	all, err := known.extend(file, "models", func(models section, name string) (section, error) {
		if _, taken := known.values[name]; taken {
			return section{}, unsupported("a model with the name of the built-in %s", name)
		}
		return models.table(name)
	})
	return all.values, err
}

// readModel reads the model that a key of the table s names. Depth models extend it.
func (b *builder) readModel(s section, key string, depth int) (model, error) {
	name, err := s.text(key)
	if err != nil {
		return model{}, err
	}
	table, ok := b.models[name]
	switch {
	case !ok:
		return model{}, fmt.Errorf("%s%s: there is no model %s", s.path, key, name)
	case depth > maxExtensions:
		return model{}, fmt.Errorf("%s%s: too many models extend each other", s.path, key)
	case table.has("minimize") && table.has("maximize"):
		return model{}, fmt.Errorf("the model %s both minimizes and maximizes", name)
	}
	var m model
	if table.has("extends") {
		if m, err = b.readModel(table, "extends", depth+1); err != nil {
			return model{}, err
		}
	}
	if err := m.extend(table); err != nil {
		return model{}, err
	}
	return m, b.spend(len(m.parameters.names) + len(m.variables.names) + len(m.definitions.names) + len(m.constraints.names))
}

// extend adds the entries of a model's table.
func (m *model) extend(table section) error {
	var errs [6]error
	errs[0] = table.only("extends", "minimize", "maximize", "parameters", "variables", "define", "constraints")
	for _, direction := range []string{"minimize", "maximize"} {
		if table.has(direction) {
			m.direction = direction
			m.objective, errs[1] = table.text(direction)
		}
	}
	m.parameters, errs[2] = m.parameters.extend(table, "parameters", section.number)
	m.variables, errs[3] = m.variables.extend(table, "variables", variableTable)
	m.definitions, errs[4] = m.definitions.extend(table, "define", section.text)
	m.constraints, errs[5] = m.constraints.extend(table, "constraints", section.text)
	return errors.Join(errs[:]...)
}

// variableTable returns the keys of a variable. A bare list stands for its bounds.
func variableTable(variables section, name string) (section, error) {
	if bounds, ok := variables.values[name].([]any); ok {
		return section{path: variables.path + name + ".", values: map[string]any{"bounds": bounds}}, nil
	}
	table, err := variables.table(name)
	if err != nil {
		return section{}, err
	}
	return table, table.only("bounds", "integer", "binary", "values", "step", "start")
}

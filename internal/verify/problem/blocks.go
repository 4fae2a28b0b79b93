package problem

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
)

// A plan is what a [[blocks]] table says of one block.
type plan struct {
	model     model
	variables map[string]section // the model's, with the table's changes
	weight    any                // nil without one
	scope     *scope
}

// readBlocks plans the blocks of one [[blocks]] table.
func (b *builder) readBlocks(table section) error {
	if err := table.only("model", "parameters", "count", "data", "decimal", "variables", "weight", "name"); err != nil {
		return err
	}
	m, err := b.readModel(table, "model", 0)
	if err != nil {
		return err
	}
	variables, err := changedVariables(m, table)
	if err != nil {
		return err
	}
	own, err := b.ownParameters(table, m)
	if err != nil {
		return err
	}
	defaults := maps.Clone(m.parameters.values)
	maps.DeleteFunc(defaults, func(name string, value float64) bool {
		_, global := b.parameters[name]
		return global && math.IsNaN(value)
	})
	if err := b.checkSpelling(own[0], defaults); err != nil {
		return err
	}
	for _, parameters := range own {
		s := &scope{
			parameters:  []map[string]float64{parameters, defaults, b.parameters},
			definitions: m.definitions.values,
			defined:     map[string]*Term{},
			read:        map[string]bool{},
			variables:   map[string]*Term{},
		}
		b.scopes = append(b.scopes, s)
		b.plans = append(b.plans, plan{model: m, variables: variables, weight: table.values["weight"], scope: s})
	}
	if err := b.scopes[len(b.scopes)-1].oneMeaning(m); err != nil { // the table's blocks have the same names
		return err
	}
	return b.spend(len(own)*len(variables) + len(b.parameters))
}

// checkSpelling refuses a value, of a block's own or from --set, whose name is a parameter's in another letter case.
func (b *builder) checkSpelling(own, defaults map[string]float64) error {
	set := slices.Sorted(maps.Keys(b.set))
	given := slices.Concat(slices.Sorted(maps.Keys(own)), set)
	return cmp.Or(sameSpelling(set, own), sameSpelling(given, defaults), sameSpelling(given, b.parameters))
}

// changedVariables returns the model's variables, with the keys that the table gives anew.
func changedVariables(m model, table section) (map[string]section, error) {
	changed, err := m.variables.extend(table, "variables", func(changes section, name string) (section, error) {
		original, ok := m.variables.values[name]
		if !ok {
			return section{}, fmt.Errorf("%s%s: the model has no such variable", changes.path, name)
		}
		change, err := variableTable(changes, name)
		merged := map[string]any{}
		maps.Copy(merged, original.values)
		maps.Copy(merged, change.values)
		return section{path: change.path, values: merged}, err
	})
	return changed.values, err
}

// ownParameters returns the parameters of each block of a table. There is at least one block.
func (b *builder) ownParameters(table section, m model) ([]map[string]float64, error) {
	parameters, err := table.table("parameters")
	if err != nil {
		return nil, err
	}
	blocks, err := b.emptyBlocksOrRows(table, parameters, m)
	if err != nil {
		return nil, err
	}
	if labels, ok := table.values["name"].([]any); ok && len(labels) != len(blocks) {
		return nil, table.expected("name", "one label for each block")
	}
	if err := b.spend(len(blocks) * len(parameters.values)); err != nil {
		return nil, err
	}
	if err := sameSpelling(parameters.keys(), blocks[0]); err != nil {
		return nil, err
	}
	for _, name := range parameters.keys() {
		if !nameForm.MatchString(name) { // the solver takes a hyphen or a space for an underscore
			return nil, unsupported("a parameter that is not a plain name, such as %.40q", name)
		}
		list, isList := parameters.values[name].([]any)
		if !isList {
			list = slices.Repeat([]any{parameters.values[name]}, len(blocks))
		}
		if _, isColumn := blocks[0][name]; isColumn {
			return nil, unsupported("a parameter that is a column too, such as %s", name)
		}
		for i, block := range blocks {
			ok := len(list) == len(blocks)
			if ok {
				block[name], ok = asNumber(list[i])
			}
			if !ok {
				return nil, parameters.expected(name, "a number, or a list with one for each block")
			}
		}
	}
	return blocks, nil
}

// emptyBlocksOrRows returns a map for each block of a table, which holds its row of data if it has one.
func (b *builder) emptyBlocksOrRows(table, parameters section, m model) ([]map[string]float64, error) {
	n, hasList := 1.0, false
	for _, name := range parameters.keys() {
		if list, ok := parameters.values[name].([]any); ok {
			n, hasList = float64(len(list)), true
		}
	}
	switch {
	case count(hasList, table.has("count"), table.has("data")) > 1:
		return nil, unsupported("blocks that are made by more than one of a list, count and data")
	case table.has("data"):
		return b.readData(table, m)
	case table.has("count"):
		n, _ = asNumber(table.values["count"])
	}
	if n < 1 || n != math.Trunc(n) || n > float64(maxBlocks-len(b.plans)) {
		return nil, fmt.Errorf("blocks: each table must make a whole number of blocks, and all together from 1 to %d", maxBlocks)
	}
	blocks := make([]map[string]float64, int(n))
	for i := range blocks {
		blocks[i] = map[string]float64{}
	}
	return blocks, nil
}

// readData returns the rows of a table's data file.
func (b *builder) readData(table section, m model) ([]map[string]float64, error) {
	file, err := table.text("data")
	if err != nil {
		return nil, err
	}
	if table.has("decimal") && table.values["decimal"] != "." {
		return nil, unsupported("a decimal comma")
	}
	if b.open == nil {
		return nil, fmt.Errorf("%s cannot be opened", file)
	}
	data, err := b.open(file)
	if err != nil {
		return nil, err
	}
	declared := slices.AppendSeq(slices.Clone(m.parameters.names), maps.Keys(b.parameters))
	rows, err := readCSV(data, declared, maxBlocks-len(b.plans), table.has("decimal"), &b.budget)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return rows, nil
}

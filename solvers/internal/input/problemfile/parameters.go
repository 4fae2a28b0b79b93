package problemfile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// A block's parameter takes the first value that it finds: in Input.Set, in the block's
// own entry or row of data, among its model's defaults, under the file's [parameters].

// fileWide is the table [parameters].
type fileWide struct {
	names  []string
	values map[string]float64 // NaN where a block must give one
}

func (f fileWide) has(name string) bool {
	_, has := f.values[name]
	return has
}

func (r *reader) readFileWide(table *textfile.Value) error {
	entries, err := table.Entries()
	r.fileWide.values = make(map[string]float64, len(entries))
	for _, entry := range entries {
		if err := checkName(entry); err != nil {
			return err
		}
		if r.fileWide.values[entry.Key], err = readDefault(entry); err != nil {
			return err
		}
		r.fileWide.names = append(r.fileWide.names, entry.Key)
	}
	return err
}

// blockKeys is the keys under parameters, over all [[blocks]] entries. A model need not declare these.
type blockKeys struct{ exact, folded map[string]bool }

func newBlockKeys(blocks *textfile.Value) blockKeys {
	keys := blockKeys{map[string]bool{}, map[string]bool{}}
	for _, entry := range blocks.List() {
		for _, given := range children(field(entry, "parameters")) {
			keys.exact[given.Key], keys.folded[textfile.Fold(given.Key)] = true, true
		}
	}
	return keys
}

func (k blockKeys) has(name string) bool      { return k.exact[name] }
func (k blockKeys) hasAlike(name string) bool { return k.folded[textfile.Fold(name)] }

// readDefault returns a finite number, or NaN for none.
func readDefault(entry *textfile.Value) (float64, error) {
	value, err := entry.Number()
	if err == nil && math.IsInf(value, 0) {
		err = entry.Errorf("a parameter must be finite")
	}
	return value, err
}

// fileWideValue is what a coupling means by a file-wide name, unless a model has a variable or an expression of that name.
func (r *reader) fileWideValue(name string) (float64, bool) {
	hides := func(b *batch) bool { return b.symbols[name] != nil && b.symbols[name].kind != parameter }
	if !r.fileWide.has(name) || slices.ContainsFunc(r.batches, hides) {
		return 0, false
	}
	if value, isSet := r.overrides.of(name, r.fileWide.names); isSet {
		return value, true
	}
	return r.fileWide.values[name], !math.IsNaN(r.fileWide.values[name])
}

// overrides is Input.Set.
type overrides struct {
	values map[string]float64
	used   map[string]bool
}

// of returns the value that is set for a name. A key may differ in letter case, unless that is unclear among the known names.
func (o overrides) of(name string, known []string) (float64, bool) {
	for _, key := range slices.Sorted(maps.Keys(o.values)) {
		if key == name || textfile.Fold(key) == textfile.Fold(name) && textfile.Match(key, known) >= 0 && !slices.Contains(known, key) {
			o.used[key] = true
			return o.values[key], true
		}
	}
	return 0, false
}

// listKnown collects the model's parameters, the file-wide ones, and the names that only the entry's own expressions or the couplings read.
func (b *batch) listKnown() {
	b.known = slices.Clone(b.names[parameter])
	listed := map[string]bool{}
	add := func(name string) {
		if b.symbols[name] == nil && !listed[name] {
			b.known, listed[name] = append(b.known, name), true
		}
	}
	for _, name := range b.reader.fileWide.names {
		add(name)
	}
	for _, a := range b.formulas() {
		for _, used := range a.formula.Symbols {
			if _, isConstant := formula.Constant(used.Name); !isConstant {
				add(used.Name)
			}
		}
	}
	for _, given := range children(field(b.entry, "parameters")) {
		if b.reader.couplingNames[given.Key] {
			add(given.Key)
		}
	}
}

// nameFor returns the parameter that a key or a heading stands for. It may differ
// in letter case, unless the model has a name that is spelled just so.
func (b *batch) nameFor(key string) (string, bool) {
	if s := b.symbols[key]; s != nil {
		return key, s.kind == parameter
	}
	if i := textfile.Match(key, b.known); i >= 0 {
		return b.known[i], true
	}
	return key, false
}

func (b *batch) readParameters(table *textfile.Value) error {
	entries, err := table.Entries()
	if err != nil {
		return err
	}
	for _, given := range entries {
		name, isParameter := b.nameFor(given.Key)
		switch {
		case !isParameter:
			return b.missing(given, parameter)
		case b.given[name] != nil:
			return given.Errorf("%s is given twice", name)
		case b.columns[name] != nil:
			return given.Errorf("%s is given twice: here, and as a column of %s", name, b.data.Name)
		}
		if b.given[name], err = b.readValues(given); err != nil {
			return err
		}
	}
	for i, name := range b.names[parameter] {
		values, err := b.valuesOf(name, b.defaults[i])
		if err != nil {
			return err
		}
		if values == nil {
			return b.noValue(name)
		}
		b.values = append(b.values, values)
	}
	return nil
}

func (b *batch) readValues(given *textfile.Value) ([]float64, error) {
	if err := b.fitList(given); err != nil {
		return nil, err
	}
	values := make([]float64, len(given.List()))
	for i, item := range given.List() {
		var err error
		if values[i], err = item.Number(); err != nil {
			return nil, err
		}
		if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return nil, item.Errorf("a parameter must be finite")
		}
	}
	return values, nil
}

// valuesOf returns a parameter's one value, or one for each block; nil if it has none.
func (b *batch) valuesOf(name string, modelDefault float64) ([]float64, error) {
	values, err := b.column(name)
	if values == nil {
		values = b.given[name]
	}
	fileDefault, isFileWide := b.reader.fileWide.values[name]
	if err != nil || values == nil && !isFileWide && b.symbols[name] == nil {
		return nil, err
	}
	if value, isSet := b.reader.overrides.of(name, b.known); isSet {
		if values != nil && slices.Min(values) < slices.Max(values) {
			b.reader.warn(b.entry, "these blocks differ in %s, but all take the value that is set for it", name)
		}
		return []float64{value}, nil
	}
	switch {
	case values != nil:
		return values, nil
	case !math.IsNaN(modelDefault):
		return []float64{modelDefault}, nil
	case isFileWide && !math.IsNaN(fileDefault):
		return []float64{fileDefault}, nil
	}
	return nil, nil
}

func (b *batch) noValue(name string) error {
	undeclared := b.symbols[name].undeclared
	if b.reader.blockKeys.has(name) { // other blocks give it, so it is no typo
		undeclared = nil
	}
	switch {
	case undeclared != nil && b.data != nil:
		return fmt.Errorf("%w (nor is it a column of %s%s)", undeclared, b.data.Name, textfile.Suggest(name, b.data.Headings))
	case undeclared != nil:
		return undeclared
	case b.data != nil:
		return b.entry.Errorf("the parameter %s of the model %q has no default, and %s has no column for it%s",
			name, b.name, b.data.Name, textfile.Suggest(name, b.data.Headings))
	}
	return b.entry.Errorf("the parameter %s of the model %q has no default: add parameters = { %[1]s = ... }", name, b.name)
}

// find returns what a name means in the batch's blocks, or nil: the model's own, or a parameter from the entry, its data or the file.
func (b *batch) find(name string) (*symbol, error) {
	if _, sought := b.extra[name]; sought || b.symbols[name] != nil {
		return b.found(name), nil
	}
	values, err := b.valuesOf(name, math.NaN())
	if b.extra[name] = nil; values != nil {
		b.extra[name], b.values = &symbol{declaration: declaration{b.entry, parameter}, index: len(b.values)}, append(b.values, values)
	}
	return b.extra[name], err
}

// found is find for a name that it has been asked for.
func (b *batch) found(name string) *symbol { return cmp.Or(b.symbols[name], b.extra[name]) }

// checkUse refuses a value that is set for no parameter, and warns of doubtful rows and of columns that nothing reads.
func (r *reader) checkUse(root *textfile.Value) error {
	for _, name := range r.fileWide.names {
		r.overrides.of(name, r.fileWide.names) // it may be set though nothing reads it
	}
	for _, key := range slices.Sorted(maps.Keys(r.overrides.values)) {
		if r.overrides.used[key] {
			continue
		}
		var known []string
		for _, b := range r.batches {
			if s := b.symbols[key]; s != nil {
				return root.Errorf("cannot set %s: it is a %s of the model %s, not a parameter", key, s.kind, textfile.Quote(b.name))
			}
			known = append(known, b.known...)
		}
		slices.Sort(known)
		return root.Errorf("cannot set %s: the problem has no such parameter%s", textfile.Quote(key), textfile.Suggest(key, slices.Compact(known)))
	}
	for _, table := range r.tables.read {
		r.warnOfRows(table)
		r.warnOfUnusedColumns(table)
	}
	return nil
}

package problemfile

import (
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// Building a problem of MaxSize takes many seconds. So before each stage its size is worked out from the text alone,
// and a problem that would pass the limit is refused at once. A mistake in the text is left for that stage to report.

// grow counts what is about to be built against MaxSize.
func (r *reader) grow(at *textfile.Value, count, each int) error {
	if total := int64(r.size) + int64(count)*int64(each); total > MaxSize {
		return at.Errorf("the problem is larger than the limit of %d million operations", MaxSize/1_000_000)
	}
	r.size += count * each
	return nil
}

// foresee runs a count, and then takes it back, since building counts the same again.
func (r *reader) foresee(count func() error) error {
	defer func(size int) { r.size = size }(r.size)
	return count()
}

// field is a table's entry under a key in any letter case, or nil.
func field(table *textfile.Value, key string) *textfile.Value {
	for _, entry := range children(table) {
		if textfile.Fold(entry.Key) == key {
			return entry
		}
	}
	return nil
}

// countModels counts each model with all that it inherits.
func (r *reader) countModels() error {
	own := map[*textfile.Value]int{}
	for _, name := range r.models.names {
		owner, table, size := r.models, r.models.tables[name], 0
		for seen := map[*textfile.Value]bool{}; table != nil && !seen[table] && len(seen) <= maxBases; {
			if _, known := own[table]; !known {
				own[table] = r.ownSize(table)
			}
			size, seen[table] = size+own[table], true
			base := field(table, "extends")
			if base == nil {
				break
			}
			owner, table, _ = owner.find(base, table)
		}
		if err := r.grow(r.models.tables[name], 1, size); err != nil {
			return err
		}
	}
	return nil
}

// ownSize is at least the number of a model's names and operations, without those that it inherits.
func (r *reader) ownSize(model *textfile.Value) int {
	size := len(children(field(model, "variables"))) + len(children(field(model, "parameters")))
	add := func(parse parseFunc, texts ...*textfile.Value) {
		for _, text := range texts {
			if text == nil {
				continue
			}
			if f, err := r.parse(text, parse); err == nil {
				size += len(f.Graph.Nodes)
			}
		}
	}
	add(formula.Curves.ParseExpression, append([]*textfile.Value{field(model, "minimize"), field(model, "maximize")}, children(field(model, "define"))...)...)
	add(formula.Curves.ParseRelation, children(field(model, "constraints"))...)
	return size
}

// countEntries counts one block for each entry of [[blocks]], since reading an entry costs as much as building one.
func (r *reader) countEntries(entries *textfile.Value) error {
	for _, entry := range entries.List() {
		name := field(entry, "model")
		if name == nil {
			return nil
		}
		if t, _ := r.models.template(name); t != nil {
			if err := r.grow(entry, 1, t.size()); err != nil {
				return err
			}
		}
	}
	return nil
}

// countTies counts [shared], [parts] and [coupling], which grow with the number of blocks.
func (r *reader) countTies(fields map[string]*textfile.Value, blocks int) error {
	for _, entry := range children(fields["shared"]) {
		if err := r.grow(entry, 1, blocks+namedBlocks(entry, blocks)); err != nil {
			return err
		}
	}
	for _, entry := range children(fields["parts"]) {
		if err := r.grow(entry, len(field(entry, "variables").List()), blocks); err != nil {
			return err
		}
	}
	for _, entry := range children(fields["coupling"]) {
		links := 1
		if isChain(r.symbolsOf(entry)) {
			links = blocks
			if err := r.grow(entry, links, sumSize(r.formulas[entry])); err != nil {
				return err
			}
		}
		for _, used := range r.symbolsOf(entry) {
			count, each := 0, 0
			if used.Sum != nil {
				count, each = blocks, sumSize(used.Sum)
			} else if !used.HasIndex() || used.From == formula.FromLast {
				count, each = 1, len(r.batches)
			}
			if err := r.grow(entry, min(links*count, MaxSize+1), each); err != nil {
				return err
			}
		}
	}
	return nil
}

// symbolsOf lists what a coupling reads.
func (r *reader) symbolsOf(coupling *textfile.Value) []formula.Symbol {
	if f, err := r.parse(coupling, formula.Curves.ParseRelation); err == nil {
		return f.Symbols
	}
	return nil
}

// sumSize is what sum(f) adds to each block: f, its weight and its place among the terms.
func sumSize(f *formula.Formula) int { return len(f.Graph.Nodes) + 2 }

// namedBlocks counts the blocks in a value of [shared].
func namedBlocks(groups *textfile.Value, blocks int) (count int) {
	if groups.IsList() {
		for _, group := range groups.List() {
			count = min(count+namedBlocks(group, blocks), MaxSize+1)
		}
		return count
	}
	text, _ := groups.Text()
	if textfile.Fold(text) == "all" {
		return blocks
	}
	return textfile.CountRanges(text, blocks)
}

// listLimit limits the lists that make a block of each item: blocks itself, and an entry's names and parameters.
func listLimit(keys []string) (most int, items string) {
	if len(keys) > 0 && keys[0] == "blocks" && (len(keys) == 1 || keys[1] == "name" || keys[1] == "parameters") {
		return MaxBlocks, "blocks"
	}
	return 0, ""
}

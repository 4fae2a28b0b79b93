package problemfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// batch is one [[blocks]] entry.
type batch struct {
	*template
	entry   *textfile.Value
	count   int
	counted *textfile.Value // what set the count
	labels  []string        // none, one, or one for each block
	weight  *amount
	domains []variableText
	fixed   []model.Variable // the domains that are the same for every block

	data    *table
	numbers *textfile.NumberReader
	columns map[string][]int     // of the data, by the name that they stand for
	known   []string             // the names that a column or a key of parameters may stand for
	given   map[string][]float64 // by the key parameters
	extra   map[string]*symbol   // the parameters that the model itself does not read; nil where there is none
	values  [][]float64          // for each parameter one value, or one for each block
}

// instance is a block while couplings may still add to it.
type instance struct {
	*batch
	row     int // within the batch
	built   *model.Block
	coupled map[int]bool // the named expressions that a coupling reads
}

// readBlocks builds the blocks, unless they or the file's ties would be too large.
func (r *reader) readBlocks(fields map[string]*textfile.Value) error {
	entries := fields["blocks"]
	if err := r.foresee(func() error { return r.countEntries(entries) }); err != nil {
		return err
	}
	var directed *template // the first with an objective
	total := 0
	for _, entry := range entries.List() {
		b, err := r.readBatch(entry)
		if err != nil {
			return err
		}
		if b.count > MaxBlocks-total {
			return entry.Errorf("the problem has more than the limit of %d blocks", MaxBlocks)
		}
		if err := r.grow(entry, b.count, b.size()); err != nil {
			return err
		}
		switch t := b.template; {
		case t.source.objective == nil:
		case directed == nil:
			directed, r.problem.Maximize = t, t.source.maximize
		case directed.source.maximize != t.source.maximize:
			return entry.Errorf("of the models %q and %q one minimises and one maximises; negate one objective, so that their sum has one direction", directed.name, t.name)
		}
		r.batches, total = append(r.batches, b), total+b.count
	}
	if directed == nil {
		r.warn(entries, "no block has minimize or maximize, so any feasible design is optimal")
	}
	if err := r.foresee(func() error { return r.countTies(fields, total) }); err != nil {
		return err
	}
	return r.buildBlocks(total)
}

func (r *reader) buildBlocks(total int) error {
	r.instances, r.problem.Blocks = make([]instance, 0, total), make([]*model.Block, 0, total)
	for _, b := range r.batches {
		for row := range b.count {
			in := instance{batch: b, row: row}
			if err := in.build(); err != nil {
				return err
			}
			r.instances, r.problem.Blocks = append(r.instances, in), append(r.problem.Blocks, in.built)
		}
	}
	return nil
}

func (r *reader) readBatch(entry *textfile.Value) (*batch, error) {
	b := &batch{entry: entry, count: 1, given: map[string][]float64{}, extra: map[string]*symbol{}}
	fields, err := entry.Fields("model", "parameters", "variables", "count", "data", "sheet", "decimal", "weight", "name")
	if err != nil {
		return nil, err
	}
	if fields["model"] == nil {
		return nil, entry.Errorf(`the key model is missing: add model = "NAME"`)
	}
	if b.template, err = r.models.template(fields["model"]); err != nil {
		return nil, err
	}
	if b.counted = fields["count"]; b.counted != nil {
		if b.count, err = b.counted.Whole(); err != nil {
			return nil, err
		}
		if b.count < 1 {
			return nil, b.counted.Errorf("the count must be at least 1")
		}
	}
	if err := b.readDomains(fields["variables"]); err != nil {
		return nil, err
	}
	if weight := fields["weight"]; weight != nil {
		a, err := r.readAmount(weight)
		if err != nil {
			return nil, err
		}
		b.weight = &a
	}
	b.listKnown()
	if err := b.readData(fields["data"], fields["sheet"], fields["decimal"]); err != nil {
		return nil, err
	}
	if err := b.readLabels(fields["name"]); err != nil {
		return nil, err
	}
	return b, b.readParameters(fields["parameters"])
}

func (b *batch) readDomains(overrides *textfile.Value) error {
	entries, err := overrides.Entries()
	if err != nil {
		return err
	}
	b.domains = slices.Clone(b.variables)
	seen := map[*symbol]bool{}
	for _, entry := range entries {
		s := b.lookup(entry.Key, variable)
		switch {
		case s == nil:
			return b.missing(entry, variable)
		case seen[s]:
			return entry.Errorf("%s is given twice", s.Key)
		}
		seen[s] = true
		if b.domains[s.index], err = b.reader.readVariable(entry, b.domains[s.index]); err != nil {
			return err
		}
		if b.domains[s.index].rows != b.variables[s.index].rows {
			return entry.Errorf("only a model can give a variable rows: write one with extends = %s, and give it these", textfile.Quote(b.name))
		}
	}
	b.fixed = make([]model.Variable, len(b.domains))
	for i, v := range b.domains {
		if v.varies {
			continue
		}
		if b.fixed[i], err = v.build(nil); err != nil {
			return err
		}
	}
	return nil
}

// readLabels takes the key name, which wins over a column of that name.
func (b *batch) readLabels(names *textfile.Value) error {
	if names == nil {
		return nil
	}
	b.labels = nil
	for _, item := range names.List() {
		label, err := item.Text()
		if err != nil {
			return err
		}
		b.labels = append(b.labels, label)
	}
	return b.fitList(names)
}

// fitList lets a list set the number of blocks, or checks it against that.
func (b *batch) fitList(given *textfile.Value) error {
	switch length := len(given.List()); {
	case !given.IsList():
	case length == 0:
		return given.Errorf("the list is empty")
	case b.counted == nil:
		b.count, b.counted = length, given
	case length != b.count:
		return given.Errorf("lists of unequal length: this one makes %d blocks, but %s makes %d", length, b.counted.Key, b.count)
	}
	return nil
}

// formulas lists the expressions of parameters that each block works out.
func (b *batch) formulas() []amount {
	var all []amount
	for _, v := range b.domains {
		all = append(all, v.formulas()...)
	}
	if b.weight != nil && b.weight.formula != nil {
		all = append(all, *b.weight)
	}
	return all
}

// size is what one of the blocks counts against MaxSize.
func (b *batch) size() int {
	size := b.template.size() + b.tableSize()
	for _, v := range b.domains {
		size += len(v.values)
	}
	for _, a := range b.formulas() {
		size += len(a.formula.Graph.Nodes)
	}
	return size
}

// build makes the block from its template.
func (in *instance) build() error {
	pattern := &in.block
	block := &model.Block{
		Graph:       &expr.Graph{},
		Variables:   slices.Clone(in.fixed),
		Constraints: slices.Clone(pattern.Constraints),
		Named:       slices.Clone(pattern.Named),
	}
	if in.built = block; in.labels != nil {
		block.Name = ofRow(in.labels, in.row)
	}
	nodes := block.Graph.Import(pattern.Graph, func(v int) expr.ID {
		if v < len(block.Variables) {
			return block.Graph.Var(v)
		}
		return block.Graph.Const(ofRow(in.values[v-len(block.Variables)], in.row))
	})
	block.Objective = nodes[pattern.Objective]
	for c := range block.Constraints {
		constraint := &block.Constraints[c]
		constraint.Left, constraint.Right = nodes[constraint.Left], nodes[constraint.Right]
	}
	for n := range block.Named {
		block.Named[n].Expr = nodes[block.Named[n].Expr]
	}
	if err := in.workOutAmounts(); err != nil {
		return fmt.Errorf("%w (%s)", err, in.whereabouts())
	}
	block.Graph.Compact()
	return nil
}

// workOutAmounts applies what depends on the block's parameters outside its expressions: domains and the weight.
func (in *instance) workOutAmounts() (err error) {
	block := in.built
	for i, v := range in.domains {
		if !v.varies {
			continue
		}
		if block.Variables[i], err = v.build(in); err != nil {
			return err
		}
	}
	if in.weight == nil {
		return nil
	}
	switch weight, err := in.weight.value(in); {
	case err != nil:
		return err
	case math.IsNaN(weight) || math.IsInf(weight, 0):
		return in.weight.at.Errorf("a weight must be finite")
	case weight != 1:
		block.Objective = block.Graph.Apply(expr.Mul, block.Graph.Const(weight), block.Objective)
	}
	return nil
}

// whereabouts names the block that is being built, for a message.
func (in *instance) whereabouts() string {
	text := fmt.Sprint("block ", len(in.reader.instances)+1)
	if in.built.Name != "" {
		text += ", " + textfile.Quote(in.built.Name)
	}
	if in.data != nil {
		text += fmt.Sprintf(", row %d of %s", in.data.Line(in.row), in.data.Name)
	}
	return text
}

// ofRow picks from a list that has one entry for all blocks, or one for each.
func ofRow[T any](list []T, row int) T { return list[min(row, len(list)-1)] }

// node returns the block's node for one of its names.
func (in *instance) node(s *symbol) expr.ID {
	switch s.kind {
	case parameter:
		return in.built.Graph.Const(ofRow(in.values[s.index], in.row))
	case variable:
		return in.built.Graph.Var(s.index)
	}
	if in.coupled == nil {
		in.coupled = map[int]bool{}
	}
	in.coupled[s.index] = true
	return in.built.Named[s.index].Expr
}

// finish requires the named expressions that nothing reads to be defined.
func (in *instance) finish(extended bool) {
	block := in.built
	for _, n := range in.unread {
		if id := block.Named[n].Expr; !in.coupled[n] && block.Graph.Nodes[id].Op.Arity() > 0 {
			block.Required = append(block.Required, id)
		}
	}
	if extended {
		block.Graph.Compact()
	}
}

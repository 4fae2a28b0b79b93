package problemfile

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// batch is one [[blocks]] entry.
type batch struct {
	template   *template
	count      int
	counted    *textfile.Value // what set the count
	parameters [][]float64     // for each parameter one value, or one for each block
	variables  []model.Variable
}

// instance is a block while couplings may still add to it.
type instance struct {
	*template
	built      *model.Block
	parameters []float64
	coupled    map[int]bool // the named expressions that a coupling reads
}

func (r *reader) readBlocks(entries *textfile.Value) error {
	var batches []batch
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
		if err := r.grow(entry, b.count, b.template.size()); err != nil {
			return err
		}
		switch t := b.template; {
		case t.source.objective == nil:
		case directed == nil:
			directed, r.problem.Maximize = t, t.source.maximize
		case directed.source.maximize != t.source.maximize:
			return entry.Errorf("of the models %q and %q one minimises and one maximises; negate one objective, so that their sum has one direction", directed.name, t.name)
		}
		batches, total = append(batches, b), total+b.count
	}
	if directed == nil {
		r.warn(entries, "no block has minimize or maximize, so any feasible design is optimal")
	}
	for _, b := range batches {
		for i := range b.count {
			r.instances = append(r.instances, b.instantiate(i))
			r.problem.Blocks = append(r.problem.Blocks, r.instances[len(r.instances)-1].built)
		}
	}
	return nil
}

func (r *reader) readBatch(entry *textfile.Value) (batch, error) {
	b := batch{count: 1}
	fields, err := entry.Fields("model", "parameters", "variables", "count")
	if err != nil {
		return b, err
	}
	if fields["model"] == nil {
		return b, entry.Errorf(`the key model is missing: add model = "NAME"`)
	}
	if b.template, err = r.models.template(fields["model"]); err != nil {
		return b, err
	}
	if b.counted = fields["count"]; b.counted != nil {
		if b.count, err = b.counted.Whole(); err != nil {
			return b, err
		}
		if b.count < 1 {
			return b, b.counted.Errorf("the count must be at least 1")
		}
	}
	if err := b.readParameters(entry, fields["parameters"]); err != nil {
		return b, err
	}
	b.variables = slices.Clone(b.template.block.Variables)
	err = b.each(fields["variables"], variable, func(s *symbol, override *textfile.Value) (err error) {
		b.variables[s.index], err = readVariable(override, b.variables[s.index])
		return err
	})
	return b, err
}

// each visits a table whose keys are names of one kind.
func (b *batch) each(table *textfile.Value, wanted kind, visit func(*symbol, *textfile.Value) error) error {
	entries, err := table.Entries()
	seen := map[*symbol]bool{}
	for _, entry := range entries {
		s := b.template.lookup(entry.Key, wanted)
		switch {
		case s == nil:
			return b.template.missing(entry, wanted)
		case seen[s]:
			return entry.Errorf("%s is given twice", s.Key)
		}
		seen[s] = true
		if err := visit(s, entry); err != nil {
			return err
		}
	}
	return err
}

func (b *batch) readParameters(entry, table *textfile.Value) error {
	t := b.template
	for i := range t.defaults {
		b.parameters = append(b.parameters, t.defaults[i:i+1])
	}
	err := b.each(table, parameter, func(s *symbol, given *textfile.Value) error {
		items := given.List()
		switch {
		case !given.IsList():
		case len(items) == 0:
			return given.Errorf("the list is empty")
		case b.counted == nil:
			b.count, b.counted = len(items), given
		case len(items) != b.count:
			return given.Errorf("lists of unequal length: this one makes %d blocks, but %s makes %d", len(items), b.counted.Key, b.count)
		}
		values := make([]float64, len(items))
		for i, item := range items {
			var err error
			if values[i], err = item.Number(); err != nil {
				return err
			}
			if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
				return item.Errorf("a parameter must be finite")
			}
		}
		b.parameters[s.index] = values
		return nil
	})
	if err != nil {
		return err
	}
	for i, values := range b.parameters {
		if name := t.names[parameter][i]; math.IsNaN(values[0]) {
			return entry.Errorf("the parameter %s of the model %q has no default: add parameters = { %[1]s = ... }", name, t.name)
		}
	}
	return nil
}

// instantiate builds the batch's i-th block.
func (b *batch) instantiate(i int) instance {
	pattern := &b.template.block
	block := &model.Block{
		Graph:       &expr.Graph{},
		Variables:   slices.Clone(b.variables),
		Constraints: slices.Clone(pattern.Constraints),
		Named:       slices.Clone(pattern.Named),
	}
	in := instance{template: b.template, built: block, parameters: make([]float64, len(b.parameters))}
	for p, values := range b.parameters {
		in.parameters[p] = values[min(i, len(values)-1)]
	}
	nodes := block.Graph.Import(pattern.Graph, func(v int) expr.ID {
		if v < len(block.Variables) {
			return block.Graph.Var(v)
		}
		return block.Graph.Const(in.parameters[v-len(block.Variables)])
	})
	block.Objective = nodes[pattern.Objective]
	for c := range block.Constraints {
		constraint := &block.Constraints[c]
		constraint.Left, constraint.Right = nodes[constraint.Left], nodes[constraint.Right]
	}
	for n := range block.Named {
		block.Named[n].Expr = nodes[block.Named[n].Expr]
	}
	block.Graph.Compact()
	return in
}

// node returns the block's node for one of its names.
func (in *instance) node(s *symbol) expr.ID {
	switch s.kind {
	case parameter:
		return in.built.Graph.Const(in.parameters[s.index])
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

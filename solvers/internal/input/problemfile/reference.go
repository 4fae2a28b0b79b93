package problemfile

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// resolve returns what sum(e), name[k] or a bare name stands for in a coupling.
func (c *coupling) resolve(used formula.Symbol) (model.Side, error) {
	var side model.Side
	used, err := c.numbered(used)
	switch {
	case err != nil:
		return side, err
	case used.Sum != nil:
		return c.sum(used.Sum)
	case used.Block > len(c.instances):
		return side, c.at.Errorf("%s[%d]: the block number is out of range: numbers run from 1 to %d", used.Name, used.Block, len(c.instances))
	case used.Block == 0:
		return c.bare(used)
	}
	in := &c.instances[used.Block-1]
	s, err := in.find(used.Name)
	if err != nil {
		return side, err
	}
	if s == nil {
		return side, c.at.Errorf("block %d, of the model %q, has no name %s%s", used.Block, in.name,
			textfile.Quote(used.Name), textfile.Suggest(used.Name, slices.Concat(in.names[:]...)))
	}
	node, err := in.withColumn(in.built.Graph, in.node(s), s, used, c.at)
	c.add(&side, used.Block-1, node)
	return side, err
}

// bare resolves a name without a block's number, which is clear only if it is file-wide or one block has it.
func (c *coupling) bare(used formula.Symbol) (model.Side, error) {
	name := used.Name
	if err := c.grow(c.at, 1, len(c.batches)); err != nil {
		return model.Side{}, err
	}
	if value, isFileWide := c.fileWideValue(name); isFileWide && used.Column == "" {
		return model.Side{Constant: value}, nil
	}
	owners, first, passed := 0, 0, 0
	for _, b := range c.batches {
		s, err := b.find(name)
		if err != nil {
			return model.Side{}, err
		}
		if s != nil && (s.kind != parameter || !c.fileWide.has(name)) {
			owners, first = owners+b.count, cmp.Or(first, passed+1)
		}
		passed += b.count
	}
	switch value, isConstant := formula.Constant(name); {
	case owners == 1:
		return c.resolve(formula.Symbol{Name: name, Column: used.Column, Block: first})
	case owners > 1:
		if used.Column != "" {
			name += "." + used.Column
		}
		return model.Side{}, c.at.Errorf("%d blocks have %s: write sum(%[2]s) for the total, or %[2]s[%d] for one block's", owners, name, first)
	case used.Column != "":
	case isConstant:
		return model.Side{Constant: value}, nil
	case name == chainIndex && c.link > 0:
		return model.Side{Constant: float64(c.link)}, nil
	}
	if c.fileWide.has(name) {
		return model.Side{}, c.at.Errorf("%s has no value under [parameters]: give it one, or write sum(%[1]s) for the blocks' total", name)
	}
	return model.Side{}, unknownName(c.at, name, c.allNames())
}

// sum adds f over the blocks that have all of its names.
func (c *coupling) sum(f *formula.Formula) (model.Side, error) {
	var side model.Side
	if err := c.grow(c.at, len(c.instances), sumSize(f)); err != nil {
		return side, err
	}
	var names []string
	for _, used := range f.Symbols {
		if used.Sum != nil || used.HasIndex() {
			return side, c.at.Errorf("the constraint is not additive over blocks: inside sum(...) stand one block's names, without sum or [block]")
		}
		found := false
		for _, b := range c.batches {
			s, err := b.find(used.Name)
			if err != nil {
				return side, err
			}
			found = found || s != nil
		}
		if found {
			names = append(names, used.Name)
		} else if _, isConstant := formula.Constant(used.Name); !isConstant || used.Column != "" {
			return side, unknownName(c.at, used.Name, c.allNames())
		}
	}
	counted, warned := 0, false
	for b := range c.instances {
		in := &c.instances[b]
		has := func(name string) bool { return in.found(name) != nil }
		if lacking := slices.IndexFunc(names, func(name string) bool { return !has(name) }); lacking >= 0 {
			if !warned && slices.ContainsFunc(names, func(name string) bool { return has(name) && !c.fileWide.has(name) }) {
				c.warn(c.at, "sum(...) leaves out the blocks of the model %q, which has no %s", in.name, names[lacking])
				warned = true
			}
			continue
		}
		var failure error
		nodes := in.built.Graph.Import(&f.Graph, func(i int) expr.ID {
			if s := in.found(f.Symbols[i].Name); s != nil {
				node, err := in.withColumn(in.built.Graph, in.node(s), s, f.Symbols[i], c.at)
				failure = cmp.Or(failure, err)
				return node
			}
			value, _ := formula.Constant(f.Symbols[i].Name)
			return in.built.Graph.Const(value)
		})
		if failure != nil {
			return side, failure
		}
		c.add(&side, b, nodes[f.Root])
		counted++
	}
	if counted == 0 {
		return side, c.at.Errorf("no block has all the names inside sum(...); write a sum for each model")
	}
	return side, nil
}

func (c *coupling) add(side *model.Side, block int, id expr.ID) {
	if value, isConstant := c.instances[block].built.Graph.Constant(id); isConstant {
		side.Constant += value
	} else {
		side.Terms = append(side.Terms, model.Term{Block: block, Expr: id})
	}
}

// namesInBlocks collects the names that couplings look up in the blocks, and so in their data.
func (r *reader) namesInBlocks(couplings *textfile.Value) map[string]bool {
	names := map[string]bool{}
	for _, entry := range children(couplings) {
		for _, used := range r.symbolsOf(entry) {
			if used.Sum != nil {
				for _, inner := range used.Sum.Symbols {
					names[inner.Name] = true
				}
			} else if used.HasIndex() || !r.fileWide.has(used.Name) {
				names[used.Name] = true
			}
		}
	}
	return names
}

func (r *reader) allNames() []string {
	names := slices.Clone(r.fileWide.names)
	for _, t := range r.templates() {
		names = append(names, slices.Concat(t.names[:]...)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

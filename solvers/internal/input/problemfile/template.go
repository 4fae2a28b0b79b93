package problemfile

import (
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// template is a parsed model. In its block's graph, parameter i is variable len(Variables)+i.
type template struct {
	name      string
	reader    *reader
	source    source
	block     model.Block    // its variables have only their names
	variables []variableText // their domains
	defaults  []float64      // of the parameters; NaN where there is none
	names     [3][]string    // by kind
	symbols   map[string]*symbol
	unread    []int // the named expressions that no other part of the model reads
	work      int   // what it took to build
}

// symbol is a name of a model.
type symbol struct {
	declaration     // of a parameter that the model does not declare, the place that first reads it
	index       int // among its kind
	node        expr.ID
	built, read bool
	undeclared  error // the mistake that the name is, unless a block's data give it a value
}

func compile(table *textfile.Value, text source, r *reader) (*template, error) {
	t := &template{name: table.Key, reader: r, source: text, symbols: map[string]*symbol{}}
	t.block.Graph = &expr.Graph{}
	for _, d := range text.declarations {
		if err := t.declare(d); err != nil {
			return nil, err
		}
	}
	if len(t.block.Variables) == 0 {
		return nil, table.Errorf("the model has no variables")
	}
	for i, name := range slices.Concat(t.names[variable], t.names[parameter]) {
		t.symbols[name].node, t.symbols[name].built = t.block.Graph.Var(i), true
	}
	for _, name := range t.names[definition] {
		if err := t.define(t.symbols[name], nil); err != nil {
			return nil, err
		}
		t.block.Named = append(t.block.Named, model.Named{Name: name, Expr: t.symbols[name].node})
	}
	if err := t.buildObjectiveAndConstraints(); err != nil {
		return nil, err
	}
	if err := t.resolveDomains(); err != nil {
		return nil, err
	}
	for i, name := range t.names[definition] {
		if !t.symbols[name].read {
			t.unread = append(t.unread, i)
		}
	}
	t.work += t.size()
	return t, nil
}

// size is what one block counts against MaxSize.
func (t *template) size() int {
	return len(t.block.Graph.Nodes) + len(t.block.Named) + len(t.block.Constraints)
}

func (t *template) declare(d declaration) error {
	t.symbols[d.Key] = &symbol{declaration: d, index: len(t.names[d.kind])}
	t.names[d.kind] = append(t.names[d.kind], d.Key)
	switch d.kind {
	case parameter:
		value, err := readDefault(d.Value)
		t.defaults = append(t.defaults, value)
		return err
	case variable:
		v, err := t.reader.readVariable(d.Value, variableText{name: d.Key, lower: amount{number: math.Inf(-1)}, upper: amount{number: math.Inf(1)}})
		t.variables, t.block.Variables = append(t.variables, v), append(t.block.Variables, model.Variable{Name: d.Key})
		return err
	}
	return nil
}

// define builds a named expression, after those that it reads. Path holds the ones waiting for it.
func (t *template) define(s *symbol, path []string) error {
	if s.built {
		return nil
	}
	if start := slices.Index(path, s.Key); start >= 0 {
		return s.Errorf("circular definition: %s -> %s", strings.Join(path[start:], " -> "), s.Key)
	}
	if len(path) >= maxChain {
		return s.Errorf("definitions lead to each other deeper than the limit of %d", maxChain)
	}
	f, nodes, err := t.build(s.Value, formula.Curves.ParseExpression, append(path, s.Key))
	if err == nil {
		s.node, s.built = nodes[f.Root], true
	}
	return err
}

func (t *template) buildObjectiveAndConstraints() error {
	if t.source.objective == nil {
		t.block.Objective = t.block.Graph.Const(0)
	} else {
		f, nodes, err := t.build(t.source.objective, formula.Curves.ParseExpression, nil)
		if err != nil {
			return err
		}
		t.block.Objective = nodes[f.Root]
	}
	for _, entry := range t.source.constraints {
		f, nodes, err := t.build(entry, formula.Curves.ParseRelation, nil)
		if err != nil {
			return err
		}
		for _, c := range f.Comparisons {
			t.block.Constraints = append(t.block.Constraints,
				model.Constraint{Name: entry.Key, Left: nodes[c.Left], Right: nodes[c.Right], Equal: c.Equal})
		}
	}
	return nil
}

// build adds a formula to the graph, and returns it with the graph's node for each of its own.
func (t *template) build(at *textfile.Value, parse parseFunc, path []string) (*formula.Formula, []expr.ID, error) {
	f, err := t.reader.parse(at, parse)
	if err != nil {
		return nil, nil, err
	}
	graph := t.block.Graph
	leaves := make([]expr.ID, len(f.Symbols))
	for i, used := range f.Symbols {
		s, err := t.resolve(at, used)
		if err != nil {
			return nil, nil, err
		}
		if s == nil {
			value, _ := formula.Constant(used.Name)
			leaves[i] = graph.Const(value)
		} else if err := t.define(s, path); err != nil {
			return nil, nil, err
		} else {
			leaves[i], s.read = s.node, true
		}
		if leaves[i], err = t.withColumn(graph, leaves[i], s, used, at); err != nil {
			return nil, nil, err
		}
	}
	t.work += len(f.Graph.Nodes)
	return f, graph.Import(&f.Graph, func(i int) expr.ID { return leaves[i] }), nil
}

// resolve returns the symbol that a formula reads, or nil for a constant such as pi. A name that the
// model does not declare becomes a parameter if it is file-wide, if [[blocks]] gives it, or if a data file may have a column for it.
func (t *template) resolve(at *textfile.Value, used formula.Symbol) (*symbol, error) {
	if err := checkLocal(at, used); err != nil {
		return nil, err
	}
	if s := t.symbols[used.Name]; s != nil {
		return s, nil
	}
	s := &symbol{declaration: declaration{at, parameter}, index: len(t.defaults), built: true}
	if !t.reader.fileWide.has(used.Name) {
		if _, isConstant := formula.Constant(used.Name); isConstant {
			return nil, nil
		}
		known := slices.Concat(t.names[parameter], t.names[variable], t.names[definition], t.reader.fileWide.names)
		s.undeclared = unknownName(at, used.Name, known)
		mayBeGiven := t.reader.tables.named || t.reader.blockKeys.hasAlike(used.Name)
		if mayBeGiven = mayBeGiven && textfile.Match(used.Name, known) < 0 || t.reader.blockKeys.has(used.Name); !mayBeGiven || used.Column != "" || len(t.defaults) >= maxColumnNames {
			return nil, s.undeclared
		}
	}
	s.node = t.block.Graph.Var(len(t.block.Variables) + s.index)
	t.symbols[used.Name], t.names[parameter], t.defaults = s, append(t.names[parameter], used.Name), append(t.defaults, math.NaN())
	return s, nil
}

// resolveDomains finds the names in the variables' bounds.
func (t *template) resolveDomains() error {
	for _, v := range t.variables {
		for _, a := range v.formulas() {
			for _, used := range a.formula.Symbols {
				if _, err := t.resolve(a.at, used); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func checkLocal(at *textfile.Value, used formula.Symbol) error {
	if used.Sum != nil || used.HasIndex() {
		return at.Errorf("sum(...) and name[block] reach across blocks, so they belong under [coupling]")
	}
	return nil
}

type parseFunc func(formula.Curves, string) (*formula.Formula, error)

// parse is parseValue for a text that is read more than once.
func (r *reader) parse(at *textfile.Value, parse parseFunc) (f *formula.Formula, err error) {
	if f = r.formulas[at]; f == nil {
		f, err = r.parseValue(at, parse)
		r.formulas[at] = f
	}
	return f, err
}

func (r *reader) parseValue(at *textfile.Value, parse parseFunc) (*formula.Formula, error) {
	text, err := at.Text()
	if err != nil {
		return nil, err
	}
	f, err := parse(r.curves, text)
	if err != nil {
		return nil, at.Errorf("%w", err)
	}
	return f, nil
}

func unknownName(at *textfile.Value, name string, known []string) error {
	hint := textfile.Suggest(name, known)
	if textfile.Match(name, known) >= 0 {
		hint += " Names are case-sensitive"
	}
	return at.Errorf("unknown name %s%s", textfile.Quote(name), hint)
}

// lookup finds the name of that kind that a key refers to. A key may differ in letter case,
// unless the model has a name that is spelled just so.
func (t *template) lookup(key string, wanted kind) *symbol {
	s := t.symbols[key]
	if s == nil {
		if i := textfile.Match(key, t.names[wanted]); i >= 0 {
			s = t.symbols[t.names[wanted][i]]
		}
	}
	if s == nil || s.kind != wanted {
		return nil
	}
	return s
}

// missing is the error for a key that lookup did not find.
func (t *template) missing(at *textfile.Value, wanted kind) error {
	if s := t.symbols[at.Key]; s != nil {
		return at.Errorf("%s is a %s of the model %s, not a %s", at.Key, s.kind, textfile.Quote(t.name), wanted)
	}
	return at.Errorf("the model %s has no %s %s%s", textfile.Quote(t.name), wanted, textfile.Quote(at.Key), textfile.Suggest(at.Key, t.names[wanted]))
}

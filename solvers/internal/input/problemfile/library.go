package problemfile

import (
	"slices"

	"github.com/quasisep/quasisep/configs"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

const builtInFile = "models/motors.toml"

// library is the models of one file. The built-in ones are read when a name is not the file's own.
type library struct {
	reader    *reader
	names     []string
	tables    map[string]*textfile.Value
	templates map[*textfile.Value]*template
	builtIn   *library
}

// kind is what a name of a model stands for.
type kind uint8

const (
	parameter kind = iota
	variable
	definition
)

func (k kind) String() string { return [...]string{"parameter", "variable", "named expression"}[k] }

// declaration is an entry of a model's parameters, variables or define.
type declaration struct {
	*textfile.Value
	kind kind
}

// source is a model's text, with that of the models that it extends.
type source struct {
	objective    *textfile.Value
	maximize     bool
	declarations []declaration
	constraints  []*textfile.Value
}

func newLibrary(models *textfile.Value, r *reader) (*library, error) {
	entries, err := models.Entries()
	l := &library{reader: r, tables: map[string]*textfile.Value{}, templates: map[*textfile.Value]*template{}}
	for _, entry := range entries {
		l.names = append(l.names, entry.Key)
		l.tables[entry.Key] = entry
	}
	return l, err
}

// checkAll finds the mistakes in every model, used or not.
func (l *library) checkAll() error {
	for _, name := range l.names {
		if _, err := l.compiled(l.tables[name]); err != nil {
			return err
		}
	}
	return nil
}

// template returns the model that a value names.
func (l *library) template(name *textfile.Value) (*template, error) {
	owner, table, err := l.find(name, nil)
	if err != nil {
		return nil, err
	}
	return owner.compiled(table)
}

func (l *library) compiled(table *textfile.Value) (*template, error) {
	if known := l.templates[table]; known != nil {
		return known, nil
	}
	text, err := l.source(table, 0)
	if err != nil {
		return nil, err
	}
	t, err := compile(table, text, l.reader)
	if err != nil {
		return nil, err
	}
	l.templates[table] = t
	return t, l.reader.grow(table, 1, t.work)
}

// find resolves a model's name. A model that extends its own name, self, means the built-in one.
func (l *library) find(name, self *textfile.Value) (*library, *textfile.Value, error) {
	word, err := name.Text()
	if err != nil {
		return nil, nil, err
	}
	if table := l.tables[word]; table != nil && table != self {
		return l, table, nil
	}
	if err := l.loadBuiltIn(); err != nil {
		return nil, nil, err
	}
	if table := l.builtIn.tables[word]; table != nil {
		return l.builtIn, table, nil
	}
	for _, owner := range []*library{l, l.builtIn} {
		if i := textfile.Match(word, owner.names); i >= 0 {
			return owner, owner.tables[owner.names[i]], nil
		}
	}
	return nil, nil, name.Errorf("unknown model %s%s", textfile.Quote(word), textfile.Suggest(word, slices.Concat(l.names, l.builtIn.names)))
}

func (l *library) loadBuiltIn() error {
	if l.builtIn != nil {
		return nil
	}
	data, err := configs.Files.ReadFile(builtInFile)
	if err != nil {
		return err
	}
	root, err := textfile.ParseTOML("built-in "+builtInFile, data)
	if err != nil {
		return err
	}
	fields, err := root.Fields("models")
	if err != nil {
		return err
	}
	l.builtIn, err = newLibrary(fields["models"], l.reader)
	l.builtIn.builtIn = l.builtIn
	return err
}

func (l *library) source(table *textfile.Value, depth int) (source, error) {
	var text source
	fields, err := table.Fields("minimize", "maximize", "parameters", "variables", "define", "constraints", "extends")
	if err != nil {
		return text, err
	}
	if base := fields["extends"]; base != nil {
		if depth > maxBases {
			return text, base.Errorf("models extend each other in a circle, or more than %d deep", maxBases)
		}
		owner, baseTable, err := l.find(base, table)
		if err != nil {
			return text, err
		}
		if text, err = owner.source(baseTable, depth+1); err != nil {
			return text, err
		}
	}
	switch minimize, maximize := fields["minimize"], fields["maximize"]; {
	case minimize != nil && maximize != nil:
		return text, maximize.Errorf("a model has minimize or maximize, not both")
	case minimize != nil:
		text.objective, text.maximize = minimize, false
	case maximize != nil:
		text.objective, text.maximize = maximize, true
	}
	declarations, err := declarationsOf(fields)
	if err != nil {
		return text, err
	}
	constraints, err := fields["constraints"].Entries()
	text.declarations = override(text.declarations, declarations, func(d declaration) string { return d.Key })
	text.constraints = override(text.constraints, constraints, func(v *textfile.Value) string { return v.Key })
	return text, err
}

func declarationsOf(fields map[string]*textfile.Value) ([]declaration, error) {
	var all []declaration
	seen := map[string]declaration{}
	for k, key := range []string{parameter: "parameters", variable: "variables", definition: "define"} {
		entries, err := fields[key].Entries()
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if err := checkName(entry); err != nil {
				return nil, err
			}
			if first, taken := seen[entry.Key]; taken {
				return nil, entry.Errorf("%s is already a %s, on line %d", entry.Key, first.kind, first.Line)
			}
			seen[entry.Key] = declaration{entry, kind(k)}
			all = append(all, seen[entry.Key])
		}
	}
	return all, nil
}

func checkName(entry *textfile.Value) error {
	if !formula.IsName(entry.Key) {
		return entry.Errorf("a name has only letters, digits and _, and does not start with a digit")
	}
	return nil
}

// override puts each of own in the place of its namesake in base, or after them.
func override[T any](base, own []T, name func(T) string) []T {
	places := make(map[string]int, len(base))
	for i, entry := range base {
		places[name(entry)] = i
	}
	for _, entry := range own {
		if i, taken := places[name(entry)]; taken {
			base[i] = entry
		} else {
			base = append(base, entry)
		}
	}
	return base
}

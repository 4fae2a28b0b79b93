package problemfile

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// readParts reads [parts]. It must follow [shared], with which a part may have no variable in common.
func (r *reader) readParts(table *textfile.Value) error {
	entries, err := table.Entries()
	if err != nil {
		return err
	}
	owners := map[model.Copy]string{} // what ties each variable that is tied
	for _, group := range r.problem.Shared {
		for _, c := range group.Copies {
			owners[c] = "[shared]"
		}
	}
	for _, entry := range entries {
		part, err := r.readPart(entry)
		if err != nil {
			return err
		}
		for v, name := range part.Variables {
			if err := r.checkSameRows(part.Copies(v)); err != nil {
				return entry.Errorf("%w", err)
			}
			for _, c := range part.Copies(v) {
				if owner, tied := owners[c]; tied {
					return entry.Errorf("the variable %s of block %d is in %s too; it can be in only one of them", name, c.Block+1, owner)
				}
				owners[c] = "the part " + textfile.Quote(part.Name)
			}
		}
		r.problem.Parts = append(r.problem.Parts, part)
	}
	return nil
}

func (r *reader) readPart(entry *textfile.Value) (model.Part, error) {
	const example = `{ variables = ["width", "height"], cost = 2 }`
	part := model.Part{Name: entry.Key}
	if !entry.IsTable() {
		return part, entry.Errorf("a part is a table, such as %s", example)
	}
	fields, err := entry.Fields("variables", "cost", "most")
	if err != nil {
		return part, err
	}
	if len(fields["variables"].List()) == 0 {
		return part, entry.Errorf("a part needs at least one variable, as in %s", example)
	}
	if part.Variables, err = r.partVariables(fields["variables"]); err != nil {
		return part, err
	}
	if err := r.grow(entry, len(part.Variables), len(r.instances)); err != nil {
		return part, err
	}
	if part.Users, err = r.usersOf(fields["variables"], part.Variables); err != nil {
		return part, err
	}
	if cost := fields["cost"]; cost != nil {
		if part.Cost, err = cost.Number(); err != nil {
			return part, err
		}
		if !(part.Cost >= 0) || math.IsInf(part.Cost*float64(len(part.Users)), 0) {
			return part, cost.Errorf("the cost of a design must be finite and not negative, but is %g", part.Cost)
		}
	}
	part.Most = len(part.Users)
	if limit := fields["most"]; limit != nil {
		most, err := limit.Whole()
		if err != nil {
			return part, err
		}
		if most < 1 {
			return part, limit.Errorf("a part needs at least one design, so most cannot be %d; leave it out for no limit", most)
		}
		part.Most = min(most, part.Most)
	}
	return part, nil
}

func (r *reader) partVariables(list *textfile.Value) ([]string, error) {
	var known, names []string
	for _, t := range r.templates() {
		known = append(known, t.names[variable]...)
	}
	slices.Sort(known)
	known = slices.Compact(known)
	for _, item := range list.List() {
		name, err := item.Text()
		if err != nil {
			return nil, err
		}
		if !slices.Contains(known, name) {
			for _, t := range r.templates() {
				if s := t.symbols[name]; s != nil {
					return nil, item.Errorf("%s is a %s of the model %s, and a part is made of variables", name, s.kind, textfile.Quote(t.name))
				}
			}
		}
		i := textfile.Match(name, known)
		if i < 0 {
			return nil, item.Errorf("no block has a variable %s%s", textfile.Quote(name), textfile.Suggest(name, known))
		}
		if slices.Contains(names, known[i]) {
			return nil, item.Errorf("%s is given twice", known[i])
		}
		names = append(names, known[i])
	}
	return names, nil
}

// usersOf lists the blocks that have all of a part's variables. One that has only some of them does not
// have the part, which is worth a warning, since a name may be misspelt in its model.
func (r *reader) usersOf(at *textfile.Value, names []string) ([]model.User, error) {
	var users []model.User
	warned := map[*template]bool{}
	for b, in := range r.instances {
		user, has, lacks := model.User{Block: b}, "", ""
		for _, name := range names {
			if s := in.symbols[name]; s != nil && s.kind == variable {
				user.Variables, has = append(user.Variables, s.index), name
			} else {
				lacks = name
			}
		}
		switch {
		case lacks == "":
			users = append(users, user)
		case has != "" && !warned[in.template]:
			warned[in.template] = true
			r.warn(at, "the model %s has the variable %s but not %s, so its blocks do not use this part", textfile.Quote(in.name), has, lacks)
		}
	}
	if len(users) == 0 {
		return nil, at.Errorf("no block has all of these variables")
	}
	return users, nil
}

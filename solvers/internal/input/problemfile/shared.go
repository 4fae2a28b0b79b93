package problemfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

func (r *reader) readShared(table *textfile.Value) error {
	entries, err := table.Entries()
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, entry := range entries {
		if err := r.grow(entry, 1, len(r.instances)); err != nil {
			return err
		}
		name, err := r.sharedName(entry)
		if err != nil {
			return err
		}
		if seen[name] {
			return entry.Errorf("%s is given twice", name)
		}
		seen[name] = true
		if err := r.share(name, entry); err != nil {
			return err
		}
	}
	return nil
}

// sharedName returns the variable that a key of [shared] names.
func (r *reader) sharedName(entry *textfile.Value) (string, error) {
	templates := r.templates()
	var other *template // one in which the key is not a variable
	var variables []string
	for _, t := range templates {
		if s := t.symbols[entry.Key]; s != nil && s.kind == variable {
			return entry.Key, nil
		} else if s != nil {
			other = t
		}
		variables = append(variables, t.names[variable]...)
	}
	if other != nil {
		return "", other.missing(entry, variable)
	}
	slices.Sort(variables)
	variables = slices.Compact(variables)
	if i := textfile.Match(entry.Key, variables); i >= 0 {
		return variables[i], nil
	}
	return "", entry.Errorf("no block has a variable %s%s", textfile.Quote(entry.Key), textfile.Suggest(entry.Key, variables))
}

// templates lists the models that the blocks use.
func (r *reader) templates() []*template {
	var used []*template
	seen := map[*template]bool{}
	for _, b := range r.batches {
		if !seen[b.template] {
			seen[b.template] = true
			used = append(used, b.template)
		}
	}
	return used
}

// share adds one variable's groups. Groups that overlap are one group.
func (r *reader) share(name string, entry *textfile.Value) error {
	groups := entry.List()
	if len(groups) > 0 && !groups[0].IsList() && !groups[0].IsString() {
		groups = []*textfile.Value{entry} // [1, 2] is one group, like "1,2"
	}
	sets := disjoint.New(len(r.instances))
	for _, group := range groups {
		var members []int
		for _, part := range group.List() {
			blocks, err := r.members(name, part)
			if err != nil {
				return err
			}
			members = append(members, blocks...)
		}
		if len(members) == 1 && len(r.instances) > 1 {
			r.warn(group, `a group of one block shares nothing; several blocks of one group are written "1,2"`)
		}
		for _, b := range members {
			sets.Join(members[0], b)
		}
	}
	for _, blocks := range sets.Groups() {
		if len(blocks) < 2 {
			continue
		}
		group := model.Shared{Name: name + "[" + textfile.FormatRanges(blocks) + "]"}
		for _, b := range blocks {
			group.Copies = append(group.Copies, model.Copy{Block: b, Variable: r.instances[b].symbols[name].index})
		}
		if err := r.checkSameRows(group.Copies); err != nil {
			return entry.Errorf("%w", err)
		}
		r.problem.Shared = append(r.problem.Shared, group)
	}
	return nil
}

// members returns the blocks, from 0, of a text such as "1,3,5-7" or "north, south". "all" is all that have the variable.
func (r *reader) members(name string, part *textfile.Value) ([]int, error) {
	text, err := part.Text()
	if err != nil {
		return nil, err
	}
	has := func(b int) bool {
		s := r.instances[b].symbols[name]
		return s != nil && s.kind == variable
	}
	var blocks []int
	if textfile.Fold(text) == "all" {
		for b := range r.instances {
			if has(b) {
				blocks = append(blocks, b)
			}
		}
		return blocks, r.grow(part, 1, len(r.instances))
	}
	if blocks, err = r.blocksNamed(text); err != nil {
		return nil, part.Errorf("%w", err)
	}
	for i, number := range blocks {
		if blocks[i] = number - 1; !has(blocks[i]) {
			return nil, part.Errorf("block %d, of the model %q, has no variable %s", number, r.instances[number-1].name, name)
		}
	}
	return blocks, r.grow(part, 1, len(blocks))
}

// blocksNamed returns the numbers of the blocks that a text lists by number or by name. Numbers go first, where a name looks like one.
func (r *reader) blocksNamed(text string) ([]int, error) {
	blocks, err := textfile.Ranges(text, len(r.instances))
	if err == nil {
		return blocks, nil
	}
	if r.labelled == nil {
		r.labelled = map[string][]int{}
		for b, in := range r.instances {
			if label := norm.NFC.String(in.built.Name); label != "" {
				r.labelled[label] = append(r.labelled[label], b+1)
			}
		}
	}
	text = norm.NFC.String(strings.TrimSpace(text))
	switch blocks = r.labelled[text]; {
	case blocks != nil: // a name may hold a comma
		return slices.Clone(blocks), nil
	case len(r.labelled) == 0:
		return nil, fmt.Errorf("block numbers: %w", err)
	}
	for item := range strings.SplitSeq(text, ",") {
		item = strings.TrimSpace(item)
		numbers, err := textfile.Ranges(item, len(r.instances))
		switch {
		case err == nil:
		case r.labelled[item] != nil:
			numbers = r.labelled[item]
		case strings.ContainsFunc(item, unicode.IsLetter):
			return nil, fmt.Errorf("no block is named %s%s", textfile.Quote(item), textfile.Suggest(item, slices.Sorted(maps.Keys(r.labelled))))
		default:
			return nil, fmt.Errorf("block numbers: %w", err)
		}
		if blocks = append(blocks, numbers...); len(blocks) > MaxSize {
			return nil, fmt.Errorf("the group lists more than the limit of %d million blocks", MaxSize/1_000_000)
		}
	}
	return blocks, nil
}

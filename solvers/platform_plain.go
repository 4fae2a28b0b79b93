package solvers

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// PlainFile is a problem file that has [shared] in place of [parts].
type PlainFile struct {
	Text []byte
	Data map[string][]byte // the data files that must lie beside it, by names that are safe in any folder
}

// PlainFile writes the problem with a platform fixed. Its objective leaves the parts' costs out.
func (p *Problem) PlainFile(platform Platform) (PlainFile, error) {
	if len(p.model.Parts) == 0 {
		return PlainFile{}, fmt.Errorf("%s: the problem has no [parts]", p.name)
	}
	numbered := make(model.Platform, len(p.model.Parts))
	heading := "# One platform of a problem with [parts]. The objective leaves the parts' costs out.\n"
	for k, part := range p.Parts() {
		if err := part.checkGroups(platform[part.Name]); err != nil {
			return PlainFile{}, fmt.Errorf("part %s: %w", part.Name, err)
		}
		numbered[k] = make([]int, len(part.Blocks))
		for design, group := range platform[part.Name] {
			for _, number := range group {
				user, _ := slices.BinarySearch(part.Blocks, number)
				numbered[k][user] = design
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.set)) {
		heading += fmt.Sprintf("# It was found with --set %s=%g, so give that when you solve this file.\n", strings.Join(strings.Fields(name), " "), p.set[name])
	}
	plain := PlainFile{Data: map[string][]byte{}}
	renamed := map[string]string{}
	for i, file := range slices.Sorted(maps.Keys(p.data)) {
		stem := strings.TrimSuffix(path.Base(strings.ReplaceAll(file, `\`, "/")), path.Ext(file))
		renamed[file] = fmt.Sprintf("data-%d-%s%s", i+1, words.Slug(stem), textfile.SheetExtension(p.data[file]))
		plain.Data[renamed[file]] = p.data[file]
	}
	text, err := problemfile.WritePlain(p.name, p.source, p.model.Fix(numbered), func(file string) string { return renamed[file] })
	if err != nil {
		return PlainFile{}, err
	}
	plain.Text = append([]byte(heading), text...)
	return plain, nil
}

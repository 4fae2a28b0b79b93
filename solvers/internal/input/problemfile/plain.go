package problemfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// deepestHeading is the depth of [models.NAME.variables]. Tables below it are written on one line.
const deepestHeading = 3

// WritePlain writes a problem file again without [parts], and with the problem's shared groups as its [shared].
// The problem is the file's with a platform fixed. Each data file is named as rename says. Comments are not kept.
func WritePlain(name string, source []byte, fixed *model.Problem, rename func(file string) string) ([]byte, error) {
	root, err := textfile.ParseTOML(name, source)
	if err != nil {
		return nil, err
	}
	entries, err := root.Entries()
	if err != nil {
		return nil, err
	}
	out := plainWriter{rename: rename, files: fileKeys(root)}
	for _, entry := range entries {
		switch textfile.Fold(entry.Key) {
		case "parts", "shared":
		case "blocks":
			out.blocks(entry)
		default:
			out.table([]string{tomlKey(entry.Key)}, entry)
		}
	}
	writeShared(&out.Builder, fixed)
	return []byte(out.String()), nil
}

// children lists a table's entries; nothing for any other value.
func children(table *textfile.Value) []*textfile.Value {
	entries, _ := table.Entries()
	return entries
}

// fileKeys finds the values that name data files: those of blocks, of curves and of catalogues.
func fileKeys(root *textfile.Value) map[*textfile.Value]bool {
	files := map[*textfile.Value]bool{}
	for _, entry := range slices.Concat(field(root, "blocks").List(), children(field(root, "curves"))) {
		files[field(entry, "data")] = true
	}
	for _, entry := range slices.Concat(field(root, "blocks").List(), children(field(root, "models"))) {
		for _, variable := range children(field(entry, "variables")) {
			files[field(variable, "rows")] = true
		}
	}
	return files
}

// plainWriter writes TOML with other names for the data files.
type plainWriter struct {
	strings.Builder
	rename func(file string) string
	files  map[*textfile.Value]bool
}

func (out *plainWriter) table(path []string, table *textfile.Value) {
	var lines string
	var below []*textfile.Value
	for _, entry := range children(table) {
		if entry.IsTable() && len(path) < deepestHeading {
			below = append(below, entry)
		} else {
			lines += tomlKey(entry.Key) + " = " + out.value(entry) + "\n"
		}
	}
	if lines != "" || len(below) == 0 {
		fmt.Fprintf(&out.Builder, "\n[%s]\n%s", strings.Join(path, "."), lines)
	}
	for _, entry := range below {
		out.table(append(path[:len(path):len(path)], tomlKey(entry.Key)), entry)
	}
}

func (out *plainWriter) blocks(entries *textfile.Value) {
	for _, entry := range entries.List() {
		out.WriteString("\n[[blocks]]\n")
		for _, field := range children(entry) {
			fmt.Fprintf(&out.Builder, "%s = %s\n", tomlKey(field.Key), out.value(field))
		}
	}
}

func writeShared(out *strings.Builder, problem *model.Problem) {
	var names []string
	groups := map[string][]string{}
	for _, group := range problem.Shared {
		first := group.Copies[0]
		name := problem.Blocks[first.Block].Variables[first.Variable].Name
		var blocks []int
		for _, c := range group.Copies {
			blocks = append(blocks, c.Block)
		}
		if groups[name] == nil {
			names = append(names, name)
		}
		groups[name] = append(groups[name], tomlString(textfile.FormatRanges(blocks)))
	}
	out.WriteString("\n[shared]\n")
	for _, name := range names {
		fmt.Fprintf(out, "%s = [%s]\n", tomlKey(name), strings.Join(groups[name], ", "))
	}
}

func (out *plainWriter) value(value *textfile.Value) string {
	var items []string
	switch {
	case value.IsTable():
		for _, entry := range children(value) {
			items = append(items, tomlKey(entry.Key)+" = "+out.value(entry))
		}
		return "{ " + strings.Join(items, ", ") + " }"
	case value.IsList():
		for _, item := range value.List() {
			items = append(items, out.value(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	text, _ := value.Text() // it fails only for a date, which no problem file holds
	if out.files[value] {
		return tomlString(out.rename(text))
	}
	if value.IsString() {
		return tomlString(text)
	}
	return strings.TrimPrefix(strings.ToLower(text), "+") // Go writes +Inf and NaN
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func tomlKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return tomlString(key)
}

func tomlString(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

package nl

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
)

// readNames names the variables and rows from the name files, or else as the .nl file numbers them.
func (r *reader) readNames(files Files) {
	columns := r.names(".col", files.Col, len(r.variables), anyNumber)
	columns = columns[:min(len(columns), len(r.variables))]
	seen := make(map[string]bool, len(columns))
	for _, name := range columns {
		if seen[name] {
			r.warn("the .col file is ignored: it has the name %s twice", textfile.Quote(name))
			columns = nil
			break
		}
		seen[name] = true
	}
	rows := r.names(".row", files.Row, r.rows, r.rows+r.objectives)
	nameOr := func(names []string, at int, letter string, number int) string {
		if at < len(names) {
			return names[at]
		}
		return letter + strconv.Itoa(number)
	}
	for i := range r.variables {
		r.variables[i].Name = nameOr(columns, i, "v", i)
	}
	for i := range r.constraints {
		r.constraints[i].name = nameOr(rows, i, "c", i)
	}
	for i := range r.goals {
		r.goals[i].name = nameOr(rows, r.rows+i, "o", i)
	}
}

// anyNumber lets a .col file be longer than the list of variables: AMPL adds those that it has defined or eliminated.
const anyNumber = math.MaxInt

// names returns a name file's lines, unless their number shows that it belongs to another problem.
func (r *reader) names(extension string, data []byte, least, most int) []string {
	if data == nil {
		return nil
	}
	text, err := textfile.Decode(extension, data)
	var names []string
	for line := range strings.Lines(text) {
		if name := strings.TrimSpace(line); name != "" && len(names) <= most {
			names = append(names, name)
		}
	}
	if most == anyNumber {
		most = max(least, len(names))
	}
	if err == nil && len(names) != least && len(names) != most {
		err = fmt.Errorf("it does not have the %d names that the problem needs", most)
	}
	if err != nil {
		r.warn("the %s file is ignored: %v", extension, err)
		return nil
	}
	return names
}

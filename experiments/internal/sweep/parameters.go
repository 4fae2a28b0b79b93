package sweep

import (
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
)

// maxVariants limits the combinations of parameter values, since each is read and stored as a problem of its own.
const maxVariants = 10_000

// readParameters spells out [problems.parameters]: every combination of its values, as in "load=5 shelf=300".
// Without the table there is one combination, which is empty.
func (f *File) readParameters(table, files *textfile.Value) ([]string, error) {
	parameters, err := table.Entries()
	if err != nil {
		return nil, err
	}
	if len(parameters) > 0 && len(files.List()) == 0 {
		return nil, table.Errorf("parameters are set in the problems under files, and there are none")
	}
	sets := []string{""}
	for _, parameter := range parameters {
		if parameter.Key == "" || strings.ContainsFunc(parameter.Key, func(r rune) bool { return r == '=' || unicode.IsSpace(r) }) {
			return nil, parameter.Errorf("this cannot be the name of a parameter")
		}
		values, err := parameterValues(parameter)
		if err != nil {
			return nil, err
		}
		if len(sets)*len(values) > maxVariants {
			return nil, parameter.Errorf("the parameters have more than %d combinations, which is the limit", maxVariants)
		}
		var finer []string
		for _, set := range sets {
			for _, value := range values {
				finer = append(finer, strings.TrimSpace(set+" "+parameter.Key+"="+value))
			}
		}
		sets = finer
	}
	return sets, nil
}

// parameterValues reads numbers and logarithmic ranges, and keeps each value once.
func parameterValues(parameter *textfile.Value) (values []string, err error) {
	list, err := items(parameter)
	if err != nil {
		return nil, err
	}
	for _, item := range list {
		if item.IsTable() {
			points, err := logRange(item, false)
			if err != nil {
				return nil, err
			}
			values = append(values, points...)
			continue
		}
		number, err := item.Number()
		if err != nil {
			return nil, err
		}
		if !numfmt.Finite(number) {
			return nil, item.Errorf("%v is not a finite number", number)
		}
		values = append(values, numfmt.Exact(number))
	}
	return lists.Distinct(values, func(value string) string { return value }), nil
}

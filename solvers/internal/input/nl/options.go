package nl

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/internal/textfile"
)

// Option is a keyword with its value, as a modelling system passes it to a solver.
type Option struct{ Key, Value string }

// ReadOptions reads a text such as `gap=1e-3 time_limit 60 solver="my solver"`.
// As in AMPL's own solvers the = may be left out, or have spaces around it.
func ReadOptions(text string) ([]Option, error) {
	var options []Option
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		var option Option
		option.Key, text = cutBefore(text, func(r rune) bool { return r == '=' || unicode.IsSpace(r) })
		if key := strings.ToLower(option.Key); (key == "version" || key == "tech:version") && !strings.HasPrefix(text, "=") { // it takes no value
			options = append(options, option)
			continue
		}
		text = strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(text), "="))
		switch {
		case option.Key == "":
			return nil, fmt.Errorf("an = has no option's name before it, but %s after it", textfile.Quote(text))
		case text == "":
			return nil, fmt.Errorf("the option %s has no value; write KEY=VALUE", textfile.Quote(option.Key))
		case text[0] == '"' || text[0] == '\'':
			var isClosed bool
			if option.Value, text, isClosed = strings.Cut(text[1:], text[:1]); !isClosed {
				return nil, fmt.Errorf("the value of the option %s lacks its closing quote", textfile.Quote(option.Key))
			}
		default:
			option.Value, text = cutBefore(text, unicode.IsSpace)
		}
		options = append(options, option)
	}
	return options, nil
}

func cutBefore(text string, ends func(rune) bool) (before, rest string) {
	if at := strings.IndexFunc(text, ends); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

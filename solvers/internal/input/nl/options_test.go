package nl

import (
	"slices"
	"strings"
	"testing"
)

const someOptions = " gap=1e-3\ttime_limit 2m seed = 4\nsolver=\"my 'own' solver\" method 'local'"

func TestOptions(t *testing.T) {
	want := []Option{{"gap", "1e-3"}, {"time_limit", "2m"}, {"seed", "4"}, {"solver", "my 'own' solver"}, {"method", "local"}}
	if got, err := ReadOptions(someOptions); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for text, want := range map[string]string{"gap=1 seed": `"seed" has no value`, "gap=": "no value", "=3": "no option's name", `solver="a b`: "closing quote"} {
		if _, err := ReadOptions(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

// FuzzOptions wants the options that were read to come back when they are written out again.
func FuzzOptions(f *testing.F) {
	f.Add(someOptions)
	f.Fuzz(func(t *testing.T, text string) {
		options, _ := ReadOptions(text)
		var written strings.Builder
		for _, option := range options {
			quote := ""
			if at := slices.IndexFunc([]string{`"`, "'"}, func(mark string) bool { return !strings.Contains(option.Value, mark) }); at >= 0 {
				quote = `"'`[at : at+1]
			}
			written.WriteString(option.Key + "=" + quote + option.Value + quote + " ")
		}
		if again, err := ReadOptions(written.String()); err != nil || !slices.Equal(again, options) {
			t.Fatalf("%q came back as %q, %v", options, again, err)
		}
	})
}

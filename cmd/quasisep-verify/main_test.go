package main

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func packed(t *testing.T, text string) string {
	t.Helper()
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return file.String()
}

func TestVerdictsAndExitStatus(t *testing.T) {
	const model = "[models.m]\nminimize = 'x'\nvariables = { x = ['a', 5] }\n[[blocks]]\nmodel = 'm'\ndata = 'a.csv'\n"
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"in/min.toml":   model,
		"in/max.toml":   strings.Replace(model, "minimize", "maximize", 1),
		"in/parts.toml": model + "[parts]",
		"in/a.csv":      "a\n2\n",
		"good":          packed(t, "quasisep certificate 1\ndone\n"),
		"bad":           packed(t, "quasisep certificate 1\nend\ndone\n"),
	} {
		if os.MkdirAll(filepath.Dir(name), 0o755) != nil || os.WriteFile(name, []byte(text), 0o644) != nil {
			t.Fatal("cannot write", name)
		}
	}
	for _, c := range []struct {
		args   string
		status int
		output string
	}{
		{"in/min.toml good", 0, "valid: no feasible point has an objective below 2\n"},
		{"in/max.toml good", 0, "valid: no feasible point has an objective above 5\n"},
		{"in/min.toml good --set a=6", 0, "valid: no point is feasible\n"},
		{"in/min.toml good --json --set a=0", 0, `{"valid":true,"bound":0}`},
		{"in/min.toml good --json --set a=6", 0, `{"valid":true,"infeasible":true}`},
		{"in/min.toml bad", 1, "rejected: bad: line 2: there is no supposition to end\n"},
		{"in/min.toml in/a.csv --json", 1, `{"valid":false,"reason":"in/a.csv: line 1: a certificate is compressed`},
		{"in/parts.toml good", 2, "in/parts.toml: the checker does not read the key parts\n"},
		{"in/min.toml missing", 2, "missing"},
		{"in/min.toml in", 2, "in is a folder"},
		{"in/min.toml good --set a", 2, "NAME=VALUE"},
		{"in/min.toml", 2, "usage: quasisep-verify FILE CERTIFICATE"},
	} {
		var stdout, stderr strings.Builder
		status := run(strings.Fields(c.args), &stdout, &stderr)
		output := stdout.String()
		if c.status == 2 {
			output = stderr.String()
		}
		if status != c.status || !strings.Contains(output, c.output) {
			t.Errorf("%s: got %d and %q, want %d and %q", c.args, status, output, c.status, c.output)
		}
	}
}

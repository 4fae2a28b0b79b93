// Package certifytest certifies small problems with known optima, for the tests of the packages that write proofs.
package certifytest

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"regexp"
	"testing"

	"github.com/quasisep/quasisep/internal/verify"
	checked "github.com/quasisep/quasisep/internal/verify/problem"
	"github.com/quasisep/quasisep/solvers"
)

// Example is a problem whose first block has the model m.
type Example struct {
	Minimize, Variables, Constraints string
	Rest                             string  // of the file, after the first block's model
	Optimum                          float64 // +Inf if no point is feasible
	// Shows is a regular expression that the proof must match, so that the example is known to reach its rule.
	Shows string
}

// Text is the problem file.
func (e Example) Text() string {
	const layout = "[models.m]\nminimize = '%s'\nvariables = { %s }\nconstraints = { %s }\n[[blocks]]\nmodel = 'm'\n%s"
	return fmt.Sprintf(layout, e.Minimize, e.Variables, e.Constraints, e.Rest)
}

// Run certifies each example in a subtest of its name.
func Run(t *testing.T, examples map[string]Example) {
	t.Helper()
	for name, e := range examples {
		t.Run(name, func(t *testing.T) { e.Certify(t) })
	}
}

// Certify returns the text of the example's proof. The test fails unless the checker reads from it
// a bound that is at most the optimum, and within the gap of it.
func (e Example) Certify(t *testing.T) string {
	t.Helper()
	const gap, rounding = 1e-4, 1e-14
	problem, err := solvers.Parse("example.toml", []byte(e.Text()))
	if err != nil {
		t.Fatal(err)
	}
	result, err := solvers.Solve(t.Context(), problem, solvers.Settings{Certify: true, Threads: 1, Gap: gap, AbsoluteGap: gap, Search: "divided"})
	if err != nil || result.Certificate == nil {
		t.Fatal(err, result.Uncertified)
	}
	verdict, size := e.Check(t, result.Certificate.File), max(1, math.Abs(e.Optimum))
	switch {
	case verdict.Infeasible != math.IsInf(e.Optimum, 1):
		t.Errorf("infeasible is %v", verdict.Infeasible)
	case verdict.Infeasible:
	case verdict.Bound > e.Optimum+rounding*size || verdict.Bound < e.Optimum-1.1*gap*size: // the design may be infeasible within its tolerance
		t.Errorf("the certified bound is %v, and the optimum %v", verdict.Bound, e.Optimum)
	}
	text := unpack(t, result.Certificate.File)
	if !regexp.MustCompile("(?m)" + e.Shows).MatchString(text) {
		t.Errorf("the proof does not show %q", e.Shows)
	}
	return text
}

// Check returns what the checker reads from a certificate of the example. The test ends if it is rejected.
func (e Example) Check(t *testing.T, file []byte) verify.Result {
	t.Helper()
	read, err := checked.Read("example.toml", []byte(e.Text()), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := verify.Check(read, bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return verdict
}

func unpack(t *testing.T, file []byte) string {
	t.Helper()
	reader, err := gzip.NewReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

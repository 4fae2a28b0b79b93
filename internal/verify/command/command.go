// Package command is the command line of the checker, for `quasisep verify` and quasisep-verify alike.
package command

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/verify"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// ErrRejected ends the command after it has said why it rejects the certificate.
// The exit status for it is 1, and for any other error 2.
var ErrRejected = errors.New("the certificate is rejected")

// New returns the command, under the given name.
func New(name string, stdout io.Writer) *cobra.Command {
	var asJSON bool
	var settings []string
	cmd := &cobra.Command{
		Use:   name + " FILE CERTIFICATE",
		Short: "Check a proof of a bound against the problem file",
		Long: `Check a certificate, as solve --certificate writes it, against your own .toml or .nl file.
The checker shares no code with the solver, and has no tolerance. It prints what is proved:
a bound on the objective of every feasible point, or that there is no such point.
The exit status is 0 for a valid certificate, 1 for a rejected one, and 2 for bad input.`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("%s takes a problem file and a certificate; usage: %s", name, cmd.UseLine())
			}
			v, err := check(args[0], args[1], settings)
			if err != nil {
				return err
			}
			return v.print(stdout, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the verdict as JSON")
	cmd.Flags().StringArrayVar(&settings, "set", nil, "give a parameter a value, as `NAME=VALUE`; may be repeated")
	return cmd
}

// A verdict is the outcome of a check.
type verdict struct {
	Valid      bool     `json:"valid"`
	Bound      *float64 `json:"bound,omitempty"`
	Infeasible bool     `json:"infeasible,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	maximize   bool
}

func check(problemPath, certificatePath string, settings []string) (verdict, error) {
	p, err := readProblem(problemPath, settings)
	if err != nil {
		return verdict{}, err
	}
	certificate, err := os.Open(certificatePath)
	if err != nil {
		return verdict{}, err
	}
	defer func() { _ = certificate.Close() }()
	if info, err := certificate.Stat(); err == nil && info.IsDir() {
		return verdict{}, fmt.Errorf("%s is a folder, not a certificate", certificatePath)
	}
	switch result, err := verify.Check(p, certificate); {
	case err != nil:
		return verdict{Reason: fmt.Sprintf("%s: %v", certificatePath, err)}, nil
	case result.Infeasible:
		return verdict{Valid: true, Infeasible: true}, nil
	default:
		return verdict{Valid: true, Bound: &result.Bound, maximize: p.Maximize}, nil
	}
}

func readProblem(path string, settings []string) (*problem.Problem, error) {
	set := map[string]float64{}
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		value, err := problem.ParseNumber(strings.TrimSpace(text))
		if err != nil {
			return nil, fmt.Errorf("--set %s: expected NAME=VALUE, with a finite decimal number", setting)
		}
		set[strings.TrimSpace(name)] = value
	}
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return problem.Read(path, data, set, func(file string) ([]byte, error) {
		if !filepath.IsAbs(file) {
			file = filepath.Join(filepath.Dir(path), file)
		}
		return readFile(file)
	})
}

// readFile is os.ReadFile with a limit.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, problem.MaxFileSize+1))
	if len(data) > problem.MaxFileSize {
		return nil, fmt.Errorf("%s: the checker does not read a file of more than %d MB", path, problem.MaxFileSize>>20)
	}
	return data, err
}

// print returns ErrRejected unless the certificate is valid.
func (v verdict) print(w io.Writer, asJSON bool) (err error) {
	if asJSON {
		err = json.NewEncoder(w).Encode(v)
	} else {
		_, err = fmt.Fprintln(w, v.sentence())
	}
	if err == nil && !v.Valid {
		return ErrRejected
	}
	return err
}

func (v verdict) sentence() string {
	switch {
	case !v.Valid:
		return "rejected: " + v.Reason
	case v.Infeasible:
		return "valid: no point is feasible"
	case v.maximize:
		return fmt.Sprintf("valid: no feasible point has an objective above %v", *v.Bound)
	}
	return fmt.Sprintf("valid: no feasible point has an objective below %v", *v.Bound)
}

// Quasisep-verify checks a certificate against a problem file. It is `quasisep verify` as a program
// of its own, which holds none of the solver's code. docs/certificate.md says what it proves.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/quasisep/quasisep/internal/verify/command"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// run is the whole program. It returns the exit status.
func run(args []string, stdout, stderr io.Writer) int {
	cmd := command.New("quasisep-verify", stdout)
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetArgs(append([]string{}, args...)) // nil would select os.Args
	cmd.SetOut(stdout)
	switch err := cmd.Execute(); {
	case err == nil:
		return 0
	case errors.Is(err, command.ErrRejected):
		return 1
	default:
		_, _ = fmt.Fprintln(stderr, "quasisep-verify:", err)
		return 2
	}
}

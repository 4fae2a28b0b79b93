package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

func newExportCommand(_, stderr io.Writer) *cobra.Command {
	var to string
	set := parameterFlag{}
	cmd := &cobra.Command{
		Use:   "export FILE --to OUT.nl",
		Short: "Write the all-in-one problem as .nl, for other solvers",
		Long: `Write the all-in-one problem as a text .nl file, with its names in OUT.col and OUT.row.
An if becomes a binary variable, and min and max become abs, so that SCIP reads the file.`,
		Example: "  quasisep export tanks.toml --to tanks.nl\n  scip -f tanks.nl",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case to == "":
				return errors.New("export needs --to OUT.nl")
			case sameFile(args[0], to):
				return fmt.Errorf("%s: the export would replace its own source; choose another name", to)
			}
			problem, err := startClock(cmd.Context(), 0).load(fromFile(args[0], set), stderr)
			if err != nil {
				return err
			}
			return problem.Export(to)
		},
	}
	cmd.Flags().StringVar(&to, "to", "", "the .nl `file` to write")
	cmd.Flags().Var(set, "set", "give a parameter this value; may be repeated")
	return cmd
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/solvers"
)

func newSolveCommand(stdout, stderr io.Writer) *cobra.Command {
	var settings solvers.Settings
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one .toml or .nl problem",
		Long: `Solve one .toml or .nl problem, and print the status, the enclosure of the optimum and the design.
A limit or Ctrl-C ends the search with the best design so far and a valid bound.

Exit status: 0 for a proved answer (optimal or infeasible), 1 for any other, 2 for bad input.`,
		Example: "  quasisep init tanks\n  quasisep solve tanks.toml --gap 1e-6 --time-limit 2m",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := settings.Check(); err != nil {
				return fmt.Errorf("--%w", err)
			}
			problem, err := loadProblem(args[0], stderr)
			if err != nil {
				return err
			}
			warnOfIgnoredFlags(cmd, settings, stderr)
			progress := newProgressLine(stderr)
			if progress != nil {
				settings.Progress = progress.show
			}
			result, err := solvers.Solve(cmd.Context(), problem, settings)
			progress.clear()
			if err != nil {
				return err
			}
			if asJSON {
				err = printRecord(stdout, result)
			} else {
				_, err = io.WriteString(stdout, describeResult(problem, result))
			}
			if err == nil && !result.Status.Proved() {
				return errUnproved
			}
			return err
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result record as JSON")
	for _, option := range solvers.Options() {
		cmd.Flags().Var(settingFlag{option, &settings}, flagName(option.Name), optionHelp(option))
	}
	return cmd
}

// loadProblem reads a problem and passes on what the reader has to say.
func loadProblem(path string, stderr io.Writer) (*solvers.Problem, error) {
	problem, err := solvers.Load(path)
	if err != nil {
		return nil, err
	}
	for _, note := range problem.Notes() {
		_, _ = fmt.Fprintln(stderr, note)
	}
	return problem, nil
}

func printRecord(w io.Writer, result solvers.Result) error {
	if result.Blocks == nil {
		result.Blocks = []solvers.Block{}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

func warnOfIgnoredFlags(cmd *cobra.Command, settings solvers.Settings, stderr io.Writer) {
	method := solvers.Method(settings.Values()["method"])
	for _, option := range solvers.Options() {
		if name := flagName(option.Name); cmd.Flags().Changed(name) && !option.AppliesTo(method) {
			_, _ = fmt.Fprintf(stderr, "warning: the method %s ignores --%s\n", method, name)
		}
	}
}

// settingFlag is the flag of one option.
type settingFlag struct {
	option   solvers.Option
	settings *solvers.Settings
}

func (f settingFlag) Set(text string) error { return f.settings.Set(f.option.Name, text) }

// String is the option's value under a method that reads it; help shows it as the default.
func (f settingFlag) String() string {
	settings := *f.settings
	if f.option.Methods != nil && !f.option.AppliesTo(settings.Method) {
		settings.Method = f.option.Methods[0]
	}
	return settings.Values()[f.option.Name]
}

func (f settingFlag) Type() string {
	switch {
	case f.option.Choices != nil:
		return "word"
	case f.option.Name == "solver":
		return "path"
	}
	return "number"
}

func optionHelp(option solvers.Option) string {
	help := option.Help
	if option.Choices != nil {
		help += ": " + strings.Join(option.Choices, ", ")
	}
	if len(option.Methods) == 1 {
		help = fmt.Sprintf("[%s] %s", option.Methods[0], help)
	}
	return help
}

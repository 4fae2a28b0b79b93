// Quasisep finds the proven global optimum of nonconvex problems made of loosely coupled
// blocks, and runs the experiments that measure it. Run `quasisep help` for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/version"
)

// commands are the constructors of the commands.
var commands = []func(stdout, stderr io.Writer) *cobra.Command{
	newSolveCommand,
	newEvaluateCommand,
	newFrontCommand,
	newRunCommand,
	newPaperCommand,
	newExportCommand,
	newVerifyCommand,
	newReportCommand,
	newCompareCommand,
	newTuneCommand,
	newInitCommand,
}

// errUnproved ends a command with exit status 1, after it has said why itself.
var errUnproved = errors.New("no proved answer")

func main() {
	setCollector()
	experiments.ServeIfWorker() // a sweep solves in copies of this program, which do not return from here
	ctx, stdout, stderr := interruptible()
	os.Exit(run(ctx, os.Args[1:], stdout, stderr))
}

// run is the whole program. It returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "quasisep",
		Short:         "Proven global optima of nonconvex problems made of loosely coupled blocks",
		Long:          "Proven global optima of nonconvex problems made of loosely coupled blocks.\n\n" + solverUsage,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand(stdout, stderr))
	}
	isCommand := func(word string) bool {
		return word == "help" || slices.ContainsFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Name() == word })
	}
	if status, isCall := actAsSolver(ctx, args, isCommand, stdout, stderr); isCall {
		return status
	}
	cobra.AddTemplateFunc("describeVersion", version.Describe)
	root.SetVersionTemplate("quasisep version {{describeVersion}}\n")
	root.SetArgs(append([]string{}, args...)) // nil would select os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SetFlagErrorFunc(explainFlag)
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(flagName(name))
	})
	return exitStatus(root.ExecuteContext(ctx), stderr)
}

// exitStatus also prints the error, unless the command has said why itself.
func exitStatus(err error, stderr io.Writer) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errUnproved):
		return 1
	}
	_, _ = fmt.Fprintln(stderr, "quasisep:", strings.TrimSpace(err.Error()))
	if _, isOption := errors.AsType[badOption](err); isOption {
		return 1
	}
	return 2
}

func flagName(option string) string { return strings.ReplaceAll(option, "_", "-") }

// explainFlag adds a suggestion to the error for an unknown flag.
func explainFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var known []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			known = append(known, "--"+flag.Name)
		}
	})
	if hint := textfile.Suggest("--"+unknown.GetSpecifiedName(), known); strings.HasSuffix(hint, "?") {
		return fmt.Errorf("%w%s", err, hint)
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// oneFile accepts exactly one argument.
func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one problem file, not %d; usage: %s", cmd.Name(), len(args), cmd.UseLine())
	}
	return nil
}

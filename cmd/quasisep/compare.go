package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
)

// compareFlags are the flags of the compare command.
type compareFlags struct {
	work, time  percentFlag
	noTime      bool
	config, out string
}

func newCompareCommand(stdout, stderr io.Writer) *cobra.Command {
	f := compareFlags{work: 10, time: 25}
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Check that a new build's runs are no worse than an old one's",
		Long: `Match the runs of two result folders by problem, settings and seed, and print a Markdown table.
The gate fails on a false bound, a lost optimum, a worse status, a crash or a missing run; then on work
counters; and on time only where the repeats show it beyond doubt. Where they cannot tell, it says so.

With --run, OLD and NEW are two quasisep programs. They solve the experiment's runs in turns,
so that the machine treats both alike, and repeat a run until its time is settled.

Exit status: 0 if the gate passes, 1 if it fails, 2 for bad input or folders with no run in common.`,
		Example: "  quasisep compare results/before results/after --threshold 5%\n  quasisep compare ./quasisep-old ./quasisep --run regression.toml",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("compare takes two result folders, or with --run two programs, not %d; usage: %s", len(args), cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			comparison, err := f.compare(cmd.Context(), args[0], args[1], stderr)
			if err != nil && cmd.Context().Err() != nil {
				_, _ = fmt.Fprintln(stderr, "stopped:", err)
				return errUnproved
			} else if err != nil {
				return err
			}
			if err = comparison.Markdown(stdout); err == nil && !comparison.Passed() {
				return errUnproved
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.work, "threshold", "by how many per cent a work counter may grow")
	flags.Var(&f.time, "time-threshold", "by how many per cent a time may grow")
	flags.BoolVar(&f.noTime, "no-time", false, "compare no times")
	flags.StringVar(&f.config, "run", "", "run this experiment `file` with the programs OLD and NEW in turns")
	flags.StringVar(&f.out, "out", "", "[run] keep the runs in old/ and new/ within this `folder`")
	return cmd
}

func (f compareFlags) compare(ctx context.Context, before, after string, stderr io.Writer) (*experiments.Comparison, error) {
	gate := experiments.Gate{Work: float64(f.work) / 100, Time: float64(f.time) / 100, NoTime: f.noTime}
	if f.config == "" {
		if info, err := os.Stat(before); f.out != "" || err == nil && !info.IsDir() {
			return nil, errors.New("to compare two programs, name the experiment file that they are to run with --run")
		}
		return gate.Compare(before, after)
	}
	sweep, err := experiments.ReadSweep(f.config)
	if err != nil {
		return nil, err
	}
	printNotes(stderr, sweep.Notes)
	if f.out == "" {
		if f.out, err = os.MkdirTemp("", "quasisep-compare-"); err != nil {
			return nil, err
		}
		defer func() { _ = os.RemoveAll(f.out) }()
	}
	return gate.InTurns(ctx, before, after, sweep.Tasks, f.out, stderr)
}

// percentFlag is a number of per cent, written with the sign or without.
type percentFlag float64

func (p *percentFlag) String() string { return numfmt.Exact(float64(*p)) }
func (p *percentFlag) Type() string   { return "percent" }

func (p *percentFlag) Set(text string) error {
	value, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(text, "%")), 64)
	if err != nil || !numfmt.Finite(value) || value < 0 {
		return errors.New("expected per cent, such as 10 or 10%, finite and not negative")
	}
	*p = percentFlag(value)
	return nil
}

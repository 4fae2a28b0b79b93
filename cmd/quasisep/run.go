package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
)

// sweepFlags are the flags of the run command.
type sweepFlags struct {
	runner        experiments.Runner
	cluster       experiments.Cluster
	shard         string
	dryRun, slurm bool
}

func newRunCommand(stdout, stderr io.Writer) *cobra.Command {
	f := sweepFlags{runner: experiments.Runner{Log: stderr}}
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run a sweep, or what is missing of it, and write its report",
		Long: `Run every combination that an experiment file asks for, store each run in the result folder, and write the report.
Stored runs are not repeated, so the same command goes on after an interruption or a change to the file.

Exit status: 0 for a finished sweep; 1 if it was interrupted, a run crashed or hung, or a claim was false or contradicts a known optimum; 2 for bad input.`,
		Example: "  quasisep run sizes.toml --dry-run\n  quasisep run sizes.toml --out results/sizes\n" +
			"  quasisep run sizes.toml --out results/sizes --slurm --partition short --time 2:00:00 --memory 2G",
		Args: oneExperiment,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd, args[0]); err != nil {
				return err
			}
			sweep, err := experiments.ReadSweep(args[0])
			if err != nil {
				return err
			}
			printNotes(stderr, sweep.Notes)
			f.runner.Name = sweep.Name
			if f.dryRun {
				return listRuns(f.runner, sweep.Tasks, stdout)
			}
			return f.runSweep(cmd.Context(), sweep.Tasks, stdout, stderr)
		},
	}
	addRunnerFlags(cmd, &f.runner)
	flags := cmd.Flags()
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the runs and the longest they can take, and write nothing")
	flags.StringVar(&f.shard, "shard", "", "run only share `I/N`, such as 2/8, and write no report")
	flags.BoolVar(&f.slurm, "slurm", false, "submit the runs as a Slurm job array, wait for it, and write the report")
	flags.IntVar(&f.cluster.Shards, "shards", 16, "[slurm] the `number` of jobs in the array")
	flags.StringVar(&f.cluster.Partition, "partition", "", "[slurm] the partition's `name`")
	flags.StringVar(&f.cluster.Time, "time", "", "[slurm] each job's time `limit`, such as 2:00:00")
	flags.StringVar(&f.cluster.Memory, "memory", "", "[slurm] each job's memory `size`, such as 2G")
	flags.IntVar(&f.cluster.CPUs, "cpus", 0, "[slurm] each job's `number` of cores")
	return cmd
}

func oneExperiment(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one experiment file, not %d; usage: %s", cmd.Name(), len(args), cmd.UseLine())
	}
	return nil
}

func addRunnerFlags(cmd *cobra.Command, runner *experiments.Runner) {
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&runner.Dir, "out", "", "the result `folder` (default: results/ and the file's name)")
	cmd.Flags().IntVar(&runner.Jobs, "jobs", 1, "the `number` of runs at once; above 1, times are not a quiet run's")
}

// checkRunner checks what addRunnerFlags read, and fills in the default folder.
func checkRunner(runner *experiments.Runner, config string) error {
	if runner.Jobs < 1 {
		return fmt.Errorf("--jobs: %d must be at least 1", runner.Jobs)
	}
	runner.Dir = cmp.Or(runner.Dir, filepath.Join("results", strings.TrimSuffix(filepath.Base(config), filepath.Ext(config))))
	return nil
}

func (f *sweepFlags) check(cmd *cobra.Command, config string) error {
	for _, name := range []string{"shards", "partition", "time", "memory", "cpus"} {
		if cmd.Flags().Changed(name) && !f.slurm {
			return fmt.Errorf("--%s is for Slurm's jobs, and needs --slurm", name)
		}
	}
	if f.cluster.Shards < 1 || f.cluster.CPUs < 0 {
		return errors.New("--shards and --cpus must be at least 1")
	}
	if cmd.Flags().Changed("shard") {
		if f.slurm {
			return errors.New("--slurm makes the shards itself; give their number as --shards")
		}
		share, of, _ := strings.Cut(f.shard, "/")
		f.runner.Shard, _ = strconv.Atoi(share) // 0 is refused below
		f.runner.Shards, _ = strconv.Atoi(of)
		if f.runner.Shard < 1 || f.runner.Shard > f.runner.Shards {
			return fmt.Errorf("--shard: %q is not I/N with I from 1 to N, such as 2/8", f.shard)
		}
	}
	return checkRunner(&f.runner, config)
}

func (f *sweepFlags) runSweep(ctx context.Context, tasks []experiments.Task, stdout, stderr io.Writer) (err error) {
	var summary experiments.Summary
	if f.slurm {
		summary, err = f.runner.Submit(ctx, tasks, f.cluster)
	} else {
		summary, err = f.runner.Run(ctx, tasks)
	}
	if err != nil {
		return explainStop(ctx, err, stderr)
	}
	_, _ = fmt.Fprintln(stderr, summary)
	switch {
	case f.runner.Shards > 1:
		_, _ = fmt.Fprintln(stderr, "when all shards have ended, quasisep report writes the report")
		err = auditShard(summary, stderr)
	case summary.Ran+summary.Reused > 0:
		err = reportOn([]string{f.runner.Dir}, f.runner.Dir, stdout, stderr)
	}
	if err == nil && summary.Crashed > 0 {
		return errUnproved
	}
	return err
}

// auditShard returns errUnproved if a shard's own runs make a false claim.
func auditShard(summary experiments.Summary, stderr io.Writer) error {
	faults := experiments.Audit(lists.Filter(summary.Runs, func(run *experiments.Run) bool { return run != nil }))
	for _, fault := range faults {
		_, _ = fmt.Fprintln(stderr, "wrong:", table.Printable(fault.String()))
	}
	if len(faults) > 0 {
		return errUnproved
	}
	return nil
}

// explainStop tells an interruption, which is no fault of the input, from other errors.
func explainStop(ctx context.Context, err error, stderr io.Writer) error {
	if ctx.Err() == nil {
		return err
	}
	_, _ = fmt.Fprintf(stderr, "stopped: %v\nthe finished runs are stored, and the same command goes on from them\n", err)
	return errUnproved
}

func printNotes(stderr io.Writer, notes []string) {
	for _, note := range notes {
		_, _ = fmt.Fprintln(stderr, "note:", table.Printable(note))
	}
}

func listRuns(runner experiments.Runner, tasks []experiments.Task, stdout io.Writer) error {
	missing, stored, err := runner.Preview(tasks)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(stdout)
	var sum, longest float64
	unlimited := 0
	for _, task := range missing {
		_, _ = fmt.Fprintln(out, table.Printable(task.String()))
		limit := task.Settings.TimeLimit.Seconds()
		sum, longest = sum+limit, max(longest, limit)
		if limit == 0 {
			unlimited++
		}
	}
	_, _ = fmt.Fprintf(out, "%s to do, %d already stored\n", words.Counted(len(missing), "run"), stored)
	if unlimited > 0 {
		_, _ = fmt.Fprintf(out, "they can take any time: %d have no time_limit\n", unlimited)
	} else if len(missing) > 0 {
		// Graham's bound for jobs that each take the next run when they are free.
		most := min(sum, (sum-longest)/float64(runner.Jobs)+longest)
		if runner.Jobs >= len(missing) {
			most = longest
		}
		_, _ = fmt.Fprintf(out, "by their time limits they take at most %s, %d at a time\n", spanText(most), runner.Jobs)
	}
	return out.Flush()
}

func spanText(seconds float64) string {
	const day = 24 * 3600
	if seconds > 4*day {
		return fmt.Sprintf("%.1f days", seconds/day)
	}
	return time.Duration(seconds * float64(time.Second)).Round(time.Millisecond).String()
}

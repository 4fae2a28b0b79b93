// Package experiments runs many solves and keeps each one's record.
//
// An experiment file becomes a list of tasks, a Runner turns the tasks into the files of a
// result folder, and Load reads folders back:
//
//	sweep, err := experiments.ReadSweep("sizes.toml")
//	summary, err := experiments.Runner{Dir: "results/sizes", Name: sweep.Name}.Run(ctx, sweep.Tasks)
//	stored, err := experiments.Load("results/sizes")
//	faults := experiments.Audit(stored.Runs)
//
// A program that uses a Runner calls ServeIfWorker at the start of main.
//
// The stored run is the only thing that passes between these stages, so reports and the
// regression gate work on folders from any machine and any earlier release.
//
// This package holds the exported names. The work is done under internal, where each package uses only those above it:
//
//	record   a run as it is stored, and the audit of its claims
//	task     what to run, and its key
//	store    the result folder
//	worker   one solve in a child process
//	execute  jobs, shards and Slurm
//	optima   tables of known optimal values
//	sweep    experiment files
//	study    the runs of the paper's reproduction
//	gate     the comparison of two builds
//	tune     the race for good settings
package experiments

//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// sample is what one process took, and how it ended.
type sample struct {
	seconds, megabytes float64
	closed             bool
	ending             string   // of one that did not close
	objective          *float64 // nil without a design
	nodes, lps         int64
}

// time shows an unfinished run as such.
func (s sample) time() string {
	if !s.closed {
		return fmt.Sprintf("> %.3g (%s)", s.seconds, s.ending)
	}
	return fmt.Sprintf("%.3g", s.seconds)
}

// failed is the ending of a peer that crashed or gave no result.
const failed = "failed"

// solve runs one process.
type solve func() (sample, error)

// medians takes the solves in turn, so that a slow spell of the machine hits them alike.
// One that does not close, or takes long, is not repeated.
func medians(repeats int, solves ...solve) ([]sample, error) {
	samples := make([][]sample, len(solves))
	for range repeats {
		for i, solve := range solves {
			if len(samples[i]) > 0 && (!samples[i][0].closed || samples[i][0].seconds > 10) {
				continue
			}
			s, err := solve()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], s)
		}
	}
	middle := make([]sample, len(solves))
	for i, all := range samples {
		slices.SortFunc(all, func(a, b sample) int { return cmp.Compare(a.seconds, b.seconds) })
		middle[i] = all[len(all)/2]
	}
	return middle, nil
}

// forgetOwnPeak keeps this program's memory out of a solve's: on Linux, a new process begins with its parent's peak.
func forgetOwnPeak() {
	const resetPeak = "5" // see proc_pid_clear_refs(5)
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0) // other systems have no such file
}

// execute accepts the exit status 1, which is quasisep's for a limit.
func execute(program string, args ...string) (sample, []byte, error) {
	forgetOwnPeak()
	cmd, start := exec.Command(program, args...), time.Now()
	// A peer's linear algebra would start threads of its own, which make small problems slower.
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	output, err := cmd.Output()
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		return sample{}, nil, fmt.Errorf("%s %q: %w", program, args, err)
	}
	s := sample{seconds: time.Since(start).Seconds(), megabytes: float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
	if runtime.GOOS == "darwin" { // which counts bytes
		s.megabytes /= 1024
	}
	return s, output, nil
}

func (b *bench) quasisep(file string, seconds int, flags ...string) solve {
	return func() (sample, error) {
		s, output, err := execute(b.program, append([]string{"solve", file, "--json", "--time-limit", strconv.Itoa(seconds)}, flags...)...)
		var result solvers.Result
		if err = cmp.Or(err, json.Unmarshal(output, &result)); err != nil {
			return s, err
		}
		s.closed, s.ending, s.nodes, s.lps = result.Status.Proved(), strings.ReplaceAll(string(result.Status), "_", " "), result.Nodes, result.LPSolves
		if s.objective = result.Objective; result.Gap != nil {
			s.ending += fmt.Sprintf(", %.3g %% open", 100**result.Gap)
		}
		return s, nil
	}
}

var (
	scipStatus = regexp.MustCompile(`(?m)^SCIP Status +: .*\[(.*)\]`)
	scipGap    = regexp.MustCompile(`(?m)^Gap +: (.*)`)
	scipDesign = regexp.MustCompile(`(?m)^Primal Bound +: (\S+) \([1-9]`)
	scipNodes  = regexp.MustCompile(`(?m)^Solving Nodes +: (\d+)`)
)

// peer is SCIP with its defaults, at quasisep's gaps.
func (b *bench) peer(file string, seconds int) solve {
	return func() (sample, error) {
		settings := filepath.Join(b.work, "scip.set")
		if err := os.WriteFile(settings, fmt.Appendf(nil, "limits/gap = 1e-4\nlimits/absgap = 1e-6\nlimits/time = %d\n", seconds), 0o600); err != nil {
			return sample{}, err
		}
		s, output, err := execute(b.scip, "-s", settings, "-f", file)
		var exit *exec.ExitError
		if err != nil && !errors.As(err, &exit) {
			return s, err
		}
		status, gap, nodes := scipStatus.FindSubmatch(output), scipGap.FindSubmatch(output), scipNodes.FindSubmatch(output)
		if status == nil || gap == nil || nodes == nil {
			s.ending = failed
			return s, nil
		}
		s.closed = slices.Contains([]string{"optimal solution found", "gap limit reached", "infeasible"}, string(status[1]))
		s.ending = fmt.Sprintf("%s, gap %s", status[1], gap[1])
		if design := scipDesign.FindSubmatch(output); design != nil {
			objective, err := strconv.ParseFloat(string(design[1]), 64)
			if err != nil {
				return s, err
			}
			s.objective = &objective
		}
		s.nodes, err = strconv.ParseInt(string(nodes[1]), 10, 64)
		return s, err
	}
}

package record

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/quasisep/quasisep/solvers"
)

// ReadRun reads one run file whole.
func ReadRun(path string) (*Run, error) {
	run := &Run{Path: path}
	if err := decodeRun(path, run); err != nil {
		return nil, err
	}
	return run, run.check()
}

// unread stands for a field whose value is passed over.
type unread struct{}

func (*unread) UnmarshalJSON([]byte) error { return nil }

// ReadLean reads a run file without the two fields that make up most of it.
func ReadLean(path string) (*Run, error) {
	var lean struct {
		*Run
		Result struct {
			*solvers.Result
			Blocks unread `json:"blocks"`
			Tree   unread `json:"tree"`
		} `json:"result"`
	}
	lean.Run = &Run{Path: path}
	lean.Result.Result = &lean.Run.Result
	if err := decodeRun(path, &lean); err != nil {
		return nil, err
	}
	return lean.Run, lean.check()
}

func decodeRun(path string, into any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		var header struct{ Format int }
		if json.Unmarshal(data, &header) == nil && header.Format > Format {
			return errNewerFormat(path, header.Format)
		}
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

func errNewerFormat(path string, format int) error {
	return fmt.Errorf("%s has format %d, which needs a newer quasisep", path, format)
}

var statuses = []solvers.Status{
	solvers.Optimal, solvers.Infeasible, solvers.Feasible, solvers.TimeLimit, solvers.NodeLimit, solvers.Interrupted, solvers.Unresolved,
	solvers.Unbounded,
}

// check tells a run from JSON that only parses as one.
func (r *Run) check() error {
	var lack string
	switch result := &r.Result; {
	case r.Format > Format:
		return errNewerFormat(r.Path, r.Format)
	case r.Format < 1:
		lack = "format"
	case r.Problem.Fingerprint == "" || r.Problem.Blocks < 1:
		lack = "problem"
	case r.Settings["method"] == "":
		lack = "settings"
	case !slices.Contains(statuses, result.Status):
		lack = "result.status"
	case result.Seconds < 0 || min(result.Nodes, result.BlockSolves, result.LPSolves) < 0:
		lack = "counters"
	default:
		return nil
	}
	return fmt.Errorf("%s is damaged: it has no valid %s", r.Path, lack)
}

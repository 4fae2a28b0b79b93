package witness

import (
	"math"
	"sync/atomic"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Follow returns the recorder of a solve, which checks each of its steps against a feasible design.
func (a *Audit) Follow(design proof.Design) proof.Recorder {
	return &follower{audit: a, point: &proof.Point{Design: design}}
}

// follower is the recorder of a solve or of a node that holds the witness. Other nodes get none, and so cost nothing.
type follower struct {
	audit *Audit
	space proof.Space
	point *proof.Point
	depth int
	// holders counts the nodes of a tree that hold the witness; it is nil for a solve. There are several if the witness lies
	// where a range was split. Rounding may then put it in any one of them, so it is lost only when the last one loses it.
	holders *atomic.Int32
	done    bool // the node has lost the witness, or may rightly lose it for its cost
}

// cheaperThan reports whether the witness costs clearly less than a bound or a cutoff.
func (f *follower) cheaperThan(bound float64) bool {
	return f.point.Cost+f.audit.Slack*max(1, f.point.Size) < bound
}

func (f *follower) Assume(cutoff float64) {
	if !f.done && !f.cheaperThan(cutoff) {
		f.done = true
		f.keep()
	}
}

func (f *follower) Raise(bound float64, why proof.Reason) {
	switch {
	case f.done:
	case f.cheaperThan(bound):
		f.lose(why, "the bound is %.17g, and the design costs %.17g", bound, f.point.Cost)
	default:
		f.keep()
	}
}

func (f *follower) Tighten(variable int, within interval.Interval, why proof.Reason) {
	switch {
	case f.done:
	case within.IsEmpty():
		f.lose(why, "its node is found empty, and the design costs %.17g", f.point.Cost)
	case !f.holds(variable, within, f.audit.Slack):
		f.lose(why, "%s is %.17g, outside %v", f.space.Name(variable), f.point.Values[variable], within)
	default:
		f.keep()
	}
}

// AddRow allows a miss within the slack of the terms that the row adds up, and within its coefficients' errors.
func (f *follower) AddRow(row proof.Row, why proof.Reason) {
	if f.done {
		return
	}
	sum, size, doubt := 0.0, 1.0, 0.0
	for _, term := range row.Terms {
		value := f.point.Values[term.Variable]
		sum, size, doubt = sum+term.Value*value, size+math.Abs(term.Value*value), doubt+term.Error*math.Abs(value)
	}
	if row.Within.IsEmpty() || math.Abs(row.Within.Clamp(sum)-sum) > f.audit.Slack*size+doubt {
		f.lose(why, "the design misses the row %v in %v", row.Terms, row.Within)
	} else {
		f.keep()
	}
}

func (f *follower) Split(regions []proof.Region, why proof.Reason) []proof.Recorder {
	children := make([]proof.Recorder, len(regions))
	if f.done {
		return children
	}
	parent := f
	if f.holders == nil { // each split of a solve starts a tree of its own
		parent = &follower{audit: f.audit, space: f.space, point: f.point, depth: -1, holders: oneHolder()}
	}
	for i, region := range regions {
		if child := parent.follow(region, f.audit.Slack); child != nil {
			child.depth, child.holders = parent.depth+1, parent.holders
			parent.holders.Add(1)
			children[i] = child
		}
	}
	parent.lose(why, "none of the parts holds the design")
	return children
}

// Enter follows the witness into a box only if that holds it exactly: a sub-solve has no sibling that would hold it instead.
func (f *follower) Enter(region proof.Region, _ proof.Reason) proof.Recorder {
	if f.done {
		return nil
	}
	if inner := f.follow(region, 0); inner != nil {
		if region.Box != nil {
			inner.holders = oneHolder()
		}
		return inner
	}
	return nil
}

func oneHolder() *atomic.Int32 {
	holders := new(atomic.Int32)
	holders.Store(1)
	return holders
}

// follow returns a follower of the region, or nil if it does not hold the witness within the slack.
func (f *follower) follow(region proof.Region, slack float64) *follower {
	inner := &follower{audit: f.audit, space: f.space, point: f.point}
	if region.Space != nil {
		point, ok := region.Space.Locate(f.point.Design)
		if !ok {
			return nil
		}
		inner.space, inner.point = region.Space, &point
	}
	for variable, within := range region.Box {
		if !inner.holds(variable, within, slack) {
			return nil
		}
	}
	return inner
}

// holds reports whether a range holds the witness's value of a variable, if it has one.
func (f *follower) holds(variable int, within interval.Interval, slack float64) bool {
	value := f.point.Values[variable]
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return true
	}
	allowed := slack * max(1, math.Abs(value))
	if f.point.Sizes != nil {
		allowed = max(allowed, slack*f.point.Sizes[variable])
	}
	if f.point.Errors != nil {
		allowed += f.point.Errors[variable]
	}
	return !within.IsEmpty() && !(math.Abs(within.Clamp(value)-value) > allowed)
}

func (f *follower) keep() { f.audit.Check(true, "", "") }

// lose takes the witness from a node, and raises the alarm if no other node has it.
func (f *follower) lose(why proof.Reason, format string, arguments ...any) {
	if f.holders == nil {
		f.audit.Check(false, why.Step, format, arguments...)
		return
	}
	f.done = true
	f.audit.Check(f.holders.Add(-1) > 0, why.Step, "at depth %d, "+format, append([]any{max(0, f.depth)}, arguments...)...)
}

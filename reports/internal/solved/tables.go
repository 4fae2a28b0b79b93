package solved

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/reports/internal/designview"
	"github.com/quasisep/quasisep/solvers"
)

const gainDigits = 4

// place names the block of a constraint or a variable; 0 is none.
func (r Report) place(block int) string {
	if block == 0 {
		return ""
	}
	return designview.BlockName(r.Problem, block)
}

// shortened keeps a table's first rows, and all of them for its CSV.
func shortened(t table.Table, most int) table.Table {
	if full := t; len(t.Rows) > most {
		t.Full, t.Rows = &full, t.Rows[:most]
		t.Notes = append(slices.Clip(t.Notes), fmt.Sprintf("These are the first %d of %d. The record has all.", most, len(full.Rows)))
	}
	return t
}

// WorthTable lists what easing each of the blocks' limits would gain, the most first.
func (r Report) WorthTable(most int) table.Table {
	t := table.Table{
		Name: "worth", Title: "What easing a limit would gain (a local estimate)", Header: []string{"limit", "block", "gain for 1 %", "gain for each unit"},
		Notes: []string{"These slopes hold for small changes, and are no proof."},
	}
	if r.Explanation == nil {
		return t
	}
	for _, worth := range r.Explanation.Worth {
		name, perCent := worth.Name, table.Missing
		if worth.Bound != "" {
			name = worth.Bound + " bound of " + name
		}
		if worth.PerCent > 0 {
			perCent = numfmt.Short(worth.PerCent, gainDigits)
		}
		t.Add(name, r.place(worth.Block), perCent, numfmt.Short(worth.Gain, gainDigits))
	}
	return shortened(t, most)
}

func (r Report) couplingTable() table.Table {
	t := table.Table{Name: "couplings", Title: "The couplings", Header: []string{"coupling", "left", "right", "state", "gain as the right side rises by 1 (a local estimate)"}}
	if r.Explanation == nil {
		return t
	}
	for _, active := range []bool{true, false} {
		for _, c := range lists.Filter(r.Explanation.Couplings, func(c solvers.Coupling) bool { return c.Active == active }) {
			state, gain := "slack", "0"
			if active {
				state, gain = "active", numfmt.Short(numfmt.OrNaN(c.Gain), gainDigits)
			}
			t.Add(c.Name, numfmt.Short(c.Left, designview.ValueDigits), numfmt.Short(c.Right, designview.ValueDigits), state, gain)
		}
	}
	return shortened(t, mostRows)
}

// limitTable lists all that is active, or that is in conflict.
func (r Report) limitTable() table.Table {
	t := table.Table{Name: "limits", Title: "The limits that the design has reached", Header: []string{"name", "state", "blocks"}}
	add := func(state string, entries []solvers.Entry) {
		names, groups := lists.Group(entries, func(e solvers.Entry) string { return e.Name })
		for _, name := range names {
			t.Add(name, state, numbered(lists.Map(groups[name], func(e solvers.Entry) int { return e.Block })))
		}
	}
	switch e := r.Explanation; {
	case e == nil:
	case e.Conflict != nil:
		t.Title = "Constraints that no design meets together"
		add("in conflict", e.Conflict.Constraints)
	default:
		add("active", e.Active)
		add("at its lower bound", e.AtLower)
		add("at its upper bound", e.AtUpper)
	}
	return shortened(t, mostRows)
}

// numbered writes block numbers as ranges, and leaves out the 0 that stands for none.
func numbered(blocks []int) string {
	return textfile.FormatRanges(lists.Map(lists.Filter(blocks, func(number int) bool { return number > 0 }), func(number int) int { return number - 1 }))
}

// RangeTable lists the proven range of each variable over the designs near the optimum, rounded outward.
func (r Report) RangeTable(most int) table.Table {
	t := table.Table{
		Name: "ranges", Title: "Proven ranges over all designs within " + numfmt.Percent(r.Within) + " of the optimum",
		Header: []string{"variable", "blocks", "from", "this design", "to"},
		Notes:  []string{"A narrow range is a choice that matters. Each holds alone: not every combination of values is a design."},
	}
	end := func(value *float64, direction int) string {
		if value == nil {
			return strings.ToLower(strings.TrimPrefix(fmt.Sprint(math.Inf(direction)), "+"))
		}
		rounded, _ := strconv.ParseFloat(numfmt.Bound(*value, designview.ValueDigits, direction > 0), 64)
		return numfmt.Exact(rounded)
	}
	anyLoose := false
	for _, found := range r.Ranges {
		name := found.Name
		if isLoose(found) {
			name, anyLoose = name+" *", true
		}
		t.Add(name, numbered(found.Blocks), end(found.Lower, -1), numfmt.Short(r.Blocks[found.Blocks[0]-1].Variables[found.Name], designview.ValueDigits), end(found.Upper, 1))
	}
	if anyLoose {
		t.Notes = append(t.Notes, "* The range holds, but the true one may be much narrower: its search stopped early.")
	}
	return shortened(t, most)
}

// isLoose reports whether a range is clearly wider than the values that designs are known to reach.
func isLoose(found solvers.Range) bool {
	const wider, unseen = 1.15, 1e-4
	width := numfmt.OrNaN(found.Upper) - numfmt.OrNaN(found.Lower)
	return !(width <= wider*(found.HighestReached-found.LowestReached)+unseen*max(math.Abs(found.HighestReached), 1))
}

func (r Report) obstacleTable() table.Table {
	t := table.Table{Header: []string{"obstacle", "blocks", "advice"}}
	for _, obstacle := range r.Obstacles {
		t.Add(obstacle.Name, numbered(obstacle.Blocks), obstacle.Advice)
	}
	if r.Closing != "" {
		t.Notes = []string{"So far " + r.Closing + "."}
	}
	return t
}

func (r Report) platformTable() table.Table {
	t := table.Table{Name: "platform", Title: "Who shares which part", Header: []string{"part", "design", "blocks"}}
	for _, part := range r.Problem.Parts() {
		for design, group := range r.Platform[part.Name] {
			t.Add(part.Name, numfmt.Whole(design+1), numbered(group))
		}
	}
	return shortened(t, mostRows)
}

func (r Report) directionTable() table.Table {
	t := table.Table{Name: "direction", Title: "Steps that may be repeated at will", Header: []string{"variable", "block", "step"}}
	for b, steps := range r.Direction {
		for _, name := range slices.Sorted(maps.Keys(steps)) {
			t.Add(name, r.place(b+1), numfmt.Exact(steps[name]))
		}
	}
	return shortened(t, mostRows)
}

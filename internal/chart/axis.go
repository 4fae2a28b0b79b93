package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/quasisep/quasisep/internal/numfmt"
)

// Axis describes one direction of a line plot.
type Axis struct {
	Label string
	Log   bool
	Whole bool      // an axis of counts: no ticks between whole numbers
	Range []float64 // values that the axis covers whatever the data
}

// shows reports whether the axis has a place for the value. The limits keep ranges from overflowing.
func (a Axis) shows(value float64) bool {
	return math.Abs(value) < 1e100 && (!a.Log || value > 1e-100)
}

// apply gives a plot's axis ticks, and a range around the values, all of which it shows, with room for arrows if there are any.
// It never leaves an empty range, on which the library's log scale panics.
func (a Axis) apply(axis *plot.Axis, values []float64, arrows bool) {
	room := 0.04 // of the range, at each end
	if arrows {
		room = 0.08
	}
	values = slices.Concat(values, a.Range)
	low, high := 1.0, 1.0
	if len(values) > 0 {
		low, high = slices.Min(values), slices.Max(values)
	}
	if a.Log {
		pad := max(math.Pow(high/low, room), 1.1)
		axis.Min, axis.Max = low/pad, high*pad
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(func(low, high float64) []plot.Tick { return logTicks(low, high, a.Whole) })
		return
	}
	pad := (high - low) * room
	if size := max(math.Abs(low), math.Abs(high)); pad <= size*1e-12+1e-100 {
		pad = max(size*0.05, 0.5)
	}
	axis.Min, axis.Max = low-pad, high+pad
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return linearTicks(low, high, a.Whole) })
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, whole bool) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/8)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 8 {
			step *= factor
			break
		}
	}
	if whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	for k := math.Ceil(low / step); k*step <= high; k++ {
		ticks = append(ticks, tick(k*step+0)) // adding 0 turns -0 into 0
	}
	return ticks
}

// logTicks labels as many of 1, 2 and 5 times the powers of ten as there is room for.
func logTicks(low, high float64, whole bool) []plot.Tick {
	decades := math.Log10(high / low)
	if decades < 1 {
		return linearTicks(low, high, whole)
	}
	factors := []float64{1}
	if decades < 3 {
		factors = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power += int(decades/8) + 1 {
		for _, factor := range factors {
			if value := factor * math.Pow10(power); low <= value && value <= high {
				ticks = append(ticks, tick(value))
			}
		}
	}
	return ticks
}

func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(numfmt.Round(value, 12), 'g', -1, 64)}
}

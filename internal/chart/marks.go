package chart

import "image/color"

// Direction is where a value would have gone if no limit had stopped its run.
type Direction int

// The directions. A time or a count that was cut short is at least what is drawn, and a gap at most.
const (
	Up Direction = iota
	Down
	Right
	Left
)

// MaxSeries is how many series can be told apart. Further ones are only in the CSV.
const MaxSeries = 12

// The first six are Okabe and Ito's, which colour-blind readers can tell apart.
var colors = [MaxSeries]color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	{106, 61, 154, 255}, {140, 86, 75, 255}, {153, 153, 51, 255}, {136, 34, 85, 255}, {68, 170, 153, 255}, {240, 110, 110, 255},
}

// Color names a colour and its marker, so that a series has the same ones in every plot. Colours count from 1 to MaxSeries.
type Color int

// Black and Grey are for what is no solver's, such as the best design or a published figure.
const (
	Black Color = -1
	Grey  Color = -2
)

// ink is the colour to draw with. The zero Color takes that of its place in the plot.
func (c Color) ink(place int) color.NRGBA {
	switch c {
	case Black:
		return color.NRGBA{A: 255}
	case Grey:
		return color.NRGBA{140, 140, 140, 255}
	}
	return colors[c.index(place)]
}

// index is the place of the colour among colors, and of its marker among shapes.
func (c Color) index(place int) int {
	if c > 0 {
		place = int(c) - 1
	}
	return place % MaxSeries
}

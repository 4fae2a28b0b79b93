package chart

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/quasisep/quasisep/internal/table"
)

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: color.Black, Font: font.From(typeface, size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// printable also joins each letter with its accents, since the font cannot place them by itself.
func printable(label string) string { return norm.NFC.String(table.Printable(label)) }

// fit shortens a label from its middle, where names differ least, until it fits the width.
func fit(style text.Style, label string, width vg.Length) string {
	label = printable(label)
	runes := []rune(label)
	for keep := min(len(runes)/2, 100); keep > 0 && style.Width(label) > width; keep-- {
		label = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return label
}

// wrap breaks a label at blanks into at most the given number of lines, and shortens those that are still too wide.
func wrap(style text.Style, label string, width vg.Length, most int) (lines []string) {
	for word := range strings.SplitSeq(printable(label), " ") {
		if last := len(lines) - 1; last >= 0 && (len(lines) == most || style.Width(lines[last]+" "+word) <= width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = fit(style, line, width)
	}
	return lines
}

// twoLines is wrap for a label that the library draws.
func twoLines(style text.Style, label string, width vg.Length) string {
	return strings.Join(wrap(style, label, width, 2), "\n")
}

// hasGlyph reports whether the font has the character. It has Latin, Greek, Cyrillic and common signs.
func hasGlyph(r rune) bool {
	index, err := font.DefaultCache.Lookup(typeface, 1).Face.GlyphIndex(nil, r)
	return err == nil && index != 0
}

// drawableText puts a box for each character that the font lacks, as the PNG does.
func drawableText(label string) string {
	return strings.Map(func(r rune) rune {
		if hasGlyph(r) {
			return r
		}
		return '□'
	}, label)
}

// Warnings names the characters that the figures' PNG and PDF files cannot show, if there are any.
func Warnings(figures []Figure) []string {
	const mostNamed = 12
	var lacking []rune
	for _, f := range figures {
		var canvas recorder.Canvas
		f.drawOn(&canvas, f.layout(screenWidth))
		for _, action := range canvas.Actions {
			if label, isText := action.(*recorder.FillString); isText {
				lacking = append(lacking, slices.DeleteFunc([]rune(label.String), hasGlyph)...)
			}
		}
	}
	if len(lacking) == 0 {
		return nil
	}
	slices.Sort(lacking)
	lacking = slices.Compact(lacking)
	named := string(lacking[:min(len(lacking), mostNamed)])
	if len(lacking) > mostNamed {
		named += "…"
	}
	return []string{fmt.Sprintf("The plots' font lacks the characters %q, so the PDF and PNG files show boxes for them. The page and the SVG files have them.", named)}
}

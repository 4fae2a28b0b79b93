package chart

import (
	"image/color"
	"io"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A PDF is as wide as a journal's column, or as two if its layout needs that. It is laid out
// a little wider and shrunk, which leaves its type at 7 to 8 points.
const (
	columnWidth = 3.4 * vg.Inch
	spreadWidth = 7 * vg.Inch
	printScale  = 0.8
)

// The same figure must give the same file, whenever it is written.
func init() {
	epoch := time.Unix(0, 0).UTC()
	fpdf.SetDefaultCreationDate(epoch)
	fpdf.SetDefaultModificationDate(epoch)
	fpdf.SetDefaultCatalogSort(true)
}

func (f Figure) pdf(w io.Writer) error {
	s := f.layout(columnWidth / printScale)
	scale := vg.Length(printScale)
	if s.width > columnWidth/printScale {
		scale = min(printScale, spreadWidth/s.width)
	}
	page := vgpdf.New(s.width*scale, s.height*scale)
	page.Push()
	page.Scale(float64(scale), float64(scale))
	f.drawOn(pdfCanvas{page}, s)
	page.Pop()
	_, err := page.WriteTo(w)
	return err
}

// pdfCanvas makes up for two limits of the library's canvas.
type pdfCanvas struct{ *vgpdf.Canvas }

var beyondWestern = strings.NewReplacer("≤", "<=", "≥", ">=", "−", "-", "→", "->", "η", "eta")

// FillString writes Windows-1252, the only encoding that the library's fonts have.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var encoded []byte
	for _, r := range beyondWestern.Replace(text) {
		b, known := charmap.Windows1252.EncodeRune(r)
		if !known {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	c.Canvas.FillString(face, at, string(encoded))
}

// SetColor keeps the library from applying a colour's transparency twice, which turns a band grey.
func (c pdfCanvas) SetColor(ink color.Color) {
	if straight, ok := ink.(color.NRGBA); ok {
		ink = color.RGBA(straight)
	}
	c.Canvas.SetColor(ink)
}

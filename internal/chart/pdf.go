package chart

import (
	"cmp"
	"image"
	"image/color"
	"io"
	"math"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
)

// A PDF fits the narrowest usual column of a two-column page, or both columns if its layout needs that.
// It is laid out a little wider and shrunk, which leaves its type at 7 to 8 points.
const (
	columnWidth = 220
	spreadWidth = 450
	printScale  = 0.8
)

// pdf leaves the title out, since the caption is the author's.
func (f Figure) pdf(w io.Writer) error {
	s := f.layout(columnWidth / printScale)
	s.height -= titleHeight
	scale := min(printScale, spreadWidth/s.width)
	page := newPDFCanvas(s.width*scale, s.height*scale)
	page.Push()
	page.Scale(float64(scale), float64(scale))
	s.paint(s.blank(page))
	page.Pop()
	return page.doc.Output(w)
}

// latex writes a float for the PDF, with the title and the notes as its caption.
func (f Figure) latex(w io.Writer) error {
	caption := strings.Join(append([]string{strings.TrimSuffix(f.Title, ".") + "."}, f.Notes...), " ")
	width := min(f.layout(columnWidth/printScale).width*printScale, spreadWidth)
	return table.FigureLaTeX(w, f.Name, cmp.Or(f.Label, "fig:"+f.Name), caption, width.Points())
}

// pdfCanvas is a vg.Canvas that embeds the letters it uses. The plot library's own has only Western European ones.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64
	pen    pen
	saved  []pen
}

// pen is sent with each thing drawn, since the library does not know what a PDF restores after Pop.
type pen struct {
	ink    color.NRGBA
	width  vg.Length
	dashes []float64
	offset vg.Length
}

const pdfFont = "LiberationSans"

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	// The same figure must give the same file, whenever it is written.
	epoch := time.Unix(0, 0).UTC()
	doc.SetCreationDate(epoch)
	doc.SetModificationDate(epoch)
	doc.SetCatalogSort(true)
	// The library writes into the font that it is given.
	doc.AddUTF8FontFromBytes(pdfFont, "", append([]byte(nil), liberationsansregular.TTF...))
	doc.AddPage()
	canvas := &pdfCanvas{doc: doc, height: height.Points()}
	vg.Initialize(canvas)
	return canvas
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.pen.width = width }

func (c *pdfCanvas) SetLineDash(dashes []vg.Length, offset vg.Length) {
	c.pen.dashes, c.pen.offset = lists.Map(dashes, vg.Length.Points), offset
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	c.pen.ink, _ = color.NRGBAModel.Convert(ink).(color.NRGBA)
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Push() {
	c.saved = append(c.saved, c.pen)
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	last := len(c.saved) - 1
	c.pen, c.saved = c.saved[last], c.saved[:last]
	c.doc.TransformEnd()
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.doc.SetDrawColor(c.rgb())
		c.doc.SetLineWidth(c.pen.width.Points())
		c.doc.SetDashPattern(c.pen.dashes, c.pen.offset.Points())
		c.draw(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.doc.SetFillColor(c.rgb())
	c.draw(path, "F")
}

func (c *pdfCanvas) rgb() (r, g, b int) { return int(c.pen.ink.R), int(c.pen.ink.G), int(c.pen.ink.B) }

// draw knows only straight lines, of which all of this package's shapes are made.
func (c *pdfCanvas) draw(path vg.Path, style string) {
	if c.pen.ink.A < math.MaxUint8 {
		c.doc.SetAlpha(float64(c.pen.ink.A)/math.MaxUint8, "Normal")
		defer c.doc.SetAlpha(1, "Normal")
	}
	for _, step := range path {
		switch x, y := step.Pos.X.Points(), c.height-step.Pos.Y.Points(); step.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("a plot has a curve, which the PDF cannot draw")
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFont(pdfFont, "", face.Font.Size.Points())
	c.doc.SetFillColor(c.rgb())
	c.doc.SetTextColor(c.rgb())
	c.doc.Text(at.X.Points(), c.height-at.Y.Points(), drawableText(text))
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a plot has an image, which the PDF cannot draw")
}

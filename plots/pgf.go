package plots

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"trajbench/internal/escape"
)

// pgfCanvas writes a pgfpicture. The library's canvas for it does not close a path, draws
// arcs wrongly, leaves text unescaped, and may write an exponent, which TeX cannot read.
type pgfCanvas struct {
	bytes.Buffer
	latex  map[string]string
	noLine bool
}

func (l *layout) writePGF(w io.Writer) error {
	c := &pgfCanvas{latex: map[string]string{}}
	for label, form := range l.LaTeX {
		c.latex[shorten(label)] = form
	}
	c.printf("%% Needs the pgf package.\n\\begin{pgfpicture}%%\n\\pgfpathrectangle{\\pgfpointorigin}{%s}\\pgfusepath{use as bounding box}", pgfPoint(vg.Point{X: l.width, Y: l.height}))
	l.draw(draw.NewCanvas(c, l.width, l.height))
	c.printf(`\end{pgfpicture}`)
	_, err := c.WriteTo(w)
	return err
}

// printf ends each line with a comment sign, so that it adds no space to the page.
func (c *pgfCanvas) printf(format string, args ...any) { _, _ = fmt.Fprintf(c, format+"%%\n", args...) }

func pgfPoint(p vg.Point) string { return fmt.Sprintf(`\pgfqpoint{%.2fbp}{%.2fbp}`, p.X, p.Y) }

func (c *pgfCanvas) SetLineWidth(w vg.Length) {
	c.noLine = w <= 0
	c.printf(`\pgfsetlinewidth{%.2fbp}`, w)
}

func (c *pgfCanvas) Rotate(radians float64) {
	c.printf(`\pgftransformrotate{%.3f}`, radians*180/math.Pi)
}
func (c *pgfCanvas) Translate(by vg.Point) { c.printf(`\pgftransformshift{%s}`, pgfPoint(by)) }
func (c *pgfCanvas) Scale(x, y float64) {
	c.printf(`\pgftransformxscale{%.5f}\pgftransformyscale{%.5f}`, x, y)
}
func (c *pgfCanvas) Push()            { c.printf(`\begin{pgfscope}`) }
func (c *pgfCanvas) Pop()             { c.printf(`\end{pgfscope}`) }
func (c *pgfCanvas) Stroke(p vg.Path) { c.use(p, "stroke") }
func (c *pgfCanvas) Fill(p vg.Path)   { c.use(p, "fill") }

// DrawImage is never called, as no series is a bitmap.
func (c *pgfCanvas) DrawImage(vg.Rectangle, image.Image) {}

func (c *pgfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := ""
	for _, length := range pattern {
		lengths += fmt.Sprintf("{%.2fbp}", length)
	}
	c.printf(`\pgfsetdash{%s}{%.2fbp}`, lengths, offset)
}

func (c *pgfCanvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	v, _ := color.NRGBAModel.Convert(colour).(color.NRGBA)
	c.printf(`\color[RGB]{%d,%d,%d}\pgfsetfillopacity{%.3f}`, v.R, v.G, v.B, float64(v.A)/255)
}

func (c *pgfCanvas) use(path vg.Path, how string) {
	if how == "stroke" && c.noLine {
		return
	}
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.printf(`\pgfpathmoveto{%s}`, pgfPoint(part.Pos))
		case vg.ArcComp: // Every arc of ours is a whole marker.
			c.printf(`\pgfpathcircle{%s}{%.2fbp}`, pgfPoint(part.Pos), part.Radius)
		case vg.CloseComp:
			c.printf(`\pgfpathclose`)
		default:
			c.printf(`\pgfpathlineto{%s}`, pgfPoint(part.Pos))
		}
	}
	c.printf(`\pgfusepath{%s}`, how)
}

// FillString centres a text on its place in the layout, as the document's font has other widths.
func (c *pgfCanvas) FillString(face font.Face, at vg.Point, text string) {
	form := escape.LaTeXWith(c.latex, text)
	at.X += face.Width(text) / 2
	c.printf(`\pgftext[base,at={%s}]{\fontsize{%.4g}{%.4g}\selectfont %s}`, pgfPoint(at), face.Font.Size, face.Font.Size, form)
}

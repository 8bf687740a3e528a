package plots

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"sync"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// dotsPerInch is higher for a figure of a given size, which is meant for print.
func (l *layout) dotsPerInch() int {
	if l.Width > 0 {
		return 300
	}
	return 200
}

// Write draws the figure in the format "png", "svg", "pdf" or "tex", which is a picture for LaTeX's pgf package.
func (f *Figure) Write(w io.Writer, format string) error {
	l, err := newLayout(f)
	if err != nil {
		return err
	}
	switch format {
	case "png":
		c := vgimg.NewWith(vgimg.UseWH(l.width, l.height), vgimg.UseDPI(l.dotsPerInch()))
		l.draw(draw.New(c))
		return writePNG(w, c.Image(), l.dotsPerInch())
	case "svg":
		return l.writeSVG(w)
	case "pdf":
		return l.writePDF(w)
	case "tex":
		return l.writePGF(w)
	}
	return fmt.Errorf("plots: no format %q: use png, svg, pdf or tex", format)
}

// writePNG states the resolution in a pHYs chunk, without which a document sets a pixel to a point.
func writePNG(w io.Writer, picture image.Image, dotsPerInch int) error {
	var b bytes.Buffer
	if err := png.Encode(&b, picture); err != nil {
		return err
	}
	const header, metres = 33, 1 // the bytes of the signature and IHDR, and the code of the unit
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(float64(dotsPerInch)/0.0254)))
	data := slices.Concat(perMetre, perMetre, []byte{metres})
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(data)))
	chunk = append(append(chunk, "pHYs"...), data...)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	_, err := w.Write(slices.Insert(b.Bytes(), header, chunk...))
	return err
}

// svgCanvas notes the width of each text.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

// writeSVG fixes each text's length, so that it keeps its place in whatever font a reader has.
func (l *layout) writeSVG(w io.Writer) error {
	c := &svgCanvas{Canvas: vgsvg.New(l.width, l.height)}
	l.draw(draw.New(c))
	var drawn, out bytes.Buffer
	_, _ = c.WriteTo(&drawn) // a buffer cannot fail
	// Arial has the same letter widths.
	const family = `style="font-family:Liberation Sans`
	for i, part := range bytes.SplitAfter(drawn.Bytes(), []byte("<text ")) {
		out.Write(bytes.Replace(part, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"), 1))
		if i < len(c.widths) {
			fmt.Fprintf(&out, `textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i].Points())
		}
	}
	_, err := out.WriteTo(w)
	return err
}

// pdfMutex guards the PDF library's shared font data.
var pdfMutex sync.Mutex

func (l *layout) writePDF(w io.Writer) (err error) {
	pdfMutex.Lock()
	defer pdfMutex.Unlock()
	defer func() {
		// The library panics if it cannot prepare a font in the temporary folder.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("plots: cannot draw a PDF: %v: check that the temporary folder is writable and not full", cause)
		}
	}()
	c := pdfCanvas{vgpdf.New(l.width, l.height)}
	l.draw(draw.New(c))
	_, err = c.WriteTo(w)
	return err
}

// pdfCanvas takes UTF-8 text, which the library's canvas reads as Windows-1252.
type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor undoes the premultiplied alpha, which the library takes for a darker colour.
func (c pdfCanvas) SetColor(colour color.Color) {
	if straight, ok := colour.(color.NRGBA); ok {
		colour = color.RGBA(straight)
	}
	c.Canvas.SetColor(colour)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if encoded, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.Canvas.FillString(face, at, encoded)
		return
	}
	// Other text is drawn as outlines.
	const em = 1024
	var buffer sfnt.Buffer
	place := func(p fixed.Point26_6) vg.Point {
		scale := face.Font.Size / (64 * em)
		return vg.Point{X: at.X + vg.Length(p.X)*scale, Y: at.Y - vg.Length(p.Y)*scale}
	}
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // 0 is the font's box for what it lacks
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		var path vg.Path
		var pen vg.Point
		for _, s := range segments {
			a, b := place(s.Args[0]), place(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
			case sfnt.SegmentOpLineTo:
				path.Line(a)
			case sfnt.SegmentOpQuadTo:
				path.CubeTo(pen.Add(a.Scale(2)).Scale(1.0/3), b.Add(a.Scale(2)).Scale(1.0/3), b)
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, place(s.Args[2]))
			}
			pen = path[len(path)-1].Pos
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(r))
	}
}

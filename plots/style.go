package plots

import (
	"hash/fnv"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Dashes and markers make so many looks in grey. The first styles have one each. The other
// looks are for the styles of StyleFor, each of which also has one of the darker colours.
const firstStyles, otherLooks = 21, 42

// StyleFor returns a style whose colour and dashes follow from a name alone. It differs in grey
// from the styles that are taken, by its marker if it must, unless six of them have its dashes.
func StyleFor(name string, taken []int) int {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(name))
	n := int(hash.Sum32() % uint32(otherLooks*len(darker)))
	look, shade := n%otherLooks, n-n%otherLooks
	isTaken := func(style int) bool {
		_, line, glyph := (&Series{Style: firstStyles + shade + look}).look()
		_, other, marker := (&Series{Style: style}).look()
		return glyph.Shape == marker.Shape && (line.Color == other.Color || slices.Equal(line.Dashes, other.Dashes))
	}
	for tries := 0; tries < otherLooks && slices.ContainsFunc(taken, isTaken); tries++ {
		look = (look + len(dashes)) % otherLooks
	}
	return firstStyles + shade + look
}

var (
	// The first six are of the Okabe–Ito palette.
	colours = []color.NRGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
		{111, 76, 155, 255}, {166, 118, 29, 255}, {0, 160, 185, 255}, {231, 41, 138, 255}, {102, 166, 30, 255}, {250, 128, 114, 255},
		{110, 110, 110, 255}, {150, 130, 225, 255}, {175, 165, 0, 255},
	}
	darker = []color.NRGBA{{51, 34, 136, 255}, {200, 0, 40, 255}, {115, 115, 0, 255}, {136, 34, 85, 255}, {0, 73, 73, 255}, {140, 70, 10, 255}, {130, 50, 220, 255}, {35, 35, 35, 255}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.3, 1.5}, {6, 1.8, 1.3, 1.8}, {9, 2.5}, {2.8, 2.8}, {5, 1.5, 1.2, 1.5, 1.2, 1.5}}
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}, draw.CrossGlyph{}, diamond{},
	}
)

type diamond struct{}

func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.2 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
}

// pen is the look that all panels of a figure share.
type pen struct {
	labelSize, legendSize, tickSize vg.Length

	marked bool // Two lines have the same dashes, so each gets a few markers.
}

func newPen(f *Figure) pen {
	p := pen{labelSize: 9, legendSize: 8.5, tickSize: 8}
	if size := vg.Length(f.FontSize); size > 0 {
		p = pen{labelSize: size, legendSize: size, tickSize: size}
	}
	styles := map[int]int{} // by dashes
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			if s.Form == Line && s.Style >= 0 && s.Label != "" {
				other, taken := styles[s.Style%len(dashes)]
				p.marked = p.marked || taken && other != s.Style
				styles[s.Style%len(dashes)] = s.Style
			}
		}
	}
	return p
}

func (p *pen) marksLine(s *Series) bool { return p.marked && s.Form == Line && s.Style >= 0 }

func (s *Series) look() (colour color.NRGBA, line draw.LineStyle, glyph draw.GlyphStyle) {
	line.Width, glyph.Radius = 1.2, 2.6
	switch style := s.Style; {
	case style >= 0:
		colour = colours[style%len(colours)]
		if n := style - firstStyles; n >= 0 {
			colour, line.Width = darker[(n%len(dashes)+n/otherLooks)%len(darker)], 1.5
			style = firstStyles + n%otherLooks
		}
		line.Dashes, glyph.Shape = dashes[style%len(dashes)], shapes[(style%len(dashes)+style/len(dashes))%len(shapes)]
	case style == Reference:
		colour, glyph.Shape = color.NRGBA{A: 255}, draw.RingGlyph{}
	case style == Background:
		colour, glyph.Shape, glyph.Radius, line.Width = color.NRGBA{190, 190, 190, 255}, draw.CircleGlyph{}, 1.2, 0.6
	default:
		colour, glyph.Shape, glyph.Radius = color.NRGBA{125, 125, 125, 255}, draw.CrossGlyph{}, 2.2
	}
	switch s.Form {
	case Guide:
		line.Width, line.Dashes = 0.6, nil
	case Line:
		glyph.Radius = 2.2
		if s.Style == Faint {
			line.Width, line.Dashes = 0.6, []vg.Length{1, 2}
		}
	case Track:
		line.Width, line.Dashes, glyph.Radius = 1.7, nil, 2.2
	default:
	}
	line.Color, glyph.Color = colour, colour
	return colour, line, glyph
}

// bandOpacity keeps a panel's bands so pale that all of them together do not hide a line.
func (p *Panel) bandOpacity() uint8 {
	const together, most, least = 90, 50, 12
	bands := 0
	for _, s := range p.Series {
		if s.Low != nil && s.Style != Background {
			bands++
		}
	}
	return uint8(max(min(together/max(bands, 1), most), least))
}

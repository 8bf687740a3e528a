package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The lists have different lengths, so that no style repeats within 42.
var (
	colours = []color.NRGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	dashes  = [][]vg.Length{nil, {5, 2}, {1.3, 1.5}, {6, 1.8, 1.3, 1.8}, {9, 2.5}, {2.8, 2.8}, {5, 1.5, 1.2, 1.5, 1.2, 1.5}}
	shapes  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{}}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), Handler: plot.DefaultTextHandler}
}

func (s *Series) look() (colour color.NRGBA, line draw.LineStyle, glyph draw.GlyphStyle) {
	line.Width, glyph.Radius = 1.2, 2.6
	switch {
	case s.Style >= 0:
		colour, line.Dashes, glyph.Shape = colours[s.Style%len(colours)], dashes[s.Style%len(dashes)], shapes[s.Style%len(shapes)]
	case s.Style == Reference:
		colour, glyph.Shape = color.NRGBA{A: 255}, draw.RingGlyph{}
	default:
		colour, glyph.Shape, glyph.Radius = color.NRGBA{125, 125, 125, 255}, draw.CrossGlyph{}, 2.2
	}
	switch s.Form {
	case Guide:
		line.Width, line.Dashes = 0.6, nil
	case Line:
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

// stretches returns the index ranges in which the panel can show the series,
// and its limits too if bounded is set.
func (s *Series) stretches(p *Panel, bounded bool) (ranges [][2]int) {
	n := min(len(s.X), len(s.Y))
	if bounded {
		n = min(n, len(s.Low), len(s.High))
	}
	for i := range n {
		switch last := len(ranges) - 1; {
		case !p.X.shows(s.X[i]) || !p.Y.shows(s.Y[i]) || bounded && !(p.Y.shows(s.Low[i]) && p.Y.shows(s.High[i])):
		case last >= 0 && ranges[last][1] == i:
			ranges[last][1]++
		default:
			ranges = append(ranges, [2]int{i, i + 1})
		}
	}
	return ranges
}

func points(x, y []float64, r [2]int) (xys plotter.XYs) {
	for i := r[0]; i < r[1]; i++ {
		xys = append(xys, plotter.XY{X: x[i], Y: y[i]})
	}
	return xys
}

// plotters returns what goes behind all series, and what goes in front.
func (s *Series) plotters(p *Panel) (behind, front []plot.Plotter) {
	colour, line, glyph := s.look()
	for _, r := range s.stretches(p, true) {
		if s.Form == MarkedLine || s.Form == Marks {
			bars := &plotter.YErrorBars{XYs: points(s.X, s.Y, r), LineStyle: draw.LineStyle{Color: colour, Width: 0.6}, CapWidth: 7}
			for i := r[0]; i < r[1]; i++ {
				bars.YErrors = append(bars.YErrors, struct{ Low, High float64 }{s.Y[i] - s.Low[i], s.High[i] - s.Y[i]})
			}
			behind = append(behind, bars)
			continue
		}
		outline := points(s.X, s.Low, r)
		for i := r[1] - 1; i >= r[0]; i-- {
			outline = append(outline, plotter.XY{X: s.X[i], Y: s.High[i]})
		}
		behind = append(behind, &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: color.NRGBA{colour.R, colour.G, colour.B, 55}})
	}
	for _, r := range s.stretches(p, false) {
		xys := points(s.X, s.Y, r)
		if s.Form != Marks {
			front = append(front, &plotter.Line{XYs: xys, LineStyle: line})
		}
		if s.Form == Track {
			xys = xys[len(xys)-1:]
		}
		if s.Form == MarkedLine || s.Form == Marks || len(xys) == 1 {
			front = append(front, &plotter.Scatter{XYs: xys, GlyphStyle: glyph})
		}
	}
	return behind, front
}

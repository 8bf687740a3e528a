package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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
func (l *layout) plotters(s *Series, p *Panel) (behind, front []plot.Plotter) {
	if s.Form == Tiles {
		return []plot.Plotter{tiles{s, l.tickSize}}, nil
	}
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
		behind = append(behind, &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: color.NRGBA{colour.R, colour.G, colour.B, p.bandOpacity()}})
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
		} else if l.marksLine(s) {
			front = append(front, &plotter.Scatter{XYs: few(xys, s.Style), GlyphStyle: glyph})
		}
	}
	return behind, front
}

// few picks some points of a line for its markers, at other places for each style.
func few(all plotter.XYs, style int) (picked plotter.XYs) {
	const markers, places = 5, 5
	stride := max(len(all)/markers, 1)
	for i := stride * (style%places + 1) / (places + 1); i < len(all); i += stride {
		picked = append(picked, all[i])
	}
	return picked
}

// tiles draws a series of the form Tiles.
type tiles struct {
	*Series
	textSize vg.Length
}

// Plot implements plot.Plotter.
func (t tiles) Plot(c draw.Canvas, p *plot.Plot) {
	colour, _, glyph := t.look()
	x, y := p.Transforms(&c)
	style := textStyle(t.textSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	for i := range min(len(t.X), len(t.Y), len(t.Shades)) {
		const half, darkest = 0.48, 0.6
		if !(math.Abs(t.X[i])+math.Abs(t.Y[i]) < 1e9) {
			continue
		}
		low, high := vg.Point{X: x(t.X[i] - half), Y: y(t.Y[i] - half)}, vg.Point{X: x(t.X[i] + half), Y: y(t.Y[i] + half)}
		blend := func(v uint8) uint8 { return uint8(255 - darkest*min(max(t.Shades[i], 0), 1)*float64(255-v)) }
		c.FillPolygon(color.NRGBA{blend(colour.R), blend(colour.G), blend(colour.B), 255}, []vg.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}})
		middle, size := low.Add(high).Scale(0.5), high.Sub(low)
		if i >= len(t.Texts) {
			glyph.Color, glyph.Radius = color.Black, min(2.6, size.X/3, size.Y/3)
			c.DrawGlyph(glyph, middle)
		} else if text := shorten(t.Texts[i]); style.Width(text) < size.X && 1.1*t.textSize < size.Y {
			c.FillText(style, middle, text)
		}
	}
}

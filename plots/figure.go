// Package plots draws print-ready figures from plain data.
//
// A figure is a grid of panels with one legend below it, where it can cover no
// data. Each style is a colour of the Okabe–Ito palette with its own dashes and
// marker, so series stay distinct in grey and to colour-blind readers.
package plots

import (
	"image/color"
	"math"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a grid of panels, filled row by row.
type Figure struct {
	Columns int // 0 means 1
	Panels  []Panel
}

// Panel is one pair of axes. An axis covers its data and every value in its Include.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Map    bool // A unit is as long on one axis as on the other.
}

// Axis describes one axis of a panel.
type Axis struct {
	Label   string
	Log     bool // values that are not positive are left out
	Include []float64
	Whole   bool     // ticks stand only at whole numbers
	Names   []string // if given, the ticks at 0, 1, 2 and so on
}

// Series is one set of points. A value that is not finite leaves a gap.
type Series struct {
	Label     string // in the legend; "" leaves it out
	Style     int    // from 0, or Reference or Faint
	Form      Form
	X, Y      []float64
	Low, High []float64 // optional: a band around a Line or a Track, otherwise error bars
}

// Styles for what is not a result: black for the truth, grey for the background.
const (
	Reference = -1
	Faint     = -2
)

// Form is how a series is drawn.
type Form int

// The forms.
const (
	Line       Form = iota
	MarkedLine      // a line with a marker at each point
	Marks           // markers alone
	Track           // a solid line with a marker at its end
	Guide           // a thin solid line
)

func (f *Figure) grid() (rows, columns int) {
	columns = max(min(f.Columns, len(f.Panels)), 1)
	return max((len(f.Panels)+columns-1)/columns, 1), columns
}

const titleMargin = 45

// panelSize keeps a figure of one or two columns at a journal's text width or less.
func (f *Figure) panelSize() (width, height vg.Length) {
	switch _, columns := f.grid(); columns {
	case 1:
		width, height = 5.2*vg.Inch, 3.1*vg.Inch
	case 2:
		width, height = 3.58*vg.Inch, 2.4*vg.Inch
	default:
		width, height = 2.6*vg.Inch, 2.05*vg.Inch
	}
	// An axis that is shorter than its label would be squeezed further to fit it.
	for _, p := range f.Panels {
		height = max(height, textStyle(9).Width(shorten(p.Y.Label))+textStyle(9).Height(wrap(p.Title, width-titleMargin))+52, vg.Length(10.5*float64(len(p.Y.Names))+52))
	}
	return width, height
}

func (f *Figure) size() (width, height vg.Length) {
	rows, columns := f.grid()
	width, height = f.panelSize()
	width *= vg.Length(columns)
	return width, height*vg.Length(rows) + newLegend(f, width).height()
}

func (f *Figure) draw(c draw.Canvas) {
	c.FillPolygon(color.White, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
	legend := newLegend(f, c.Size().X)
	legend.draw(c)
	rows, columns := f.grid()
	width, _ := f.panelSize()
	grid := make([][]*plot.Plot, rows)
	for i := range grid {
		grid[i] = make([]*plot.Plot, columns)
	}
	for i := range f.Panels {
		grid[i/columns][i%columns] = f.Panels[i].plot(width - titleMargin)
	}
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 12, PadY: 9, PadTop: 6, PadLeft: 5, PadRight: 9, PadBottom: legend.height() + 3}
	for i, row := range plot.Align(grid, tiles, c) {
		for j, tile := range row {
			if p := grid[i][j]; p != nil {
				p.Draw(tile)
			}
		}
	}
}

func (p *Panel) plot(titleWidth vg.Length) *plot.Plot {
	out := plot.New()
	out.BackgroundColor = nil
	out.Title.TextStyle.Font, out.Title.Padding = sans(9), 4
	out.Title.Text = wrap(p.Title, titleWidth)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	out.Add(grid)
	var xs, ys [][]float64
	var front []plot.Plotter
	for i := range p.Series {
		s := &p.Series[i]
		bands, marks := s.plotters(p)
		out.Add(bands...)
		front, xs, ys = append(front, marks...), append(xs, s.X), append(ys, s.Y, s.Low, s.High)
	}
	out.Add(front...)
	p.X.apply(&out.X, xs)
	p.Y.apply(&out.Y, ys)
	return out
}

// shows reports whether the axis has a place for v.
func (a *Axis) shows(v float64) bool { return math.Abs(v) <= 1e150 && (!a.Log || v >= 1e-150) }

func (a *Axis) apply(out *plot.Axis, data [][]float64) {
	out.Label.Text, out.Label.TextStyle.Font, out.Label.Padding = shorten(a.Label), sans(9), 3
	out.Tick.Label.Font, out.Tick.Length, out.Padding = sans(8), 3.5, 0
	low, high := math.Inf(1), math.Inf(-1)
	for _, values := range append(data, a.Include) {
		for _, v := range values {
			if a.shows(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if low > high {
		low, high = 1, 1
	}
	if a.Names != nil {
		var ticks plot.ConstantTicks
		for i, name := range a.Names {
			if r := []rune(shorten(name)); len(r) > 24 {
				name = string(r[:12]) + "…" + string(r[len(r)-11:])
			}
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(name)})
		}
		out.Min, out.Max, out.Tick.Marker = -0.6, float64(len(ticks))-0.4, ticks
		return
	}
	if a.Log {
		pad := max(math.Pow(high/low, 0.05), 1.1)
		out.Min, out.Max, out.Scale, out.Tick.Marker = low/pad, high*pad, plot.LogScale{}, plot.TickerFunc(logTicks)
		return
	}
	pad := 0.03 * (high - low)
	if pad <= 1e-10*math.Abs(high) || pad < 1e-150 {
		pad = max(0.1*math.Abs(high), 0.5)
	}
	out.Min, out.Max, out.Tick.Marker = low-pad, high+pad, plot.TickerFunc(linearTicks)
	if a.Whole {
		var ticks plot.ConstantTicks
		for v := math.Ceil(low); v <= high; v += max(math.Ceil((high-low)/8), math.Abs(v)*1e-9, 1) {
			ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', 0, 64)})
		}
		out.Tick.Marker = ticks
	}
}

// shorten keeps a label on one line and of a length that a figure can hold.
func shorten(s string) string {
	const most = 48
	s = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !unicode.IsSpace(r) || r == 0xfffe || r == 0xffff { // XML cannot hold these
			return unicode.ReplacementChar
		}
		return r
	}, s)
	if r := []rune(strings.Join(strings.Fields(s), " ")); len(r) > most {
		return string(r[:most/2]) + "…" + string(r[len(r)-most/2+1:])
	}
	return strings.Join(strings.Fields(s), " ")
}

// wrap breaks a title after its semicolons, or between words if it must.
func wrap(title string, width vg.Length) string {
	style, lines := textStyle(9), []string{""}
	for _, part := range strings.SplitAfter(title, "; ") {
		pieces := []string{shorten(part)}
		if style.Width(pieces[0]) > width {
			pieces = strings.Fields(pieces[0])
		}
		for _, piece := range pieces {
			if last := &lines[len(lines)-1]; *last == "" || style.Width(*last+" "+piece) <= width {
				*last = strings.TrimSpace(*last + " " + piece)
			} else {
				lines = append(lines, piece)
			}
		}
	}
	const mostLines = 4
	if len(lines) > mostLines {
		lines = append(lines[:mostLines-1], lines[mostLines-1]+"…")
	}
	return strings.Join(lines, "\n")
}

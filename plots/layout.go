package plots

import (
	"cmp"
	"errors"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

// ErrTooSmall means that a figure's text leaves no room for its data.
var ErrTooSmall = errors.New("plots: the figure is too small for its text")

// layout is a figure with its size settled, and its panels ready to draw.
type layout struct {
	*Figure
	pen
	width, height vg.Length
	rows, columns int
	legend        legend
	plots         []*plot.Plot
}

// The gaps between panels, in points.
const gapX, gapY = 10, 8

func newLayout(f *Figure) (*layout, error) {
	l := &layout{Figure: f, pen: newPen(f)}
	l.chooseWidth()
	l.legend = newLegend(l)
	l.height = cmp.Or(vg.Length(f.Height), l.panelHeight()*vg.Length(l.rows)+l.legend.height())
	for i := range f.Panels {
		l.plots = append(l.plots, l.plot(&f.Panels[i]))
	}
	return l, l.fit()
}

// chooseWidth keeps a figure of one or two columns at a journal's text width or less.
// A given width gets as many columns as it can hold.
func (l *layout) chooseWidth() {
	l.columns = max(min(l.Columns, len(l.Panels)), 1)
	if l.Width > 0 {
		narrowest := 15*l.labelSize + l.namesWidth()
		if len(l.Panels) > 0 && l.Panels[0].Map {
			narrowest *= 1.3
		}
		l.columns = max(min(l.columns, int(vg.Length(l.Width)/narrowest)), 1)
	}
	l.rows = max((len(l.Panels)+l.columns-1)/l.columns, 1)
	usual := [...]vg.Length{5.2 * vg.Inch, 3.58 * vg.Inch, 2.6 * vg.Inch}[min(l.columns, 3)-1]
	l.width = cmp.Or(vg.Length(l.Width), usual*vg.Length(l.columns))
}

// namesWidth returns that of the longest name on a vertical axis.
func (l *layout) namesWidth() (width vg.Length) {
	for _, p := range l.Panels {
		for _, name := range p.Y.Names {
			width = max(width, textStyle(l.tickSize).Width(tickName(name)))
		}
	}
	return width
}

func (l *layout) panelWidth() vg.Length { return l.width / vg.Length(l.columns) }

func (l *layout) title(p *Panel) string { return wrap(p.Title, l.labelSize, l.panelWidth()-2*gapX) }

// panelHeight gives each vertical axis the length of its label, or of half of it if the width is given.
func (l *layout) panelHeight() (height vg.Length) {
	style := textStyle(l.labelSize)
	for i := range l.Panels {
		p := &l.Panels[i]
		axis := style.Width(shorten(p.Y.Label))
		if l.Width > 0 {
			axis = min(axis, 0.65*axis+2*l.labelSize)
		}
		axis = max(axis, 0.42*l.panelWidth(), 1.35*l.tickSize*vg.Length(min(len(p.Y.Names), p.mostNames())))
		if p.Map {
			axis = max(axis, 0.62*l.panelWidth())
		}
		height = max(height, axis+style.Height(l.title(p))+5*l.labelSize+gapY)
	}
	return max(height, 5*l.labelSize)
}

// mostNames is how many names of an axis should all be shown.
func (p *Panel) mostNames() int {
	if slices.ContainsFunc(p.Series, func(s Series) bool { return s.Form == Tiles }) {
		return 12
	}
	return 1000
}

func (l *layout) plot(p *Panel) *plot.Plot {
	out := plot.New()
	out.X.Tick.Label.Handler, out.Y.Tick.Label.Handler = measurer, measurer
	out.BackgroundColor = nil
	out.Title.TextStyle.Font, out.Title.Padding, out.Title.Text = sans(l.labelSize), 4, l.title(p)
	if p.X.Names == nil {
		grid := plotter.NewGrid()
		grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
		out.Add(grid)
	}
	var xs, ys [][]float64
	var front []plot.Plotter
	for i := range p.Series {
		s := &p.Series[i]
		behind, marks := l.plotters(s, p)
		if s.Style == Background {
			behind, marks = marks, nil
		}
		out.Add(behind...)
		front, xs, ys = append(front, marks...), append(xs, s.X), append(ys, s.Y, s.Low, s.High)
	}
	out.Add(front...)
	p.X.apply(&out.X, xs, &l.pen)
	p.Y.apply(&out.Y, ys, &l.pen)
	return out
}

// tiles returns each panel's part of the canvas, cropped so that the axes of a row or a column line up.
// The library's Align may instead move a panel out of its part.
func (l *layout) tiles(c draw.Canvas) []draw.Canvas {
	grid := draw.Tiles{Rows: l.rows, Cols: l.columns, PadX: gapX, PadY: gapY, PadTop: 4, PadLeft: 3, PadRight: 6, PadBottom: l.legend.height() + 2}
	tiles, margins := make([]draw.Canvas, len(l.plots)), make([]vg.Rectangle, len(l.plots))
	for i, p := range l.plots {
		tiles[i] = grid.At(c, i%l.columns, i/l.columns)
		area := p.DataCanvas(tiles[i])
		margins[i] = vg.Rectangle{Min: area.Min.Sub(tiles[i].Min), Max: tiles[i].Max.Sub(area.Max)}
	}
	for i, own := range margins {
		widest := own
		for j, other := range margins {
			if j%l.columns == i%l.columns {
				widest.Min.X, widest.Max.X = max(widest.Min.X, other.Min.X), max(widest.Max.X, other.Max.X)
			}
			if j/l.columns == i/l.columns {
				widest.Min.Y, widest.Max.Y = max(widest.Min.Y, other.Min.Y), max(widest.Max.Y, other.Max.Y)
			}
		}
		tiles[i] = draw.Crop(tiles[i], widest.Min.X-own.Min.X, own.Max.X-widest.Max.X, widest.Min.Y-own.Min.Y, own.Max.Y-widest.Max.Y)
	}
	return tiles
}

// fit suits each axis to its length. Its ticks change the margins in turn, so that takes a few rounds.
func (l *layout) fit() (err error) {
	const rounds = 4
	var ranges [][2][2]float64
	for _, p := range l.plots {
		ranges = append(ranges, [2][2]float64{{p.X.Min, p.X.Max}, {p.Y.Min, p.Y.Max}})
	}
	for round := range rounds {
		tiles := l.tiles(draw.NewCanvas(&recorder.Canvas{}, l.width, l.height))
		err = nil
		for i := range l.Panels {
			panel, out := &l.Panels[i], l.plots[i]
			tile := tiles[i]
			area := out.DataCanvas(tile)
			size := area.Size()
			if !(min(size.X, size.Y) > 2*l.tickSize) || size.Y > l.height-l.legend.height() || !tile.Contains(area.Min) || !tile.Contains(area.Center()) {
				err, size = ErrTooSmall, vg.Point{X: 2 * l.tickSize, Y: 2 * l.tickSize}
			}
			if panel.Map {
				equalScales(out, ranges[i], size)
			}
			if round < rounds-1 {
				panel.X.fit(&out.X, size.X, false)
				panel.Y.fit(&out.Y, size.Y, true)
				continue
			}
			// The last round only takes ticks away, which cannot make an axis shorter.
			thin(&out.X, size.X, false)
			thin(&out.Y, size.Y, true)
			if shown := len(out.Y.Tick.Marker.Ticks(0, 0)); shown < len(panel.Y.Names) && len(panel.Y.Names) <= panel.mostNames() {
				err = ErrTooSmall
			}
		}
	}
	if l.Width == 0 && l.Height == 0 {
		return nil // Nobody could mend it, and the data is still drawn.
	}
	return err
}

// equalScales widens one of a map's two ranges about its middle.
func equalScales(out *plot.Plot, ranges [2][2]float64, size vg.Point) {
	x, y := ranges[0], ranges[1]
	perPoint := max((x[1]-x[0])/size.X.Points(), (y[1]-y[0])/size.Y.Points())
	halfX, halfY := perPoint*size.X.Points()/2, perPoint*size.Y.Points()/2
	out.X.Min, out.X.Max = (x[0]+x[1])/2-halfX, (x[0]+x[1])/2+halfX
	out.Y.Min, out.Y.Max = (y[0]+y[1])/2-halfY, (y[0]+y[1])/2+halfY
}

func (l *layout) draw(c draw.Canvas) {
	c.FillPolygon(color.White, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
	l.legend.draw(c)
	for i, tile := range l.tiles(c) {
		l.plots[i].Draw(tile)
	}
}

package plots

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend is each distinct labelled series of a figure, in centred rows, and below them the note.
type legend struct {
	*pen
	width vg.Length
	rows  [][]*Series
	note  []string
}

func newLegend(of *layout) legend {
	l := legend{pen: &of.pen, width: of.width}
	if of.Note != "" {
		l.note = strings.Split(wrap(of.Note, l.legendSize, l.width-2*gapX), "\n")
	}
	var seen []*Series
	for _, p := range of.Panels {
		for i := range p.Series {
			s := &p.Series[i]
			if s.Label != "" && !slices.ContainsFunc(seen, func(o *Series) bool { return o.Label == s.Label && o.Style == s.Style }) {
				seen = append(seen, s)
			}
		}
	}
	slices.SortStableFunc(seen, func(a, b *Series) int { return min(b.Style, 0) - min(a.Style, 0) }) // Results come first.
	room := vg.Length(0)
	for _, s := range seen {
		if l.entryWidth(s) > room {
			l.rows, room = append(l.rows, nil), l.width
		}
		l.rows[len(l.rows)-1] = append(l.rows[len(l.rows)-1], s)
		room -= l.entryWidth(s)
	}
	return l
}

// sample returns the width of the line or marker beside a label.
func (l *legend) sample(s *Series) vg.Length {
	if s.Form == Marks || s.Form == Tiles {
		return l.legendSize
	}
	return 3 * l.legendSize
}

func (l *legend) gap() vg.Length       { return 1.4 * l.legendSize }
func (l *legend) rowHeight() vg.Length { return 1.45 * l.legendSize }

func (l *legend) label(s *Series) string {
	return within(shorten(s.Label), l.legendSize, l.width-l.sample(s)-l.gap())
}

func (l *legend) entryWidth(s *Series) vg.Length {
	return l.sample(s) + 4 + textStyle(l.legendSize).Width(l.label(s)) + l.gap()
}

func (l *legend) height() vg.Length { return vg.Length(len(l.rows)+len(l.note))*l.rowHeight() + 3 }

func (l *legend) draw(c draw.Canvas) {
	style, y := textStyle(l.legendSize), c.Min.Y+l.height()-l.rowHeight()/2-2
	style.YAlign = draw.YCenter
	for _, row := range l.rows {
		x := c.Center().X + l.gap()/2
		for _, s := range row {
			x -= l.entryWidth(s) / 2
		}
		for _, s := range row {
			_, line, glyph := s.look()
			if s.Form != Marks && s.Form != Tiles {
				c.StrokeLine2(line, x, y, x+l.sample(s), y)
			}
			if s.Form == Marks || s.Form == MarkedLine || s.Form == Tiles || l.marksLine(s) {
				c.DrawGlyph(glyph, vg.Point{X: x + l.sample(s)/2, Y: y})
			}
			c.FillText(style, vg.Point{X: x + l.sample(s) + 4, Y: y}, l.label(s))
			x += l.entryWidth(s)
		}
		y -= l.rowHeight()
	}
	style.Color, style.XAlign = color.Gray{Y: 80}, draw.XCenter
	for i, line := range l.note {
		c.FillText(style, vg.Point{X: c.Center().X, Y: y - vg.Length(i)*l.rowHeight()}, line)
	}
}

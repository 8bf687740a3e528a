package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths in the legend, in points.
const (
	entryGap  = 14
	rowHeight = 13
)

// legend is each distinct labelled series of a figure, in centred rows.
type legend struct{ rows [][]*Series }

// sample returns the width of the line or marker beside a label.
func sample(s *Series) vg.Length {
	if s.Form == Marks {
		return 8
	}
	return 26
}

func entryWidth(s *Series) vg.Length {
	return sample(s) + 4 + textStyle(8.5).Width(shorten(s.Label)) + entryGap
}

func newLegend(f *Figure, width vg.Length) (l legend) {
	var seen []*Series
	for _, p := range f.Panels {
		for i := range p.Series {
			s := &p.Series[i]
			if s.Label != "" && !slices.ContainsFunc(seen, func(o *Series) bool { return o.Label == s.Label && o.Style == s.Style }) {
				seen = append(seen, s)
			}
		}
	}
	slices.SortStableFunc(seen, func(a, b *Series) int { return min(b.Style, 0) - min(a.Style, 0) }) // results first
	room := vg.Length(0)
	for _, s := range seen {
		if entryWidth(s) > room {
			l.rows, room = append(l.rows, nil), width
		}
		l.rows[len(l.rows)-1], room = append(l.rows[len(l.rows)-1], s), room-entryWidth(s)
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(len(l.rows)*rowHeight + 4) }

func (l legend) draw(c draw.Canvas) {
	style := textStyle(8.5)
	for i, row := range l.rows {
		x, y := c.Center().X+entryGap/2, c.Min.Y+vg.Length(len(l.rows)-i)*rowHeight-4
		for _, s := range row {
			x -= entryWidth(s) / 2
		}
		for _, s := range row {
			_, line, glyph := s.look()
			if s.Form != Marks {
				c.StrokeLine2(line, x, y, x+sample(s), y)
			}
			if s.Form == Marks || s.Form == MarkedLine {
				c.DrawGlyph(glyph, vg.Point{X: x + sample(s)/2, Y: y})
			}
			c.FillText(style, vg.Point{X: x + sample(s) + 4, Y: y - 4}, shorten(s.Label))
			x += entryWidth(s)
		}
	}
}

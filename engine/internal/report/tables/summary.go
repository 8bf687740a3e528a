package tables

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
)

// summary has the ranking measure with its parts, and the measures that have no interval.
func (r *maker) summary() *table.Table {
	t, by := r.labelled(r.Varied, "filter"), r.RankBy
	t.Name, t.Source, t.Printed = "summary", summaryCSV, true
	t.Title = results.Capital(r.Definition(by))
	if by.Parts != nil {
		t.Title += ", and of its parts"
	}
	t.Title += "." + r.Handicap()
	t.Header = append(t.Header, "runs", r.Heading(by), "95% interval")
	for _, part := range by.Parts {
		t.Header = append(t.Header, part.Label)
	}
	plain := slices.DeleteFunc(slices.Clone(r.Measures), func(m measure.Request) bool { return m.Interval })
	for _, m := range plain {
		t.Header = append(t.Header, r.Heading(m.Measure))
	}
	for cell, s := range r.Summaries {
		if r.IsRepeat(cell) {
			continue
		}
		v := s.Ranked
		row := r.cellLabels(r.Varied, cell, r.MarkedName(cell))
		row = append(row, strconv.Itoa(r.Cells[cell].Runs), table.Digits(v.Value, v.Value), limits(v.Interval, v.Value))
		for i := range by.Parts {
			row = append(row, table.Digits(results.At(v.Parts, i), v.Value))
		}
		for _, m := range plain {
			value := s.Of(m.Measure).Value
			row = append(row, table.Digits(value, value))
		}
		t.Add(row...)
		t.MarkLast(t.Labels+1, r.standing(cell, by))
	}
	t.Remarks = r.partsAbsent()
	return t
}

func (r *maker) partsAbsent() []string {
	lacksParts := func(s stats.Summary) bool { return math.IsNaN(results.At(s.Ranked.Parts, 0)) }
	if r.RankBy.Parts == nil || !slices.ContainsFunc(r.Summaries, lacksParts) {
		return nil
	}
	return []string{"Some parts are empty, as an earlier release stored those runs without them: a new folder has them all."}
}

// figure is a column of summaryCSV.
type figure struct {
	name  string
	value func(*stats.Summary) float64
}

func (s *sheets) partFigures(m *measure.Measure) (list []figure) {
	for i, part := range m.Parts {
		if !s.hasOwnColumn(part) {
			list = append(list, figure{part.Squares, func(c *stats.Summary) float64 { return results.At(c.Of(m).Parts, i) }})
		}
	}
	return list
}

// figures lists the columns up to "unsmoothed", and those that follow "offline".
// The parts of all but the first measure come last, so that no released column moves.
func (s *sheets) figures() (list, last []figure) {
	for i, m := range s.columns {
		list = append(list, figure{m.Name, func(c *stats.Summary) float64 { return c.Of(m.Measure).Value }})
		if m.Interval {
			list = append(list,
				figure{m.Name + "_low", func(c *stats.Summary) float64 { return c.Of(m.Measure).Low }},
				figure{m.Name + "_high", func(c *stats.Summary) float64 { return c.Of(m.Measure).High }})
		}
		if i == 0 {
			list = append(list, s.partFigures(m.Measure)...)
		} else {
			last = append(last, s.partFigures(m.Measure)...)
		}
	}
	return append(list,
		figure{"rank_low", func(c *stats.Summary) float64 { return cmp.Or(float64(c.Ranked.RankLow), math.NaN()) }},
		figure{"rank_high", func(c *stats.Summary) float64 { return cmp.Or(float64(c.Ranked.RankHigh), math.NaN()) }},
		figure{"unsmoothed", func(c *stats.Summary) float64 { return table.OneIf(c.Unsmoothed) }}), last
}

func (s *sheets) summarySheet() sheet {
	list, last := s.figures()
	names := []string{"runs"}
	for _, f := range slices.Concat(list, []figure{{name: "offline"}}, last) {
		names = append(names, f.name)
	}
	return sheet{summaryCSV, names, func(b, start []byte, p *results.Point, filter int) ([]byte, error) {
		row := []float64{float64(s.CellsAt(p.Index)[filter].Runs)}
		offline := figure{value: func(*stats.Summary) float64 { return table.OneIf(s.IsOffline(filter)) }}
		for _, f := range slices.Concat(list, []figure{offline}, last) {
			row = append(row, f.value(&p.Summaries[filter]))
		}
		return table.AppendRow(b, start, row...), nil
	}}
}

package tables

import (
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
)

// curve is a column of curvesCSV.
type curve struct {
	name   string
	values func(*stats.Curves) []float64
}

func meanOf(name, series string) curve {
	return curve{name, func(c *stats.Curves) []float64 { return c.Mean(series) }}
}

func partCurves(parts []measure.Part) (list []curve) {
	for _, part := range parts {
		list = append(list, curve{part.Squares, func(c *stats.Curves) []float64 { return c.Part(part.Squares) }})
	}
	return list
}

// curves lists each measure with its band. The first has its parts and the counts between the two.
func (s *sheets) curves() (list []curve) {
	for i, m := range s.columns {
		if !m.Whole {
			list = append(list, curve{m.Name, func(c *stats.Curves) []float64 { return c.Of(m.Measure).Values }})
		}
		if i == 0 {
			list = append(list, partCurves(m.Parts)...)
			list = append(list, meanOf("count_true", measure.CountTrue), meanOf("count_mean", measure.Count),
				curve{"count_std", func(c *stats.Curves) []float64 { return c.Std(measure.Count, measure.CountSquared) }})
		}
		if m.Interval && m.IsDistance() {
			list = append(list, curve{m.Name + "_low", func(c *stats.Curves) []float64 { return c.Of(m.Measure).Low }},
				curve{m.Name + "_high", func(c *stats.Curves) []float64 { return c.Of(m.Measure).High }})
		}
	}
	if s.clutter {
		list = append(list, meanOf("clutter_rate", measure.ClutterRate))
	}
	for i := 0; s.clutter && len(s.First.Sensors) > 1 && i < len(s.First.Sensors); i++ {
		list = append(list, meanOf("clutter_rate_"+s.First.Sensors[i].Name, measure.ClutterRate+measure.OfSensor(i)))
	}
	return list
}

// laterParts lists the parts of the measures after the first. They come last, as in summaryCSV.
func (s *sheets) laterParts() (list []curve) {
	for _, m := range s.columns[1:] {
		list = append(list, partCurves(slices.DeleteFunc(slices.Clone(m.Parts), s.hasOwnColumn))...)
	}
	return list
}

func (s *sheets) curvesSheet() sheet {
	list, names := s.curves(), []string{"step"}
	timeAt := -1
	if s.First.Scenario.IsUneven() {
		timeAt, list = len(list), append(list, meanOf("time", ""))
	}
	list = append(list, s.laterParts()...)
	for _, one := range list {
		names = append(names, one.name)
	}
	return sheet{curvesCSV, names, func(b, start []byte, p *results.Point, filter int) ([]byte, error) {
		columns := make([][]float64, len(list))
		for i, one := range list {
			columns[i] = one.values(p.Curves[filter])
		}
		var row []float64
		for k := range p.Curves[filter].Steps {
			row = append(row[:0], float64(k+1))
			for _, column := range columns {
				row = append(row, results.At(column, k))
			}
			if timeAt >= 0 {
				row[1+timeAt] = p.Config.Scenario.Time(k + 1)
			}
			b = table.AppendRow(b, start, row...)
		}
		return b, nil
	}}
}

package tables

import (
	"fmt"
	"strconv"

	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/stats"
)

// better names the better filter of a pair, given its point's summaries, or returns "".
func (r *maker) better(summaries []stats.Summary, p stats.Pair) string {
	switch {
	case summaries[p.A].Ranked.Beats[p.B]:
		return r.First.Filters[p.A].Name
	case summaries[p.B].Ranked.Beats[p.A]:
		return r.First.Filters[p.B].Name
	}
	return ""
}

func ranks(m *stats.Value) string {
	if m.RankLow == 0 {
		return "–"
	}
	if m.RankLow == m.RankHigh {
		return strconv.Itoa(m.RankLow)
	}
	return fmt.Sprintf("%d–%d", m.RankLow, m.RankHigh)
}

func (r *maker) verdict() *table.Table {
	t := r.labelled(r.Varied)
	t.Name, t.Source, t.Printed = "verdict", summaryCSV, len(r.First.Filters) > 2 && len(r.Cells) <= table.MostPrintedRows
	t.Header, t.Labels = append(t.Header, "rank", "filter", "verdict", r.RankBy.Label, "95% interval"), t.Labels+3
	t.Title = "Filters by " + r.Phrase(r.RankBy) + ", with the ranks that each may hold: 95% for all of them together." + r.Handicap()
	for point := 0; point < r.Points() && t.All < table.MostRows; point++ {
		for _, cell := range r.Ordered(point, r.RankBy) {
			m, standing := r.Summaries[cell].Ranked, r.Standing(cell, r.RankBy)
			words := map[table.Mark]string{table.Best: "best", table.Tied: "tied with the best"}[standing]
			if r.Filter(cell).Kind == schema.KindOracle && r.RankBy.Squares != "" {
				words = "a floor"
				if m.RankLow > 1 {
					words = "no floor: its model or linearisation fails"
				}
			}
			t.Add(append(r.labels(r.Varied, point), ranks(m), r.MarkedName(cell), words, table.Digits(m.Value, m.Value), limits(m.Interval, m.Value))...)
			t.MarkLast(t.Labels, standing)
		}
	}
	t.All = len(r.Cells)
	return t
}

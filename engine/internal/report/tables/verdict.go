package tables

import (
	"fmt"
	"strconv"

	"trajbench/engine/internal/report/table"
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

// verdicts returns the tables that rank the filters. The first so many of them lead the report.
func (r *maker) verdicts() (tables []*table.Table, leading int) {
	const mostLeadingPoints = 3
	switch {
	case r.Variants != nil:
		return []*table.Table{r.variants()}, 1
	case len(r.First.Filters) < 2:
		return nil, 0
	case r.Points() == 1:
		return []*table.Table{r.verdict()}, 1
	case r.Points() <= mostLeadingPoints:
		return []*table.Table{r.verdict(), r.wins()}, 1
	}
	wins, long := r.wins(), r.verdict()
	wins.Printed, long.Printed, long.Folded = true, false, true
	return []*table.Table{wins, long}, 1
}

func (r *maker) wins() *table.Table {
	t := &table.Table{Name: "wins", Source: summaryCSV, Header: []string{"filter", "wins", "ties", "losses"}, Labels: 1}
	t.Title = fmt.Sprintf("At how many of the %d points each filter beats every rival by %s, shares the lead, or is beaten by the best.", r.Points(), r.Brief(r.RankBy))
	for _, record := range r.Records() {
		if !r.First.Filters[record.Filter].Traits.SeesTruth {
			t.Add(r.MarkedName(record.Filter), strconv.Itoa(len(record.Wins)), strconv.Itoa(record.Ties), strconv.Itoa(r.Points()-len(record.Wins)-record.Ties))
		}
	}
	return t
}

var standingWords = map[table.Mark]string{table.Best: "best", table.Tied: "tied with the best"}

func (r *maker) variants() *table.Table {
	t := &table.Table{Name: "verdict", Source: summaryCSV, Header: []string{"rank", "filter", "verdict", r.Heading(r.RankBy), "95% interval"}, Labels: 3, Printed: true}
	t.Title = "Every variant by " + r.Phrase(r.RankBy) + ", with the ranks that each may hold: 95% for all of them together." + r.Handicap()
	order, marks := r.OrderedVariants()
	for _, i := range order {
		v := r.Variants.Values[i]
		t.Add(ranks(v), r.VariantName(r.Variants.Cells[i]), standingWords[marks[i]], table.Digits(v.Value, v.Value), limits(v.Interval, v.Value))
		t.MarkLast(t.Labels, marks[i])
	}
	return t
}

func (r *maker) verdict() *table.Table {
	t := r.labelled(r.Varied)
	t.Name, t.Source, t.Printed = "verdict", summaryCSV, len(r.First.Filters) > 2 && len(r.Cells) <= table.MostPrintedRows
	t.Header, t.Labels = append(t.Header, "rank", "filter", "verdict", r.Heading(r.RankBy), "95% interval"), t.Labels+3
	t.Title = "Filters by " + r.Phrase(r.RankBy) + ", with the ranks that each may hold: 95% for all of them together." + r.Handicap()
	for point := 0; point < r.Points() && t.All < table.MostRows; point++ {
		for _, cell := range r.Ordered(point, r.RankBy) {
			m, standing := r.Summaries[cell].Ranked, r.Standing(cell, r.RankBy)
			words := standingWords[standing]
			if r.Filter(cell).Traits.SeesTruth && r.RankBy.IsDistance() {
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

package compare

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
)

// csv has a row for each cell, and a column for each key that any experiment sweeps.
func (c *Comparison) csv() []byte {
	var keys []string
	for _, s := range c.studies {
		for _, key := range s.SweptKeys() {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	name := c.by.Name
	b := table.AppendRow(nil, table.Fields(slices.Concat([]string{"experiment", "filter"}, keys, []string{"runs", name, name + "_low", name + "_high", "rank_low", "rank_high", "offline"})...))
	for _, s := range c.scenarios {
		values := make([]string, len(keys))
		for axis, value := range s.Values(s.point) {
			values[slices.Index(keys, s.Sweep[axis].Key)] = value
		}
		for filter, f := range s.First.Filters {
			cell := s.Cell(s.point, filter)
			v := s.Summaries[cell].Of(c.by)
			b = table.AppendRow(b, table.Fields(append([]string{s.name, f.Name}, values...)...),
				float64(s.Cells[cell].Runs), v.Value, v.Low, v.High, cmp.Or(float64(v.RankLow), math.NaN()), cmp.Or(float64(v.RankHigh), math.NaN()), table.OneIf(s.IsOffline(cell)))
		}
	}
	return b
}

// entry returns a filter's figure in a scenario, and its mark.
func (c *Comparison) entry(s scenario, name string) (string, table.Mark) {
	cell := s.cell(s.point, name)
	if cell < 0 {
		return "–", ""
	}
	v := s.Summaries[cell].Of(c.by)
	return table.PlusOrMinus(v.Value, v.Margin()), s.Standing(cell, c.by)
}

// phrase names the figures by what all experiments share. The function
// gives a scenario's title, with its unit, or its average too, if those differ.
func (c *Comparison) phrase() (string, func(scenario) string) {
	first := c.studies[0]
	shared := func(words func(*study) string) bool {
		return !slices.ContainsFunc(c.studies, func(s *study) bool { return words(s) != words(first) })
	}
	switch {
	case !shared(func(s *study) string { return s.Heading(c.by) + s.Span(c.by) }):
		return c.by.Title + " under each experiment's own average", func(s scenario) string { return s.title() + ": " + s.Brief(c.by) }
	case !shared(func(s *study) string { return s.UnitOf(c.by) }):
		phrase := strings.Replace(first.Phrase(c.by), " ("+first.UnitOf(c.by)+")", "", 1)
		return phrase, func(s scenario) string { return s.WithUnit(s.title(), c.by) }
	}
	return first.Phrase(c.by), scenario.title
}

// table has filters by scenarios. If the scenarios are many, and more than the filters, they are the rows.
func (c *Comparison) table(all []standing) *table.Table {
	const mostColumns = 12
	t := &table.Table{Name: "compare", Source: csvFile, Labels: 1, Printed: true, Starred: true, Remarks: []string{method}}
	phrase, qualify := c.phrase()
	t.Title = results.Capital(phrase) + ", ± the wider side of its 95% interval."
	var titles, names, scores []string
	for _, s := range c.scenarios {
		titles = append(titles, qualify(s))
		for sentence := range strings.SplitAfterSeq(s.Handicap(), ". ") {
			if sentence = strings.TrimSpace(sentence); !strings.Contains(t.Title, sentence) {
				t.Title += " " + sentence
			}
		}
	}
	mixed := slices.ContainsFunc(c.studies, func(s *study) bool { return s.parameters(c.by) != c.studies[0].parameters(c.by) })
	for _, s := range c.studies {
		if mixed {
			t.Remarks = append(t.Remarks, "In "+s.name+", "+s.parameters(c.by)+".")
		}
		for _, name := range s.OutdatedIn(c.by) {
			t.Remarks = append(t.Remarks, "The figures of "+s.name+" lack a correction to "+name+".")
		}
	}
	for _, s := range all {
		names, scores = append(names, s.marked), append(scores, s.percent())
	}
	if len(titles) > max(mostColumns, len(all)) {
		t.Header = append([]string{"scenario"}, names...)
		t.Add(append([]string{"score (%)"}, scores...)...)
		for i, s := range c.scenarios {
			addRow(t, titles[i], len(all), func(j int) (string, table.Mark) { return c.entry(s, all[j].name) })
		}
		return t
	}
	t.Header = slices.Concat([]string{"filter"}, titles, []string{"score (%)"})
	for i, s := range all {
		addRow(t, names[i], len(titles), func(j int) (string, table.Mark) { return c.entry(c.scenarios[j], s.name) }, scores[i])
	}
	return t
}

func addRow(t *table.Table, label string, entries int, entry func(int) (string, table.Mark), last ...string) {
	row, marks := make([]string, entries), make([]table.Mark, entries)
	for i := range row {
		row[i], marks[i] = entry(i)
	}
	t.Add(slices.Concat([]string{label}, row, last)...)
	for i, mark := range marks {
		t.MarkLast(1+i, mark)
	}
}

// Package tables makes the tables and the CSV files of an experiment's results.
package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/tree"
)

// mostColumns is how many values of a key may stand side by side.
const mostColumns = 8

type maker struct{ *results.Results }

func plusOrMinus(i stats.Interval) string { return table.PlusOrMinus(i.Value, i.Margin()) }

func limits(i stats.Interval, scale float64) string { return table.Limits(i.Low, i.High, scale) }

// All returns every table. The first so many of them are the verdict.
func All(of *results.Results) (tables []*table.Table, leading int) {
	r := &maker{of}
	tables, leading = r.verdicts()
	if len(r.Effects) > 0 {
		tables = append(tables, r.effects())
	}
	if len(r.Cells) > table.MostPrintedRows && len(r.Varied) > 0 {
		tables = append(tables, r.overview())
	}
	tables = append(tables, r.summary())
	if len(r.ranked()) > 1 {
		tables = append(tables, r.byMeasures())
	}
	if m := r.RankBy; r.across() >= 0 || r.published(m.Name) != nil {
		title := results.Capital(r.Phrase(m)) + ", ± the wider side of its 95% interval."
		t := r.pivot(m.Name, title, func(s *stats.Summary) stats.Interval { return s.Ranked.Interval })
		t.Name, t.Source = m.Name+"-table", summaryCSV
		tables = append(tables, t)
	}
	if len(r.Pairs) > 0 {
		tables = append(tables, r.paired())
	}
	tables = append(tables, r.worstRuns())
	title := "Filter time for one run (ms), estimates included, ± the wider side of its 95% interval."
	if slices.ContainsFunc(r.Summaries, func(s stats.Summary) bool { return !s.Processor }) {
		title += " Some are elapsed times, which grow on a busy machine: see the column clock of " + runtimeCSV + "."
	}
	if len(r.Passes()) < len(r.Cells) {
		title += " Cells that share a pass are each charged all of it."
	}
	t := r.pivot("filter_ms", title, func(s *stats.Summary) stats.Interval { return s.FilterMS })
	t.Name, t.Source, t.Printed = "runtime", runtimeCSV, t.Printed || !r.First.SharePasses
	return append(tables, t), leading
}

// labelled starts a table with the given columns and one for each axis.
func (r *maker) labelled(axes []int, first ...string) *table.Table {
	for _, axis := range axes {
		first = append(first, r.KeyLabel(axis))
	}
	return &table.Table{Header: first, Labels: len(first)}
}

func (r *maker) labels(axes []int, point int, first ...string) []string {
	for _, axis := range axes {
		first = append(first, r.ValueLabel(axis, point))
	}
	return first
}

// cellLabels gives a cell's swept values after the first columns. It leaves out those of other filters' keys.
func (r *maker) cellLabels(axes []int, cell int, first ...string) []string {
	row := r.labels(axes, r.Cells[cell].Point, first...)
	for i, axis := range axes {
		if r.Ignores(cell, axis) {
			row[len(first)+i] = "–"
		}
	}
	return row
}

// standing marks a cell among those of its point, or among all variants if they are ranked together.
func (r *maker) standing(cell int, by *measure.Measure) table.Mark {
	if r.Variants == nil {
		return r.Standing(cell, by)
	}
	_, marks := r.OrderedVariants()
	if at := slices.Index(r.Variants.Cells, cell); at >= 0 && by == r.RankBy {
		return marks[at]
	}
	return ""
}

// summary has the first measure with its parts, and those that have no interval.
func (r *maker) summary() *table.Table {
	t, first := r.labelled(r.Varied, "filter"), r.Measures[0]
	t.Name, t.Source, t.Printed = "summary", summaryCSV, true
	t.Title = r.WithUnit("Mean over steps of the RMS "+first.Title, first.Measure) + ", and of its parts." + r.Handicap()
	t.Header = slices.Concat(t.Header, []string{"runs", first.Label, "95% interval"}, first.Parts)
	plain := slices.DeleteFunc(slices.Clone(r.Measures), func(m measure.Request) bool { return m.Interval })
	for _, m := range plain {
		t.Header = append(t.Header, m.Label)
	}
	for cell, s := range r.Summaries {
		if r.IsRepeat(cell) {
			continue
		}
		v := s.Of(first.Measure)
		row := r.cellLabels(r.Varied, cell, r.MarkedName(cell))
		row = append(row, strconv.Itoa(r.Cells[cell].Runs), table.Digits(v.Value, v.Value), limits(v.Interval, v.Value))
		for _, part := range v.Parts {
			row = append(row, table.Digits(part, v.Value))
		}
		for _, m := range plain {
			value := s.Of(m.Measure).Value
			row = append(row, table.Digits(value, value))
		}
		t.Add(row...)
		t.MarkLast(t.Labels+1, r.standing(cell, first.Measure))
	}
	return t
}

// overview stands in for a summary that is too long to read.
func (r *maker) overview() *table.Table {
	t := r.labelled(r.Varied, "filter", "cell")
	t.Name, t.Source, t.Printed, t.Header = "overview", summaryCSV, true, append(t.Header, r.RankBy.Label, "95% interval")
	t.Title = fmt.Sprintf("The best, median and worst of each filter's %d cells, by %s.", r.Points(), r.Phrase(r.RankBy))
	for filter, f := range r.First.Filters {
		cells := make([]int, r.Points())
		for point := range cells {
			cells[point] = r.Cell(point, filter)
		}
		r.Sort(cells, r.RankBy)
		for i, rank := range []string{"best", "median", "worst"} {
			cell := cells[i*(len(cells)-1)/2]
			v := r.Summaries[cell].Ranked
			t.Add(append(r.labels(r.Varied, r.Cells[cell].Point, f.Name, rank), table.Digits(v.Value, v.Value), limits(v.Interval, v.Value))...)
		}
	}
	return t
}

func (r *maker) paired() *table.Table {
	t := r.labelled(r.Varied, "A", "B")
	t.Name, t.Source, t.Printed = "paired", pairedCSV, r.AllPairs <= 6
	t.Title = r.WithUnit("Difference in "+r.RankBy.Label, r.RankBy) + " between filters on the same scans. Each interval holds alone, and the last column for all pairs together."
	t.Folded = !t.Printed
	t.Header = append(t.Header, "A − B", "95% interval", "better")
	for _, p := range r.Pairs {
		a, b, better := r.Cell(p.Point, p.A), r.Cell(p.Point, p.B), cmp.Or(r.better(r.Summaries[r.Cell(p.Point, 0):], p.Pair), "unclear")
		scale := r.Summaries[a].Ranked.Value
		t.Add(append(r.labels(r.Varied, p.Point, r.FilterName(a), r.FilterName(b)), table.Digits(p.Difference.Value, scale), limits(p.Difference, scale), better)...)
	}
	t.All = r.AllPairs
	return t
}

// across returns the axis whose values become columns, or -1.
func (r *maker) across() int {
	for _, axis := range slices.Backward(r.Varied) {
		if len(r.Sweep[axis].Values) <= mostColumns {
			return axis
		}
	}
	return -1
}

func (r *maker) published(quantity string) *schema.Published {
	if p := r.Settings.Published; p != nil && p.Quantity == quantity {
		return p
	}
	return nil
}

// printedFigure returns the published figure for a cell, or "".
func (r *maker) printedFigure(p *schema.Published, cell int) string {
	where := r.Coordinates(r.Cells[cell].Point)
	for _, row := range p.Rows {
		same := row[0] == r.FilterName(cell)
		for axis, a := range r.Sweep {
			if i := slices.Index(p.Keys, a.Key); i >= 0 {
				same = same && tree.Same(row[1+i], a.Values[where[axis]])
			}
		}
		if same {
			return tree.Format(row[len(row)-1])
		}
	}
	return ""
}

// pivot shows one quantity with a key's values side by side, and any published
// figures in a row below ours.
func (r *maker) pivot(quantity, title string, show func(*stats.Summary) stats.Interval) *table.Table {
	across, published := r.across(), r.published(quantity)
	down := r.VariedBut(across)
	t := r.labelled(down, "filter")
	t.Title = title
	if published != nil {
		t.Title += " Published figures are from " + published.Source + "."
		t.Header, t.Labels, t.Printed = append(t.Header, "source"), t.Labels+1, true
	}
	lines := r.Lines(across)
	for _, point := range lines[0] {
		if across < 0 {
			t.Header = append(t.Header, quantity)
		} else {
			t.Header = append(t.Header, r.Describe(point, across))
		}
	}
	for filter := range r.First.Filters {
		for _, points := range lines {
			first := r.Cell(points[0], filter)
			if r.IsRepeat(first) {
				continue
			}
			var ours, theirs []string
			for _, point := range points {
				ours = append(ours, plusOrMinus(show(&r.Summaries[r.Cell(point, filter)])))
				if published != nil && t.All < table.MostRows {
					theirs = append(theirs, r.printedFigure(published, r.Cell(point, filter)))
				}
			}
			labels := r.cellLabels(down, first, r.MarkedName(first))
			if published != nil {
				ours = append([]string{"this run"}, ours...)
			}
			t.Add(slices.Concat(labels, ours)...)
			for i := 0; quantity == r.RankBy.Name && i < len(points); i++ {
				t.MarkLast(t.Labels+i, r.standing(r.Cell(points[i], filter), r.RankBy))
			}
			if slices.ContainsFunc(theirs, func(s string) bool { return s != "" }) {
				t.Add(slices.Concat(labels, []string{"published"}, theirs)...)
			}
		}
	}
	return t
}

// Package tables makes the tables and the CSV files of an experiment's results.
package tables

import (
	"cmp"
	"fmt"
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
)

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
	published := r.Settings.Published.Measure()
	if r.across() >= 0 || published == r.RankBy {
		tables = append(tables, r.ofMeasure(r.RankBy))
	}
	if published != nil && published != r.RankBy {
		tables = append(tables, r.ofMeasure(published))
	}
	if len(r.Pairs) > 0 {
		tables = append(tables, r.paired())
	}
	tables = append(tables, r.worstRuns(), r.runTimes())
	return tables, leading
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

// overview stands in for a summary that is too long to read.
func (r *maker) overview() *table.Table {
	t := r.labelled(r.Varied, "filter", "cell")
	t.Name, t.Source, t.Printed, t.Header = "overview", summaryCSV, true, append(t.Header, r.Heading(r.RankBy), "95% interval")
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
	t.Title = "Difference in " + r.Brief(r.RankBy) + " between filters on the same scans. Each interval holds alone, and the last column for all pairs together."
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

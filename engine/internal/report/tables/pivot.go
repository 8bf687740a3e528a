package tables

import (
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/tree"
)

// mostColumns is how many values of a key may stand side by side.
const mostColumns = 8

// ofMeasure shows one measure across the sweep, and beside any published figures.
func (r *maker) ofMeasure(m *measure.Measure) *table.Table {
	title := results.Capital(r.Definition(m)) + ", ± the wider side of its 95% interval."
	t := r.pivot(m, title)
	t.Name, t.Source = m.Name+"-table", summaryCSV
	return t
}

func (r *maker) runTimes() *table.Table {
	title := "Filter time for one run (ms), estimates included, ± the wider side of its 95% interval."
	if slices.ContainsFunc(r.Summaries, func(s stats.Summary) bool { return !s.Processor }) {
		title += " Some are elapsed times, which grow on a busy machine: see the column clock of " + runtimeCSV + "."
	}
	if len(r.Passes()) < len(r.Cells) {
		title += " Cells that share a pass are each charged all of it."
	}
	t := r.pivot(nil, title)
	t.Name, t.Source, t.Printed = "runtime", runtimeCSV, t.Printed || !r.First.SharePasses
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

// pivot shows a measure, or with nil the run time, with a key's values side by side.
// Any published figures are in a row below ours.
func (r *maker) pivot(m *measure.Measure, title string) *table.Table {
	quantity, heading := schema.RunTime, schema.RunTime
	show := func(s *stats.Summary) stats.Interval { return s.FilterMS }
	if m != nil {
		quantity, heading = m.Name, r.Heading(m)
		show = func(s *stats.Summary) stats.Interval { return s.Of(m).Interval }
	}
	across, published := r.across(), r.published(quantity)
	down := r.VariedBut(across)
	t := r.labelled(down, "filter")
	t.Title = title
	if published != nil {
		t.Title += " Published figures are from " + published.Source + "."
		t.Header, t.Labels, t.Printed = append(t.Header, "source"), t.Labels+1, true
		if published.Note != "" {
			t.Remarks = []string{published.Note}
		}
	}
	lines := r.Lines(across)
	for _, point := range lines[0] {
		if across < 0 {
			t.Header = append(t.Header, heading)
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
			for i := 0; m != nil && i < len(points); i++ {
				t.MarkLast(t.Labels+i, r.standing(r.Cell(points[i], filter), m))
			}
			if slices.ContainsFunc(theirs, func(s string) bool { return s != "" }) {
				t.Add(slices.Concat(labels, []string{"published"}, theirs)...)
			}
		}
	}
	return t
}

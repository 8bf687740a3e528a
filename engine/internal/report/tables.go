package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// mostColumns is how many values of a key may stand side by side.
const mostColumns = 8

func (r *results) tables() (tables []*table) {
	if len(r.First.Filters) > 1 {
		tables = append(tables, r.verdict())
	}
	if len(r.Cells) > mostPrintedRows && len(r.varied) > 0 {
		tables = append(tables, r.overview())
	}
	tables = append(tables, r.summary())
	if r.across() >= 0 || r.published("tm") != nil {
		t := r.pivot("tm", "Mean RMS trajectory metric ("+r.settings.LengthUnit+"), ± the wider side of its 95% interval.", func(m *stats.Summary) string { return plusOrMinus(m.TM) })
		t.Name, t.source = "tm-table", csvNames[summaryCSV]
		tables = append(tables, t)
	}
	if len(r.pairs) > 0 {
		tables = append(tables, r.paired())
	}
	tables = append(tables, r.worstRuns())
	title := "Filter time for one run (ms), estimates included, ± the wider side of its 95% interval."
	if len(r.Passes()) < len(r.Cells) {
		title += " Cells that share a pass are each charged all of it."
	}
	t := r.pivot("filter_ms", title, func(m *stats.Summary) string { return plusOrMinus(m.FilterMS) })
	t.Name, t.source, t.printed = "runtime", csvNames[runtimeCSV], t.printed || !r.First.SharePasses
	return append(tables, t)
}

// digits writes v with the decimals that suit scale: 1234, 12.34, 1.234, 0.123.
func digits(v, scale float64) string {
	size, decimals := math.Abs(scale), 3
	switch {
	case math.IsNaN(v):
		return "–"
	case size >= 1e9 || size < 1e-5 && size > 0:
		return strconv.FormatFloat(v, 'e', 3, 64)
	case size >= 1:
		decimals = max(3-int(math.Log10(size)), 0)
	case size > 0:
		decimals = 3 - int(math.Log10(size))
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

func plusOrMinus(i stats.Interval) string {
	if !i.Known() {
		return digits(i.Value, i.Value)
	}
	return digits(i.Value, i.Value) + " ± " + digits(max(i.High-i.Value, i.Value-i.Low), i.Value)
}

func limits(i stats.Interval, scale float64) string {
	if !i.Known() {
		return "–"
	}
	return digits(i.Low, scale) + " to " + digits(i.High, scale)
}

// labelled starts a table with the given columns and one for each axis.
func (r *results) labelled(axes []int, first ...string) *table {
	for _, axis := range axes {
		first = append(first, r.keyLabel(axis))
	}
	return &table{Header: first, Labels: len(first)}
}

func (r *results) labels(axes []int, point int, first ...string) []string {
	for _, axis := range axes {
		first = append(first, r.valueLabel(axis, point))
	}
	return first
}

func (r *results) summary() *table {
	t := r.labelled(r.varied, "filter")
	t.Name, t.source, t.printed = "summary", csvNames[summaryCSV], true
	t.Title = "Mean over steps of the RMS trajectory metric (" + r.settings.LengthUnit + "), and of its parts." + r.handicap()
	t.Header = append(append(t.Header, "runs", "TM", "95% interval"), store.Parts[:]...)
	gospa := slices.ContainsFunc(r.summaries, func(m stats.Summary) bool { return !math.IsNaN(m.GOSPA) })
	if gospa {
		t.Header = append(t.Header, "GOSPA", "OSPA")
	}
	ospa2 := slices.ContainsFunc(r.summaries, func(m stats.Summary) bool { return !math.IsNaN(m.OSPA2) })
	if ospa2 {
		t.Header = append(t.Header, "OSPA(2)")
	}
	for i, m := range r.summaries {
		row := append(r.labels(r.varied, r.Cells[i].Point, r.markedName(i)), strconv.Itoa(r.Cells[i].Runs), digits(m.TM.Value, m.TM.Value), limits(m.TM, m.TM.Value))
		for _, part := range m.Parts {
			row = append(row, digits(part, m.TM.Value))
		}
		if gospa {
			row = append(row, digits(m.GOSPA, m.GOSPA), digits(m.OSPA, m.OSPA))
		}
		if ospa2 {
			row = append(row, digits(m.OSPA2, m.OSPA2))
		}
		t.add(row...)
		r.markBest(t, t.Labels+1, i)
	}
	return t
}

// overview stands in for a summary that is too long to read.
func (r *results) overview() *table {
	t := r.labelled(r.varied, "filter", "cell")
	t.Name, t.source, t.printed, t.Header = "overview", csvNames[summaryCSV], true, append(t.Header, "TM", "95% interval")
	t.Title = fmt.Sprintf("The best, median and worst of each filter's %d cells, by mean RMS trajectory metric (%s).", r.Points(), r.settings.LengthUnit)
	for filter, f := range r.First.Filters {
		cells := make([]int, r.Points())
		for point := range cells {
			cells[point] = r.cell(point, filter)
		}
		slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(r.summaries[a].TM.Value, r.summaries[b].TM.Value) })
		for i, rank := range []string{"best", "median", "worst"} {
			cell := cells[i*(len(cells)-1)/2]
			tm := r.summaries[cell].TM
			t.add(append(r.labels(r.varied, r.Cells[cell].Point, f.Name, rank), digits(tm.Value, tm.Value), limits(tm, tm.Value))...)
		}
	}
	return t
}

func (r *results) paired() *table {
	t := r.labelled(r.varied, "A", "B")
	t.Name, t.source, t.printed = "paired", csvNames[pairedCSV], r.allPairs <= 6
	t.Title = "Difference in TM (" + r.settings.LengthUnit + ") between filters on the same scans. Each interval holds alone, and the last column for all pairs together."
	t.Folded = !t.printed
	t.Header = append(t.Header, "A − B", "95% interval", "better")
	for _, p := range r.pairs {
		a, b, better := r.cell(p.point, p.A), r.cell(p.point, p.B), cmp.Or(r.better(r.summaries[r.cell(p.point, 0):], p.Pair), "unclear")
		scale := r.summaries[a].TM.Value
		t.add(append(r.labels(r.varied, p.point, r.filterName(a), r.filterName(b)), digits(p.Difference.Value, scale), limits(p.Difference, scale), better)...)
	}
	t.all = r.allPairs
	return t
}

// across returns the axis whose values become columns, or -1.
func (r *results) across() int {
	for _, axis := range slices.Backward(r.varied) {
		if len(r.Sweep[axis].Values) <= mostColumns {
			return axis
		}
	}
	return -1
}

func (r *results) published(quantity string) *experiment.Published {
	if p := r.settings.Published; p != nil && p.Quantity == quantity {
		return p
	}
	return nil
}

// printedFigure returns the published figure for a cell, or "".
func (r *results) printedFigure(p *experiment.Published, cell int) string {
	at := r.Coordinates(r.Cells[cell].Point)
	for _, row := range p.Rows {
		same := row[0] == r.filterName(cell)
		for axis, a := range r.Sweep {
			if i := slices.Index(p.Keys, a.Key); i >= 0 {
				same = same && experiment.Same(row[1+i], a.Values[at[axis]])
			}
		}
		if same {
			return experiment.Format(row[len(row)-1])
		}
	}
	return ""
}

// pivot shows one quantity with a key's values side by side, and any published
// figures in a row below ours.
func (r *results) pivot(quantity, title string, show func(*stats.Summary) string) *table {
	across, published := r.across(), r.published(quantity)
	down := r.variedBut(across)
	t := r.labelled(down, "filter")
	if t.Title = title; published != nil {
		t.Title += " Published figures are from " + published.Source + "."
		t.Header, t.Labels, t.printed = append(t.Header, "source"), t.Labels+1, true
	}
	lines := r.lines(across)
	for _, point := range lines[0] {
		if across < 0 {
			t.Header = append(t.Header, quantity)
		} else {
			t.Header = append(t.Header, r.describe(point, across))
		}
	}
	for filter := range r.First.Filters {
		for _, points := range lines {
			var ours, theirs []string
			for _, point := range points {
				if ours = append(ours, show(&r.summaries[r.cell(point, filter)])); published != nil && t.all < mostRows {
					theirs = append(theirs, r.printedFigure(published, r.cell(point, filter)))
				}
			}
			labels := r.labels(down, points[0], r.markedName(r.cell(points[0], filter)))
			if published != nil {
				ours = append([]string{"this run"}, ours...)
			}
			t.add(slices.Concat(labels, ours)...)
			for i := 0; quantity == "tm" && i < len(points); i++ {
				r.markBest(t, t.Labels+i, r.cell(points[i], filter))
			}
			if slices.ContainsFunc(theirs, func(s string) bool { return s != "" }) {
				t.add(slices.Concat(labels, []string{"published"}, theirs)...)
			}
		}
	}
	return t
}

package tables

import (
	"math"
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
)

// ranked returns the measures that have intervals and ranks.
func (r *maker) ranked() []measure.Request {
	return slices.DeleteFunc(slices.Clone(r.Measures), func(m measure.Request) bool { return !m.Interval })
}

// byMeasures has a row for each cell, and a column for each measure.
func (r *maker) byMeasures() *table.Table {
	t, measures := r.labelled(r.Varied, "filter"), r.ranked()
	t.Name, t.Source, t.Printed = "measures", summaryCSV, true
	for _, m := range measures {
		t.Header = append(t.Header, r.WithUnit(r.Heading(m.Measure), m.Measure))
	}
	for cell := range r.Summaries {
		if r.IsRepeat(cell) {
			continue
		}
		row := r.cellLabels(r.Varied, cell, r.MarkedName(cell))
		for _, m := range measures {
			row = append(row, plusOrMinus(r.Summaries[cell].Of(m.Measure).Interval))
		}
		t.Add(row...)
		for i := 0; i < len(measures) && t.All <= table.MostRows; i++ {
			t.MarkLast(t.Labels+i, r.standing(cell, measures[i].Measure))
		}
	}
	t.Title = "Each measure" + r.Span(measure.TM) + ", ± the wider side of its 95% interval."
	t.Remarks = slices.Concat(r.directions(measures), r.wholeRun(measures), r.disagreement(measures), r.absences(measures))
	return t
}

func (r *maker) directions(measures []measure.Request) (remarks []string) {
	for _, direction := range []measure.Direction{measure.Higher, measure.NearOne} {
		var labels []string
		for _, m := range measures {
			if m.Better == direction {
				labels = append(labels, m.Label)
			}
		}
		if labels != nil {
			remarks = append(remarks, [...]string{measure.Higher: "Higher", measure.NearOne: "Nearer to 1"}[direction]+" is better for "+results.List(labels)+".")
		}
	}
	return remarks
}

// wholeRun names the measures that metric.steps does not limit.
func (r *maker) wholeRun(measures []measure.Request) []string {
	var labels []string
	for _, m := range measures {
		if m.Whole && r.Span(m.Measure) != "" {
			labels = append(labels, m.Label)
		}
	}
	if labels == nil {
		return nil
	}
	return []string{"The whole run counts for " + results.List(labels) + "."}
}

// disagreement names the measures by which another filter clearly beats the winner of the ranking measure.
func (r *maker) disagreement(measures []measure.Request) []string {
	for point := range r.Points() {
		rivals := r.Rivals(point, r.RankBy)
		if len(rivals) < 2 {
			continue
		}
		winner := r.Cells[rivals[0]].Filter
		var claims []string
		for _, m := range measures {
			if others := r.Rivals(point, m.Measure); len(others) > 0 && r.Summaries[others[0]].Of(m.Measure).Beats[winner] {
				claims = append(claims, r.FilterName(others[0])+" by "+m.Label)
			}
		}
		if claims != nil {
			where := ""
			if len(r.Varied) > 0 {
				where = ", as at " + r.Describe(point, r.Varied...)
			}
			return []string{"The measures disagree about the winner" + where + ": " + r.FilterName(rivals[0]) + " is best by " + r.RankBy.Label + ", but is beaten by " + results.List(claims) + "."}
		}
	}
	return nil
}

// absences says why a figure is missing, and gives the caveats.
func (r *maker) absences(measures []measure.Request) (remarks []string) {
	for _, m := range measures {
		var lacking []string
		hasPHD := false
		for cell := range r.Summaries {
			hasPHD = hasPHD || slices.Contains([]string{"tphd", "tcphd"}, r.Filter(cell).Traits.Family())
			if name := r.FilterName(cell); math.IsNaN(r.Summaries[cell].Of(m.Measure).Value) && !slices.Contains(lacking, name) {
				lacking = append(lacking, name)
			}
		}
		if lacking != nil {
			remarks = append(remarks, results.Capital(m.Label)+" is empty for "+results.List(lacking)+", as "+m.WhyAbsent()+".")
		}
		if hasPHD && m.Caveat != "" {
			remarks = append(remarks, m.Caveat)
		}
	}
	return remarks
}

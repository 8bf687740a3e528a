package tables

import (
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/tree"
)

const effectsCSV = "effects.csv"

func (r *maker) effects() *table.Table {
	const mostPrinted = 8
	t := r.labelled(r.Varied, "filter")
	t.Name, t.Source, t.Printed = "effects", effectsCSV, r.Variants != nil && r.AllEffects <= mostPrinted
	t.Header, t.Labels, t.Folded = append(t.Header, "against", "change", "95% interval"), t.Labels+1, r.AllEffects > mostPrinted
	t.Title = "Change in " + r.Brief(r.RankBy) + " from the first value of one swept key, on the same seeds. Each interval holds alone."
	for _, e := range r.Effects {
		scale := r.Summaries[e.Cell].Ranked.Value
		t.Add(append(r.cellLabels(r.Varied, e.Cell, r.FilterName(e.Cell)), r.Describe(r.Cells[e.Baseline].Point, e.Axis), table.Digits(e.Difference.Value, scale), limits(e.Difference, scale))...)
	}
	t.All = r.AllEffects
	return t
}

func (s *sheets) appendEffects(b, start []byte, p *results.Point, filter int) ([]byte, error) {
	for _, e := range p.Effects {
		if s.Cells[e.Cell].Filter == filter {
			axis, d := s.Sweep[e.Axis], e.Difference
			b = append(append(b, start...), ',')
			b = table.AppendRow(b, table.Fields(axis.Key, tree.Format(axis.Values[0])), d.Value, d.Low, d.High)
		}
	}
	return b, nil
}

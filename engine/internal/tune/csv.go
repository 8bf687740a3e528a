package tune

import (
	"strings"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/tree"
)

// Programs find the ranking measure in columns called tm, whichever it is.
// Any other measure is therefore written twice: there, and at the end under its own name.

// otherName returns that of the ranking measure, or "" for the trajectory metric.
func (t *Tuner) otherName() string {
	if by := t.Experiment.First.Plan().RankBy; by != measure.TM {
		return by.Name
	}
	return ""
}

func (t *Tuner) outcomesCSV() []byte {
	names, other := strings.Fields("filter settings at_edge runs tm_default tm_tuned difference difference_low difference_high"), t.otherName()
	if other != "" {
		names = append(names, other+"_default", other+"_tuned")
	}
	b := table.AppendRow(nil, table.Fields(names...))
	for _, s := range t.Searches {
		var settings []string
		for _, setting := range s.Candidates[s.Best].Settings {
			settings = append(settings, setting.Key+" = "+tree.Format(setting.Value))
		}
		start := table.Fields(t.Experiment.First.Filters[s.Filter].Name, strings.Join(settings, ", "), strings.Join(s.Edges(), " "))
		row := []float64{float64(s.Runs), s.Default, s.Tuned, s.Difference.Value, s.Difference.Low, s.Difference.High}
		if other != "" {
			row = append(row, s.Default, s.Tuned)
		}
		b = table.AppendRow(b, start, row...)
	}
	return b
}

// candidatesCSV has a row for each setting of each candidate, and one for the default.
func (t *Tuner) candidatesCSV() []byte {
	names, other := strings.Fields("filter key value candidate runs tm"), t.otherName()
	if other != "" {
		names = append(names, other)
	}
	b := table.AppendRow(nil, table.Fields(names...))
	for _, s := range t.Searches {
		name := t.Experiment.First.Filters[s.Filter].Name
		for i, c := range s.Candidates {
			row := []float64{float64(i), float64(c.Runs), c.Value}
			if other != "" {
				row = append(row, c.Value)
			}
			if i == 0 {
				b = table.AppendRow(b, table.Fields(name, "", ""), row...)
			}
			for _, setting := range c.Settings {
				b = table.AppendRow(b, table.Fields(name, setting.Key, tree.Format(setting.Value)), row...)
			}
		}
	}
	return b
}

package tables

import (
	"strings"

	"trajbench/engine/internal/experiment"
)

// Names lists every table that an experiment may have, whatever its results.
func Names(e *experiment.Experiment) []string {
	names := append(strings.Fields("summary worst-runs runtime"), e.First.Plan().RankBy.Name+"-table")
	if len(e.Cells) > 1 {
		names = append(names, "verdict", "paired")
	}
	if e.Points() > 1 {
		names = append(names, "wins", "effects", "overview")
	}
	if len(e.Measures) > 1 {
		names = append(names, "measures")
	}
	if m := e.First.Report.Published.Measure(); m != nil {
		names = append(names, m.Name+"-table")
	}
	return names
}

// CSVNames is Names for the CSV files.
func CSVNames(e *experiment.Experiment) []string {
	names := []string{summaryCSV, curvesCSV, runtimeCSV, pairedCSV, runsCSV, modesCSV}
	if e.Points() > 1 {
		names = append(names, effectsCSV)
	}
	if e.First.Report.PD {
		names = append(names, pdCSV)
	}
	return names
}

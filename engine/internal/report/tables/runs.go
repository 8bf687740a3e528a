package tables

import (
	"slices"
	"strconv"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
	"trajbench/internal/escape"
)

const mostExported = 20_000_000 // rows, or about a gigabyte

// appendRuns adds the rows of a cell's runs.
func (r *maker) appendRuns(b, start []byte, from stats.Reader, c cell.Cell, cutoff float64) ([]byte, error) {
	exported := r.exported()
	err := stats.EachRun(from, c, cutoff, func(run int, tm float64) {
		if run < exported {
			b = strconv.AppendInt(append(append(b, start...), ','), int64(run), 10)
			b = append(strconv.AppendFloat(append(b, ','), tm, 'g', 7, 64), '\n')
		}
	})
	return b, err
}

// exported returns how many of each cell's runs are in runsCSV.
func (r *maker) exported() int {
	if r.TotalRuns() > mostExported {
		return mostExported / len(r.Cells)
	}
	return r.First.Runs
}

func (r *maker) worstRuns() *table.Table {
	t := r.labelled(r.Varied, "filter")
	t.Name, t.Source, t.Header = "worst-runs", runsCSV, append(t.Header, "median", "95th percentile", "worst", "second worst", "third worst")
	t.Title = "The error of single runs (" + r.Settings.LengthUnit + "): the root of the mean of d²/k over their steps."
	if r.exported() < r.First.Runs {
		t.Title += " " + runsCSV + " has the first " + strconv.Itoa(r.exported()) + " of each cell."
	}
	for _, p := range r.Singly(r.Panels) {
		cell := p.Lines[0].Cell
		sorted := slices.Sorted(slices.Values(r.Drawn[cell].Errors))
		median, left := sorted[len(sorted)/2], slices.Clone(r.Drawn[cell].Errors)
		row := append(r.labels(r.Varied, r.Cells[cell].Point, r.FilterName(cell)), table.Digits(median, median), table.Digits(sorted[len(sorted)*95/100], median), "", "", "")
		for i := range min(3, len(sorted)) {
			run := slices.Index(left, sorted[len(sorted)-1-i])
			row[len(row)-3+i], left[run] = table.Digits(left[run], median)+" (run "+strconv.Itoa(run)+")", -1
		}
		if t.Add(row...); t.Command == "" {
			words := []string{"trajbench", "view", "FOLDER", "-filter", r.FilterName(cell), "-run", "worst", "-out", "run.html"}
			for _, axis := range r.Varied {
				words = append(words, "-set", r.Sets(r.Cells[cell].Point)[axis])
			}
			t.Command = escape.Shell(words...)
		}
	}
	t.All = len(r.Cells)
	return t
}

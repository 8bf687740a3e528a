package tables

import (
	"math"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/stats"
	"trajbench/internal/escape"
)

const mostExported = 20_000_000 // rows, or about a gigabyte

// runsSheet has each run's value of every measure, to the seven digits that are stored.
func (s *sheets) runsSheet() sheet {
	names, measures := []string{"run"}, []*measure.Measure{}
	for _, m := range s.columns {
		names, measures = append(names, m.Name), append(measures, m.Measure)
	}
	exported := s.exported()
	return sheet{runsCSV, names, func(b, start []byte, p *results.Point, filter int) ([]byte, error) {
		c := s.CellsAt(p.Index)[filter]
		err := stats.EachRun(s.from, c, p.Config.Plan(), measures, func(run int, values []float64) {
			if run < exported {
				b = appendRun(append(b, start...), run, values)
			}
		})
		return b, err
	}}
}

func appendRun(b []byte, run int, values []float64) []byte {
	b = strconv.AppendInt(append(b, ','), int64(run), 10)
	for _, v := range values {
		b = append(b, ',')
		if !math.IsNaN(v) {
			b = strconv.AppendFloat(b, v, 'g', 7, 64)
		}
	}
	return append(b, '\n')
}

// exported returns how many of each cell's runs are in runsCSV.
func (r *maker) exported() int {
	if r.TotalRuns() > mostExported {
		return mostExported / len(r.Cells)
	}
	return r.First.Runs
}

// tailNames head the value that one run in twenty is worse than.
var tailNames = [...]string{
	measure.Lower: "95th percentile", measure.Higher: "5th percentile", measure.NearOne: "worst in 20",
}

func (r *maker) worstRuns() *table.Table {
	t := r.labelled(r.Varied, "filter")
	t.Name, t.Source = "worst-runs", runsCSV
	t.Header = append(t.Header, "median", tailNames[r.RankBy.Better], "worst", "second worst", "third worst")
	t.Title = "Single runs, each by its " + r.OfOneRun(r.RankBy) + "."
	if r.exported() < r.First.Runs {
		t.Title += " " + runsCSV + " has the first " + strconv.Itoa(r.exported()) + " of each cell."
	}
	for _, p := range r.Singly(r.Panels) {
		cell := p.Lines[0].Cell
		t.Add(append(r.labels(r.Varied, r.Cells[cell].Point, r.FilterName(cell)), tailOf(r.Drawn[cell].Runs)...)...)
		if t.Command == "" {
			t.Command = r.viewWorst(cell)
		}
	}
	t.All = len(r.Cells)
	return t
}

// tailOf returns the five figures of a row of worstRuns.
func tailOf(runs stats.Runs) []string {
	row, order := make([]string, 5), runs.WorstFirst()
	n := len(order)
	if n == 0 {
		return row
	}
	median := runs.Median()
	row[0], row[1] = table.Digits(median, median), table.Digits(runs.Values[order[n-1-n*95/100]], median)
	for i, run := range order[:min(n, 3)] {
		row[2+i] = table.Digits(runs.Values[run], median) + " (run " + strconv.Itoa(run) + ")"
	}
	return row
}

func (r *maker) viewWorst(cell int) string {
	words := []string{"trajbench", "view", "FOLDER", "-filter", r.FilterName(cell), "-run", "worst", "-out", "run.html"}
	for _, axis := range r.Varied {
		words = append(words, "-set", r.Sets(r.Cells[cell].Point)[axis])
	}
	return escape.Shell(words...)
}

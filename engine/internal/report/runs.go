package report

import (
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"trajbench/engine/internal/escape"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/plots"
)

const (
	runsCSV      = "runs.csv"
	mostExported = 20_000_000 // rows, or about a gigabyte
)

// writeRuns exports each run's error, and keeps those of the cells that are drawn.
func (r *results) writeRuns(ctx context.Context, f *folder.Folder, dir string) error {
	r.errors = map[int][]float64{}
	return store.WriteFile(filepath.Join(dir, runsCSV), 0o666, func(w io.Writer) error {
		names := []string{"filter"}
		for _, a := range r.Sweep {
			names = append(names, a.Key)
		}
		_, _ = w.Write(appendRow(nil, fields(append(names, "run", "tm")...))) // the writer keeps its error
		exported := r.exported()
		var row []byte
		for point := 0; point < r.Points() && ctx.Err() == nil; point++ {
			config, err := r.Config(point)
			if err != nil {
				return err
			}
			values := r.Values(point)
			for filter, cell := range r.CellsAt(point) {
				start, index := fields(append([]string{config.Filters[filter].Name}, values...)...), r.cell(point, filter)
				if err := stats.EachRun(f.Store, cell, config.Metric.C, func(run int, tm float64) {
					if r.curves[index] != nil {
						r.errors[index] = append(r.errors[index], tm)
					}
					if run < exported {
						row = append(strconv.AppendInt(append(append(row[:0], start...), ','), int64(run), 10), ',')
						_, _ = w.Write(append(strconv.AppendFloat(row, tm, 'g', 7, 64), '\n'))
					}
				}); err != nil {
					return err
				}
			}
		}
		return ctx.Err()
	})
}

// exported returns how many of each cell's runs are in runsCSV.
func (r *results) exported() int {
	if r.TotalRuns() > mostExported {
		return mostExported / len(r.Cells)
	}
	return r.First.Runs
}

func (r *results) worstRuns() *table {
	t := r.labelled(r.varied, "filter")
	t.Name, t.source, t.Header = "worst-runs", runsCSV, append(t.Header, "median", "95th percentile", "worst", "second worst", "third worst")
	t.Title = "The error of single runs (" + r.settings.LengthUnit + "): the root of the mean of d²/k over their steps."
	if r.exported() < r.First.Runs {
		t.Title += " " + runsCSV + " has the first " + strconv.Itoa(r.exported()) + " of each cell."
	}
	for _, p := range r.singly(r.panels) {
		cell := p.lines[0].cell
		sorted := slices.Sorted(slices.Values(r.errors[cell]))
		median, left := sorted[len(sorted)/2], slices.Clone(r.errors[cell])
		row := append(r.labels(r.varied, r.Cells[cell].Point, r.filterName(cell)), digits(median, median), digits(sorted[len(sorted)*95/100], median), "", "", "")
		for i := range min(3, len(sorted)) {
			run := slices.Index(left, sorted[len(sorted)-1-i])
			row[len(row)-3+i], left[run] = digits(left[run], median)+" (run "+strconv.Itoa(run)+")", -1
		}
		if t.add(row...); t.Command == "" {
			words := []string{"trajbench", "view", "FOLDER", "-filter", r.filterName(cell), "-run", "worst", "-out", "run.html"}
			for _, axis := range r.varied {
				words = append(words, "-set", r.Sets(r.Cells[cell].Point)[axis])
			}
			t.Command = escape.Shell(words...)
		}
	}
	t.all = len(r.Cells)
	return t
}

func (d *drawing) distribution() {
	out := make([]plots.Panel, len(d.panels))
	var ends []float64
	for i, p := range d.panels {
		out[i] = plots.Panel{Title: p.title, X: d.lengthAxis("Error of one run"), Y: plots.Axis{Label: "Share of runs", Log: true}}
		for _, l := range p.lines {
			sorted, s := slices.Sorted(slices.Values(d.errors[l.cell])), plots.Series{Label: l.label, Style: l.style}
			for worse := 1.0; ; worse = min(math.Ceil(worse*1.02), float64(len(sorted))) {
				s.X, s.Y = append(s.X, sorted[len(sorted)-int(worse)]), append(s.Y, worse/float64(len(sorted)))
				if int(worse) == len(sorted) {
					break
				}
			}
			out[i].Series, ends = append(out[i].Series, s), append(ends, sorted[0], sorted[len(sorted)-1])
		}
	}
	for i := range out {
		out[i].X.Include = ends
	}
	d.add("runs", "The share of runs whose error is at least so large. A long tail to the right is a filter that sometimes fails."+d.sampled(d.panels), d.columnsFor(len(out)), sameScale(out))
}

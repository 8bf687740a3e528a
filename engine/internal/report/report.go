// Package report turns a result folder's store into CSV files, tables, figures
// and one HTML page. docs/results.md describes them.
package report

import (
	"bytes"
	"context"
	"io"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// results is what tables and figures are made from.
type results struct {
	*experiment.Experiment
	settings  *experiment.Report
	varied    []int           // the axes with more than one value
	summaries []stats.Summary // by cell
	pairs     []pair          // the first mostRows of them
	allPairs  int
	curves    map[int]*stats.Curves // of the cells that are drawn
	errors    map[int][]float64     // of their runs
	panels    []panel
}

// pair is a stats.Pair at a point of the sweep.
type pair struct {
	stats.Pair
	point int
}

// Write writes every table and figure of a complete folder, and prints the main
// tables. It reports whether the folder took the files: see folder.Deliver.
func Write(ctx context.Context, f *folder.Folder, terminal io.Writer, workers int) (delivered bool, err error) {
	if err := f.CheckComplete(); err != nil {
		return false, err
	}
	var printed string
	delivered, err = f.Deliver(func(dir string) (names []string, err error) {
		names, printed, err = draw(ctx, f, dir, workers)
		return names, err
	})
	if err == nil {
		_, err = io.WriteString(terminal, printed) // last, as a closed pipe ends the process
	}
	return delivered, err
}

// draw writes the files in dir, and returns their names and the text for a terminal.
func draw(ctx context.Context, f *folder.Folder, dir string, workers int) (names []string, printed string, err error) {
	r := &results{Experiment: f.Experiment, settings: &f.Experiment.First.Report, curves: map[int]*stats.Curves{}}
	for i, a := range r.Sweep {
		if len(a.Values) > 1 {
			r.varied = append(r.varied, i)
		}
	}
	r.panels = r.layOut()
	names, err = r.writeCSV(ctx, f, dir, workers)
	if err != nil {
		return nil, "", err
	}
	if err := r.writeRuns(ctx, f, dir); err != nil {
		return nil, "", err
	}
	p := page{Manifest: f.Manifest, Config: r.First, Cells: len(r.Cells), Tables: r.tables()}
	if p.Figures, err = r.figures(); err != nil {
		return nil, "", err
	}
	if len(r.First.Filters) > 1 {
		p.Leading = 1
	}
	drawn, printed, err := p.write(ctx, dir, workers)
	return slices.Concat(names, []string{runsCSV}, drawn), printed, err
}

func drawAll(ctx context.Context, dir string, figures []*figure, workers int) (names []string, err error) {
	const mostAtOnce = 4 // a bitmap takes tens of megabytes
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(workers, mostAtOnce))
	for _, format := range []string{"png", "pdf", "svg"} {
		for _, fig := range figures {
			name := fig.Name + "." + format
			names = append(names, name)
			group.Go(func() error {
				if err := ctx.Err(); err != nil {
					return err
				}
				var b bytes.Buffer
				if err := fig.Write(&b, format); err != nil {
					return err
				}
				if format == "svg" {
					fig.svg = b.Bytes()
				}
				return store.WriteText(filepath.Join(dir, name), b.String())
			})
		}
	}
	return names, group.Wait()
}

func (r *results) cell(point, filter int) int { return point*len(r.First.Filters) + filter }

func (r *results) filterName(cell int) string { return r.First.Filters[r.Cells[cell].Filter].Name }

// markedName is a cell's filter, with a word if it is handicapped beside ours.
func (r *results) markedName(cell int) string {
	if r.summaries[cell].Unsmoothed {
		return r.filterName(cell) + " (unsmoothed)"
	}
	return r.filterName(cell)
}

// handicap explains that word, if it is used.
func (r *results) handicap() string {
	if !slices.ContainsFunc(r.summaries, func(m stats.Summary) bool { return m.Unsmoothed }) {
		return ""
	}
	return " An unsmoothed tracker never revises a state, as the built-in filters do unless L = 1."
}

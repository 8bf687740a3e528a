// Package report turns a result folder's store into CSV files, tables, figures
// and one HTML page. docs/results.md describes them.
package report

import (
	"cmp"
	"context"
	"io"
	"runtime"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/tables"
)

// Write writes every table and figure of a complete folder, and prints the main
// tables. It reports whether the folder took the files: see folder.Deliver.
func Write(ctx context.Context, f *folder.Folder, terminal io.Writer, workers int) (delivered bool, err error) {
	if err := cmp.Or(f.CheckComplete(), Check(f.Dir, f.Experiment)); err != nil {
		return false, err
	}
	var printed string
	delivered, err = f.Deliver(func(dir string) (err error) {
		printed, err = draw(ctx, f, dir, workers)
		return err
	})
	if err == nil {
		_, err = io.WriteString(terminal, printed) // last, as a closed pipe ends the process
	}
	return delivered, err
}

// draw writes the files in dir, and returns the text for a terminal.
func draw(ctx context.Context, f *folder.Folder, dir string, workers int) (printed string, err error) {
	r := results.New(f.Experiment)
	if _, err = tables.WriteCSV(ctx, r, f.Store, dir, workers); err != nil {
		return "", err
	}
	p := PageOf(f.Manifest, f.Experiment)
	p.Verdict, p.LaTeXNames, p.Warn = r.Verdict(), r.LaTeXNames(), f.Warn
	for _, name := range r.Outdated() {
		p.Verdict = append(p.Verdict, "These results lack a correction: "+name+". Run the experiment again to have it.")
	}
	p.Tables, p.LeadingTables = tables.All(r)
	p.Figures, p.LeadingFigures = figures.All(r)
	_, printed, err = p.Write(ctx, dir, workers)
	return printed, err
}

// Tables returns summary.csv and the tables in Markdown, by name, as the store gives them now.
func Tables(ctx context.Context, f *folder.Folder) (map[string]string, error) {
	r := results.New(f.Experiment)
	name, summary, err := tables.ReadSummary(ctx, r, f.Store, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, err
	}
	texts := map[string]string{name: summary}
	all, _ := tables.All(r)
	for _, t := range all {
		texts[t.Name+".md"] = t.Markdown()
	}
	return texts, nil
}

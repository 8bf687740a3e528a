// Package report turns a result folder's store into CSV files, tables, figures
// and one HTML page. docs/results.md describes them.
package report

import (
	"context"
	"io"
	"slices"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/tables"
)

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
	r := results.New(f.Experiment)
	if names, err = tables.WriteCSV(ctx, r, f.Store, dir, workers); err != nil {
		return nil, "", err
	}
	p := PageOf(f.Manifest, f.Experiment)
	p.Verdict, p.LaTeXNames = r.Verdict(), r.LaTeXNames()
	for _, name := range r.Outdated() {
		p.Verdict = append(p.Verdict, "These results lack a correction: "+name+". Run the experiment again to have it.")
	}
	p.Tables, p.LeadingTables = tables.All(r)
	p.Figures, p.LeadingFigures = figures.All(r)
	drawn, printed, err := p.Write(ctx, dir, workers)
	return slices.Concat(names, drawn), printed, err
}

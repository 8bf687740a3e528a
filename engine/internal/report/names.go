package report

import (
	"os"
	"path/filepath"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/tables"
)

// Check returns an error if an experiment's report might replace a file of the user's in a folder.
func Check(dir string, e *experiment.Experiment) error {
	return outdir.Dir{Path: dir}.Check(Names(e)...)
}

// Names returns patterns for every file that an experiment's report may have.
func Names(e *experiment.Experiment) []string {
	return append(PageNames(tables.Names(e), figures.Names(e), e.First.Report.FigureFormats()), tables.CSVNames(e)...)
}

// PageNames returns the files of a page with some tables and figures.
func PageNames(tables, figures, formats []string) []string {
	names := []string{PageFile}
	for _, name := range tables {
		names = append(names, name+".md", name+".tex")
	}
	for _, name := range figures {
		for _, format := range formats {
			names = append(names, name+"."+format)
		}
	}
	return names
}

// Folder returns that of a command which writes a page, given the name of a table that the page always has.
// The first three releases listed no files there, so theirs are known by that page.
func Folder(dir, command, table string) outdir.Dir {
	page, _ := os.ReadFile(filepath.Join(dir, PageFile))
	isOurs := strings.Contains(string(page), "· trajbench</title>") && strings.Contains(string(page), "<code>"+table+".md</code>")
	return outdir.Dir{Path: dir, Command: command, Earlier: func(string) bool { return isOurs }}
}

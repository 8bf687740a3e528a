package report

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/tables"
	"trajbench/engine/internal/schema"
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

// Folder returns that of a command which writes a page, and some other files.
//
// The first three releases kept no ledger there. Their page, which has a table of the given name, lists the rest.
func Folder(dir, command, table string, others ...string) outdir.Dir {
	out, path := outdir.Dir{Path: dir, Command: command}, filepath.Join(dir, PageFile)
	data, _ := os.ReadFile(path)
	info, err := os.Stat(path)
	page := string(data)
	if err != nil || !strings.Contains(page, "· trajbench</title>") || !strings.Contains(page, "<code>"+table+".md</code>") {
		return out
	}
	stems := map[string][]string{}
	for _, match := range listedFile.FindAllStringSubmatch(page, -1) {
		stems[match[2]] = append(stems[match[2]], match[1])
	}
	out.Earlier = append(PageNames(stems["md"], stems["png"], new(schema.Report).FigureFormats()), others...)
	out.Then = info.ModTime()
	return out
}

var listedFile = regexp.MustCompile(`<code>([\w-]+)\.(md|png)</code>`)

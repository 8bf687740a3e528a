package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/store"
)

// PageFile is the page that holds every table and figure.
const PageFile = "report.html"

//go:embed page.html
var pageText string

// Source returns the figure as an address, so that the page needs no other file.
func (f *figure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg))
}

func writePage(f *folder.Folder, dir string, tables []*table, figures []*figure) error {
	page, err := template.New("").Parse(pageText)
	if err != nil {
		return err
	}
	return store.WriteFile(filepath.Join(dir, PageFile), 0o666, func(w io.Writer) error {
		return page.Execute(w, struct {
			*folder.Manifest
			Description string
			Cells       int
			Tables      []*table
			Figures     []*figure
		}{f.Manifest, f.Experiment.First.Description, len(f.Experiment.Cells), tables, figures})
	})
}

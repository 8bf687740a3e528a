package report

import (
	"context"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"trajbench/engine/internal/experiment"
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

// page is tables and figures, with what they are of.
type page struct {
	Manifest *folder.Manifest
	Config   *experiment.Config
	Cells    int
	Tables   []*table
	Figures  []*figure
	Leading  int // so many of each come first, as the verdict
}

// write writes each table and figure and the page, and returns their names and the text for a terminal.
func (p *page) write(ctx context.Context, dir string, workers int) (names []string, printed string, err error) {
	if names, err = drawAll(ctx, dir, p.Figures, workers); err != nil {
		return nil, "", err
	}
	// On a terminal the verdict comes last, where it is read.
	for _, t := range slices.Concat(p.Tables[p.Leading:], p.Tables[:p.Leading]) {
		if t.printed {
			printed += t.text()
		}
		for _, form := range [][2]string{{".md", t.markdown()}, {".tex", t.latex()}} {
			names = append(names, t.Name+form[0])
			if err := store.WriteText(filepath.Join(dir, t.Name+form[0]), form[1]); err != nil {
				return nil, "", err
			}
		}
	}
	layout, err := template.New("").Parse(pageText)
	if err != nil {
		return nil, "", err
	}
	return append(names, PageFile), printed, store.WriteFile(filepath.Join(dir, PageFile), 0o666, func(w io.Writer) error { return layout.Execute(w, p) })
}

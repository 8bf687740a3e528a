package report

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
)

// PageFile is the page that holds every table and figure.
const PageFile = "report.html"

//go:embed page.html
var pageText string

// figure is one that has been drawn.
type figure struct {
	*figures.Figure
	Formats []string
	svg     []byte
}

// Source returns the figure as an address, so that the page needs no other file.
func (f *figure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg))
}

// Source is an experiment whose results a page shows.
type Source struct {
	*folder.Manifest
	Precision float64
	Cells     int
}

// PageOf returns an empty page about one experiment.
func PageOf(m *folder.Manifest, e *experiment.Experiment) *Page {
	return &Page{
		Name: m.Name, Description: e.First.Description, Formats: e.First.Report.FigureFormats(),
		Sources: []Source{{m, e.First.Precision, len(e.Cells)}},
	}
}

// Page is tables and figures, with what they are of.
type Page struct {
	Name, Description string
	Sources           []Source
	Verdict           []string // sentences
	LaTeXNames        map[string]string
	Tables            []*table.Table
	Figures           []*figures.Figure
	Formats           []string // of the figures' files

	// Warn, if not nil, is told of text that LaTeX cannot set.
	Warn func(format string, args ...any)

	// So many of each come first, as the verdict.
	LeadingTables, LeadingFigures int
}

// Write writes each table and figure and the page, and returns their names and the text for a terminal.
func (p *Page) Write(ctx context.Context, dir string, workers int) (names []string, printed string, err error) {
	var drawn []*figure
	for _, f := range p.Figures {
		drawn = append(drawn, &figure{Figure: f, Formats: p.Formats})
	}
	if names, err = drawAll(ctx, dir, drawn, p.Formats, workers); err != nil {
		return nil, "", err
	}
	unset := ""
	// On a terminal the verdict comes last, where it is read.
	for _, t := range slices.Concat(p.Tables[p.LeadingTables:], p.Tables[:p.LeadingTables]) {
		if t.Printed {
			printed += t.Text()
		}
		latex := t.LaTeX(p.Name, p.LaTeXNames)
		unset += escape.Unset(latex)
		for _, form := range [][2]string{{".md", t.Markdown()}, {".tex", latex}} {
			names = append(names, t.Name+form[0])
			if err := store.WriteText(filepath.Join(dir, t.Name+form[0]), form[1]); err != nil {
				return nil, "", err
			}
		}
	}
	if unset != "" && p.Warn != nil {
		p.Warn("%s", UnsetWarning(unset))
	}
	for _, sentence := range p.Verdict {
		printed += escape.Terminal(sentence) + "\n"
	}
	layout, err := template.New("").Parse(pageText)
	if err != nil {
		return nil, "", err
	}
	shown := struct {
		*Page
		Drawn []*figure
	}{p, drawn}
	return append(names, PageFile), printed, store.WriteFile(filepath.Join(dir, PageFile), 0o666, func(w io.Writer) error { return layout.Execute(w, shown) })
}

// UnsetWarning is that for characters which LaTeX cannot set.
func UnsetWarning(characters string) string {
	each := escape.Unset(escape.LaTeX(characters))
	return fmt.Sprintf("LaTeX cannot set the characters %q, so .tex files have code points such as %s instead: "+
		"if they are in a filter's name, give its entry a latex key, such as latex = 'Proposed'",
		each, escape.LaTeX(string([]rune(each)[:1])))
}

// drawAll writes each figure's files, and keeps its SVG for the page whether or not that is among the formats.
func drawAll(ctx context.Context, dir string, list []*figure, formats []string, workers int) (names []string, err error) {
	const mostAtOnce = 4 // a bitmap takes tens of megabytes
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(workers, mostAtOnce))
	needed := formats
	if !slices.Contains(formats, "svg") {
		needed = append(slices.Clone(formats), "svg")
	}
	for _, format := range needed {
		isFile := slices.Contains(formats, format)
		for _, fig := range list {
			name := fig.Name + "." + format
			if isFile {
				names = append(names, name)
			}
			group.Go(func() error {
				data, err := fig.draw(ctx, format)
				if err != nil || !isFile {
					return err
				}
				return store.WriteText(filepath.Join(dir, name), string(data))
			})
		}
	}
	return names, group.Wait()
}

func (f *figure) draw(ctx context.Context, format string) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err := f.Write(&b, format)
	if format == "svg" {
		f.svg = b.Bytes()
	}
	return b.Bytes(), err
}

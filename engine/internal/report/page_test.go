package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/report/figures"
	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/engine/internal/report/table"
)

func TestThePageBeginsWithTheVerdictAndTheTerminalEndsWithIt(t *testing.T) {
	f := rt.Folder(t, nil, "description = 'x < y'", "seed = 7")
	p := PageOf(f.Manifest, f.Experiment)
	for _, name := range []string{"lead", "main", "quiet"} {
		one := &table.Table{Name: name, Title: "Of " + name, Header: []string{"n"}, Printed: name != "quiet"}
		one.Add("1")
		one.MarkLast(0, table.Best)
		p.Tables = append(p.Tables, one)
	}
	p.LeadingTables, p.Verdict = 1, []string{"A & B win."}
	names, printed, err := p.Write(t.Context(), f.Dir, 1)
	rt.Check(t, err)
	rt.Prints(t, names, "[main.md main.tex quiet.md quiet.tex lead.md lead.tex report.html]")
	rt.Prints(t, printed, "Of main\n  n\n  1\n\nOf lead\n  n\n  1\n\nA & B win.\n")

	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(f.Dir, name))
		rt.Check(t, err)
		return string(text)
	}
	rt.Contains(t, read("quiet.md"), "Of quiet\n")
	rt.Contains(t, read("quiet.tex"), "{tab:tiny-quiet}")
	verdict, rest, _ := strings.Cut(read(PageFile), `id="tables"`)
	rt.Contains(t, verdict, "x &lt; y", "Cells: 1. Runs: 2. Seed: 7.", "A &amp; B win.", "Of lead", `class="best">1<`)
	rt.Contains(t, rest, "Of main", "Of quiet", "trajbench -exp tiny.toml")
}

func TestAFigureIsEmbeddedInThePage(t *testing.T) {
	rt.Prints(t, (&figure{svg: []byte("Man")}).Source(), "data:image/svg+xml;base64,TWFu")
}

func TestOnlyTheChosenFormatsAreFilesAndAnInterruptionStopsThem(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	list := []*figure{{Figure: &figures.Figure{Name: "tm"}}}
	names, err := drawAll(ctx, t.TempDir(), list, []string{"png", "pdf"}, 1)
	rt.Lines(t, names, "tm.png", "tm.pdf")
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnIncompleteFolderHasNoReport(t *testing.T) {
	delivered, err := Write(t.Context(), rt.Folder(t, nil), io.Discard, 1)
	rt.Contains(t, fmt.Sprint(err), "2 runs are missing")
	rt.Prints(t, delivered, "false")
}

func TestANameThatLaTeXCannotSetGetsOneWarning(t *testing.T) {
	one := &table.Table{Name: "one", Title: "Ф wins.", Header: []string{"filter"}}
	one.Add("Ф")
	var warnings []string
	p := Page{Tables: []*table.Table{one, one}}
	p.Warn = func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	for _, p.LaTeXNames = range []map[string]string{nil, {"Ф": "F"}} {
		_, _, err := p.Write(t.Context(), t.TempDir(), 1)
		rt.Check(t, err)
		rt.Prints(t, len(warnings), "1")
	}
	rt.Contains(t, warnings[0], `"Ф"`, "(U+0424)", "latex key")
}

package cli_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// defaultFormats leaves report.formats at its default.
const defaultFormats = `
extends = "scenario1"
runs = 2
scenario.steps = 5
report.snapshots = []
filter = [{ name = "A", kind = "gm-tphd" }]
`

// figureFiles returns the names of a folder's figures, by format.
func figureFiles(dir string) map[string][]string {
	names := map[string][]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		extension := filepath.Ext(entry.Name())
		if slices.Contains([]string{".png", ".svg", ".pdf"}, extension) {
			names[extension[1:]] = append(names[extension[1:]], strings.TrimSuffix(entry.Name(), extension))
		}
	}
	return names
}

// hasFigures checks that the page has each figure, and that the folder has it in just the given formats.
func hasFigures(t *testing.T, dir string, figures []string, formats ...string) {
	t.Helper()
	want := map[string][]string{}
	for _, format := range formats {
		want[format] = figures
	}
	if got := figureFiles(dir); !maps.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the figure files are %v, want %v", got, want)
	}
	// In base64, an SVG file starts with these letters.
	const picture = `src="data:image/svg&#43;xml;base64,PD94bWw`
	if got := strings.Count(read(dir, "report.html"), picture); got != len(figures) {
		t.Errorf("with the formats %v the page has %d figures, want %d", formats, got, len(figures))
	}
}

func TestReportFormatsChooseTheFigureFiles(t *testing.T) {
	t.Parallel()
	exp, dir := write(t, t.TempDir(), "e.toml", defaultFormats), t.TempDir()
	succeed(t, "-exp", exp, "-out", dir)
	figures, summary := figureFiles(dir)["svg"], read(dir, "summary.csv")
	if !slices.Contains(figures, "tm") {
		t.Fatalf("the figures are %v", figures)
	}
	hasFigures(t, dir, figures, "png", "svg", "pdf")
	for format, start := range map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF"} {
		if !strings.HasPrefix(read(dir, "tm."+format), start) {
			t.Errorf("tm.%s is not of its format", format)
		}
	}

	for _, narrower := range []struct {
		value   string
		formats []string
	}{{"['svg']", []string{"svg"}}, {"[]", nil}} {
		set := "report.formats=" + narrower.value
		_, stderr := expect(t, 0, "-exp", exp, "-out", dir, "-set", set)
		contains(t, stderr, "all 2 runs are already stored")
		hasFigures(t, dir, figures, narrower.formats...)
		if read(dir, "summary.csv") != summary {
			t.Errorf("%s changes the table", set)
		}

		_, fresh := summarise(t, exp, set)
		hasFigures(t, fresh, figures, narrower.formats...)
	}
	succeed(t, "report", dir)
	hasFigures(t, dir, figures)
}

func TestAnUnknownFigureFormatIsRefused(t *testing.T) {
	exp, dir := write(t, t.TempDir(), "e.toml", defaultFormats), filepath.Join(t.TempDir(), "out")
	_, stderr := expect(t, 2, "-exp", exp, "-out", dir, "-set", "report.formats=['svg','gif']")
	contains(t, stderr, "report.formats", `is "gif"`)
	if _, err := os.Stat(dir); err == nil {
		t.Error("it made the folder")
	}
}

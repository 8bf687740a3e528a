package cli

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const awkward = `
name = "../<i>{{x}}"
extends = "scenario2"
runs = 5
scenario.steps = 25
report.snapshots = [20]
filter = [
  { name = "<b>_50%&", kind = "bg-u-tphd" },
  { name = "=1+1", kind = "u-tcphd" },
  { name = "../x", kind = "gm-tphd" },
  { name = "ΔŁčő\uFFFE", kind = "gm-tphd" },
  { name = '[\input{x}$^#~"é漢', kind = "oracle" },
]
sweep."tracking.L" = [1, 2, 5]
`

func TestNamesStayText(t *testing.T) {
	root := t.TempDir()
	t.Chdir(root)
	succeed(t, "-exp", write(t, t.TempDir(), "awkward.toml", awkward))
	made := must(filepath.Glob("*/*/report.html"))
	if len(made) != 1 || len(must(os.ReadDir("."))) != 1 {
		t.Fatalf("the report is at %v, or something lies outside results", made)
	}
	dir := filepath.Join(root, filepath.Dir(made[0]))
	contains(t, read(dir, "summary.csv"), "\n<b>_50%&,", "\n'=1+1,", "\n../x,")
	contains(t, read(dir, "summary.md"), `&lt;b&gt;\_50%&amp;`)

	t.Run("svg", func(t *testing.T) {
		for _, path := range must(filepath.Glob(filepath.Join(dir, "*.svg"))) {
			for d := xml.NewDecoder(strings.NewReader(read(path))); ; {
				token, err := d.Token()
				if errors.Is(err, io.EOF) {
					break
				}
				if tag, _ := token.(xml.StartElement); err != nil || tag.Name.Local == "b" {
					t.Fatalf("%s: %v at %v", path, err, token)
				}
			}
		}
		contains(t, read(dir, "tm-vs-tracking.L.svg"), "&lt;b&gt;_50%&amp;")
	})
	t.Run("latex", func(t *testing.T) {
		need(t, "pdflatex")
		document := `\documentclass{article}\usepackage{booktabs}\begin{document}`
		for _, path := range must(filepath.Glob(filepath.Join(dir, "*.tex"))) {
			document += read(path)
		}
		contains(t, document, `$\mathrm{\Delta}$\L{}\v{c}\H{o}`, `\toprule`, `\_50\%\&`)
		scratch := t.TempDir()
		cmd := exec.Command("pdflatex", "-halt-on-error", "-no-shell-escape", "-output-directory", scratch, write(t, scratch, "all.tex", document+`\end{document}`))
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, out)
		}
	})
	t.Run("browser", func(t *testing.T) {
		// A copy on its own shows that the page needs no other file.
		const probe = `<script>onload = () => { document.body.textContent = JSON.stringify({
			tags: document.querySelectorAll("b, i").length,
			drawn: document.images.length > 3 && [...document.images].every(i => i.naturalWidth > 0 && i.src.startsWith("data:")),
			named: document.body.innerText.includes("<b>_50%&"), repeats: document.body.innerText.includes("trajbench -exp")}) }</script>`
		contains(t, browse(t, write(t, t.TempDir(), "report.html", read(dir, "report.html")+probe)), `{"tags":0,"drawn":true,"named":true,"repeats":true}`)
	})
}

// browse returns a page's content once Chromium has loaded it.
func browse(t *testing.T, path string) string {
	t.Helper()
	need(t, "chromium")
	profile := must(os.MkdirTemp("", "chromium")) //nolint:usetesting // its helpers may still be writing when it exits
	defer func() { _ = os.RemoveAll(profile) }()
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it will not start as root otherwise
	}
	out, err := exec.Command("chromium", append(args, "--user-data-dir="+profile, "file://"+path)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func TestSweptOptionsKeepTheirOwnFigures(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	work := copyOf(t, release1)
	exp := write(t, work, "swept.toml", read(work, "external.toml")+"[sweep]\n'filter[1].options.a b' = [1, 2]\n'filter[1].options.a_b' = [1, 2]\n\"filter[1].options.\\u001b[2J\" = ['\u009b', 'b']")
	stdout, stderr := expect(t, 0, "-exp", exp, "-runs", "1", "-out", filepath.Join(work, "out"))
	if figures := must(filepath.Glob(filepath.Join(work, "out", "tm-vs-*.svg"))); len(figures) != 2 || strings.ContainsAny(stdout+stderr, "\x1b\u009b") {
		t.Errorf("the figures are %v, and it printed %q", figures, stdout+stderr)
	}
}

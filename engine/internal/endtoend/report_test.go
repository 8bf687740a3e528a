package endtoend

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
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
	t.Parallel()
	root := t.TempDir()
	run := program("-exp", write(t, t.TempDir(), "awkward.toml", awkward))
	run.Dir = root
	output(t, run)
	made := must(filepath.Glob(filepath.Join(root, "*/*/report.html")))
	if len(made) != 1 || len(must(os.ReadDir(root))) != 1 {
		t.Fatalf("the report is at %v, or something lies outside results", made)
	}
	dir := filepath.Dir(made[0])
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
	stdout, stderr := expect(t, 0, "-exp", exp, "-runs", "1", "-out", filepath.Join(work, "out"), "-set", clitest.OnlySVG)
	if figures := must(filepath.Glob(filepath.Join(work, "out", "tm-vs-*.svg"))); len(figures) != 2 || strings.ContainsAny(stdout+stderr, "\x1b\u009b") {
		t.Errorf("the figures are %v, and it printed %q", figures, stdout+stderr)
	}
}

func TestAUsersTrackerStandsOutAmongManyInOnePanel(t *testing.T) {
	need(t, "python3")
	t.Parallel()
	_, dir := summarise(t, "meeting", "runs=2", clitest.OnlySVG, `add_filter={ name = "mine", kind = "external", command = ["python3", "../../../docs/examples/python/tracker.py"] }`)
	svg := read(dir, "tm.svg")
	contains(t, svg, ">mine<", ">TPMBM<", ">JIPDA<", ">other filters<")
	if strings.Count(svg, ">Time (s)<") != 1 || strings.Count(svg, "fill-opacity") != 5 {
		t.Error("there is not one panel with five bands")
	}
	succeed(t, "check", "meeting", "-resolved", "-set", clitest.AwkwardFilters) // The inherited report.focus names filters that are gone.
}

func TestTablesAndFiguresFitAColumnOfIEEEtran(t *testing.T) {
	need(t, "pdflatex")
	t.Parallel()
	_, dir := summarise(t, "scenario1", "runs=4", "scenario.steps=20", clitest.AwkwardFilters, "metric.measures=['all']", "sweep.detection.pd=[0.7, 0.9]")
	succeed(t, "compare", dir, "-out", dir+"/c")
	succeed(t, "plot", dir, "-width", "3.48in", "-out", dir+"/figure.tex")
	body := ""
	for _, path := range append(must(filepath.Glob(dir+"/*.tex")), dir+"/c/compare.tex") {
		body += `\noindent\input{` + path + "}\\clearpage\n"
	}
	write(t, dir, "paper.ltx", `\documentclass{IEEEtran}\usepackage{booktabs,graphicx,pgf}\begin{document}\ref{tab:comparison-compare}`+body+`\end{document}`)
	cmd := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.ltx")
	cmd.Dir = dir
	if log := output(t, cmd); strings.Contains(log, `Overfull \hbox`) {
		t.Error(log)
	}
	contains(t, read(dir, "c/compare.tex"), `\begin{table}`, `\label{tab:comparison-compare}`, `$\delta$-GLMB`, `a\_b \& c`)
	contains(t, read(dir, "figure.tex"), `$\delta$-GLMB`, `a\_b \& c`)
}

package endtoend

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"time"

	"trajbench/engine/internal/clitest"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// page is a file that is open in Chromium.
type page struct {
	t   *testing.T
	ctx context.Context //nolint:containedctx // it is the browser's handle
}

func open(t *testing.T, path string) page {
	t.Helper()
	need(t, "chromium")
	ctx, stop := context.WithTimeout(context.Background(), time.Minute) // it outlives the test, to close the browser
	ctx, quit := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.WindowSize(1200, 800),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))...)
	ctx, _ = chromedp.NewContext(ctx)
	t.Cleanup(func() { quit(); stop() })
	p := page{t, ctx}
	p.do(chromedp.Navigate("file://" + path))
	return p
}

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

func (p page) text(script string) string {
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")")))
}

// A target is never detected from step 11 to 20, and is then found again as a new track.
const lost = `
name = "</script><b>"
runs = 3
target = [{ state = [0, 900, 5, 0], pd = [{ from = 1, pd = 1 }, { from = 11, pd = 0 }, { from = 21, pd = 1 }] }, { state = [500, 500, 0, 5], pd = 1 }]
birth = [{ weight = 0.5, broad = true, speed_std = 5 }]
filter = [{ name = "<i>A", kind = "tpmb" }, { name = "O", kind = "oracle" }]
scenario = { steps = 30 }
report = { snapshots = [30], formats = ["svg"] }
clutter = { rate = 0.01 }
motion = { accel_variance = 0.0001 }
sweep = { "tracking.L" = [1, 5] }
`

func TestViewInABrowser(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	out, html := filepath.Join(dir, "out"), filepath.Join(dir, "run.html")
	succeed(t, "-exp", write(t, dir, "e.toml", lost), "-out", out)
	var worst record
	for _, row := range parseCSV(read(out, "runs.csv")) {
		if row["filter"] == "<i>A" && row["tracking.L"] == "5" && (worst == nil || row.Number("tm") > worst.Number("tm")) {
			worst = row
		}
	}
	_, stderr := expect(t, 0, "view", out, "-filter", "<i>A", "-filter", "O", "-run", "worst", "-set", "tracking.L=5", "-out", html)
	contains(t, stderr, fmt.Sprintf("scores %.4g in run %s", worst.Number("tm"), worst["run"]))
	for flag, want := range map[string]string{"-run=3": "from 0 to 2", "-set=tracking.L=2": "lacks that value", "-set=seed=1": "not swept", "-out=a.csv": ".html"} {
		_, stderr := expect(t, 2, "view", out, "-filter", "O", "-out", html, flag)
		contains(t, stderr, want)
	}

	p := open(t, html)
	const shown, picture = "document.body.innerText", `document.querySelector("canvas").toDataURL()`
	contains(t, p.text(shown), "</script><b>, run", "<i>A", "step 1 of 30")
	p.do(chromedp.KeyEvent(kb.ArrowRight), chromedp.Click("button#forward"), chromedp.Click("button#forward"), chromedp.Click("button#fault"))
	contains(t, p.text(shown), "step 12 of 30", "missed 7.07 (12 states) · false 0 · switch 0 · tracks 2", "missed 0")
	p.do(chromedp.KeyEvent(kb.End))
	contains(t, p.text(shown), "(20 states) · false 0 · switch 0 · tracks 2, 3")
	before := p.text(picture)
	if p.do(chromedp.Click("button#zoom-in")); p.text(picture) == before {
		t.Error("zooming changes nothing")
	}
	if p.do(chromedp.Click("button#fit")); p.text(picture) != before {
		t.Error("Fit does not restore the picture")
	}
	p.do(chromedp.Click("canvas#curve"))
	contains(t, p.text(shown), "step 15 of 30")
	p.do(chromedp.Click("button#play"))
	must(chromedp.Run(p.ctx, chromedp.Poll[bool](`$("clock").value == "step 30 of 30" && $("play").textContent == "Play"`)))
	// The pieces of a trajectory join up into the whole of it.
	contains(t, p.text(`run.filters[1].steps[29].paths.map((_, i) => { let n = 0; walkBack(run.filters[1], 30, i, -Infinity, () => { n++ }); return n })`), "30,30")

	// In a wide font, no text of a legend runs into the next.
	p.do(chromedp.Navigate("file://" + write(t, dir, "wide.html", "<style>text { font-family: monospace !important }</style>"+read(out, "trajectories.svg"))))
	contains(t, p.text(`[...document.querySelectorAll("text")].slice(0, 2).map(e => e.getBoundingClientRect()).reduce((a, b) => a.right < b.left && b.right < innerWidth)`), "true")
}

func TestViewOfALargeRunGrowsWithItsStates(t *testing.T) {
	clitest.FullSize(t)
	_, dir := summarise(t, "population", "runs=1", "scenario.steps=1000", "filter=[{name='A',kind='gnn'}]", "report={focus=[],snapshots=[]}")
	html := filepath.Join(dir, "run.html")
	succeed(t, "view", dir, "-out", html)
	if size := must(os.Stat(html)).Size(); size > 15e6 {
		t.Errorf("the page has %d bytes", size)
	}
	p := open(t, html)
	p.do(chromedp.KeyEvent(kb.End))
	contains(t, p.text("document.body.innerText"), "step 1000 of 1000")
	t.Log(p.text(`(() => { const t = performance.now(); for (let k = 0; k < 10; k++) show(990 + k); return (performance.now() - t) / 10 })()`), "ms a frame")
}

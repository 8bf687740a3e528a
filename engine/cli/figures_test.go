package cli_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
)

// textBox is where a text of an SVG lies, in points.
type textBox struct {
	text           string
	x0, y0, x1, y1 float64
}

var fontSize = regexp.MustCompile(`font-size:([\d.]+)px`)

// textBoxes returns a figure's texts, and its width and height.
func textBoxes(svg string) (boxes []textBox, width, height float64) {
	var turned []bool
	for d := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return boxes, width, height
		}
		if _, ends := must(token, err).(xml.EndElement); ends {
			turned = turned[:len(turned)-1]
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		attributes := map[string]string{}
		for _, a := range start.Attr {
			attributes[a.Name.Local] = a.Value
		}
		value := func(name string) float64 {
			return must(strconv.ParseFloat(strings.TrimSuffix(attributes[name], "pt"), 64))
		}
		turned = append(turned, strings.Contains(attributes["transform"], "rotate") || len(turned) > 0 && turned[len(turned)-1])
		switch start.Name.Local {
		case "svg":
			width, height = value("width"), value("height")
		case "text":
			size, x, y := must(strconv.ParseFloat(fontSize.FindStringSubmatch(attributes["style"])[1], 64)), value("x"), -value("y")
			b := textBox{string(must(d.Token()).(xml.CharData)), x, y - 0.2*size, x + value("textLength"), y + 0.75*size}
			if turned[len(turned)-1] {
				b = textBox{b.text, -b.y1, b.x0, -b.y0, b.x1}
			}
			boxes = append(boxes, b)
		}
	}
}

func noTextOverlaps(t *testing.T, path, svg string) {
	t.Helper()
	boxes, width, height := textBoxes(svg)
	for i, a := range boxes {
		if a.x0 < -0.5 || a.y0 < -0.5 || a.x1 > width+0.5 || a.y1 > height+0.5 {
			t.Errorf("%s: %q is cut off", path, a.text)
		}
		for _, b := range boxes[:i] {
			if a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1 {
				t.Errorf("%s: %q overprints %q", path, a.text, b.text)
			}
		}
	}
}

func TestNoLabelOverprintsAnotherInAnyShippedExperiment(t *testing.T) {
	long(t)
	for _, name := range experiment.Shipped() {
		t.Run(name, func(t *testing.T) {
			if slices.Contains([]string{"lowpd", "comparison", "profile", "meeting", "air"}, name) {
				t.Parallel()
			} else {
				clitest.FullSize(t)
			}
			for _, figure := range figuresOfShipped(t, name) {
				for _, size := range [][2]float64{{0, 0}, {252, 8}} {
					var svg strings.Builder
					figure.Width, figure.FontSize = size[0], size[1]
					must(0, figure.Write(&svg, "svg"))
					noTextOverlaps(t, fmt.Sprint(figure.Name, size), svg.String())
				}
			}
		})
	}
}

// figuresOfShipped makes two runs of a shipped experiment, and returns its figures undrawn.
func figuresOfShipped(t *testing.T, name string) []*figures.Figure {
	t.Helper()
	dir := t.TempDir()
	args := []string{"-exp", name, "-runs", "2", "-set", "precision=0", "-out", dir}
	if name == "runtime" || name == "sweep" || name == "thousand" { // Their full runs are slow.
		args = append(args, "-set", "scenario.steps=4")
	}
	succeed(t, append(args, "-shard", "0/1")...) // A shard draws nothing.
	f := must(folder.Open(dir, input.Quiet))
	r := results.New(f.Experiment)
	must(0, errors.Join(r.Read(t.Context(), f.Store, 1, nil), f.Store.Close()))
	for i := range r.Summaries {
		// Measured times would make the test differ from run to run.
		r.Summaries[i].FilterMS.Value = 0.05 + float64(i*i%23)/100
	}
	all, _ := figures.All(r)
	return all
}

func TestPlotGivesTheSizeTheRangeAndTheLabels(t *testing.T) {
	t.Parallel()
	_, dir := summarise(t, "scenario1", "runs=4", "scenario.steps=20", clitest.AwkwardFilters, "sweep.detection.pd=[0.7, 0.9]")
	file := filepath.Join(dir, "f.svg")
	succeed(t, "plot", dir, "-set", "detection.pd=0.9", "-filter", "G", "-filter", "TPMB", "-label", "G=Ours", "-y", "0,80", "-width", "3in", "-height", "2in", "-font-size", "7", "-out", file)
	boxes, width, height := textBoxes(read(file))
	if texts := fmt.Sprint(boxes); width != 216 || height != 144 || !strings.Contains(texts, "{Ours ") || !strings.Contains(texts, "{80 ") || strings.Contains(texts, "a_b") || strings.Contains(texts, "pD") {
		t.Errorf("the figure is %v by %v, with %s", width, height, texts)
	}
	if svg := read(file); strings.Count(svg, "font-size:7px") != len(boxes) || !strings.Contains(svg, "fill-opacity") {
		t.Error("a text has another size, or there is no band")
	}
	if succeed(t, "plot", dir, "-bands=false", "-out", file); strings.Contains(read(file), "fill-opacity") {
		t.Error("there is still a band")
	}
	for flag, want := range map[string]string{
		"-figure=tn": "use one of", "-width=3": "its unit", "-height=0.5in": "raise -height", "-y=3,1": "lower first", "-label=g=x": "a label that", "-filter=x": "no filter", "-out=f.gif": ".tex",
	} {
		_, stderr := expect(t, 2, "plot", dir, "-out", file, flag)
		contains(t, stderr, want)
	}
}

func TestAFilterLooksTheSameInEveryExperiment(t *testing.T) {
	t.Parallel()
	var looks [2]string
	for i, list := range []string{clitest.AwkwardFilters, `filter=[{ name = "x", kind = "lmb" }, { name = "G", kind = "gnn" }, { name = "TPMB", kind = "tpmb" }]`} {
		_, dir := summarise(t, "scenario1", "runs=2", "scenario.steps=9", list)
		for _, name := range []string{"G", "TPMB"} {
			succeed(t, "plot", dir, "-filter", name, "-out", dir+"/f.svg")
			looks[i] += regexp.MustCompile(`stroke:#[^"]*`).FindString(read(dir, "f.svg"))
		}
	}
	if looks[0] != looks[1] || looks[0] == "" {
		t.Errorf("got %q", looks)
	}
}

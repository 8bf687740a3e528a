package plots

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

func render(t *testing.T, f *Figure, format string) *bytes.Buffer {
	t.Helper()
	var b bytes.Buffer
	if err := f.Write(&b, format); err != nil {
		t.Fatal(err)
	}
	return &b
}

func TestAwkwardDataDrawsInEveryFormat(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{nil, {0}, {3, 3, 3}, {nan, 1, inf, -2}, {1e-200, 1e200}, {1e15, 1e15 + 1}} {
		f := Figure{Columns: 2}
		for form := range Guide + 1 {
			s := Series{Label: "λ é 追跡 " + strings.Repeat("long ", 50), Style: int(form) - 2, Form: form, X: values, Y: values, Low: values, High: values}
			f.Panels = append(f.Panels, Panel{Title: s.Label, X: Axis{Log: form%2 == 0}, Series: []Series{s}})
		}
		if _, err := png.Decode(render(t, &f, "png")); err != nil {
			t.Errorf("%v: %v", values, err)
		}
		for _, format := range []string{"svg", "pdf"} {
			if text := render(t, &f, format).String(); format == "svg" && strings.Contains(text, "NaN") || len(text) < 1000 {
				t.Errorf("%v: the %s is empty or holds NaN", values, format)
			}
		}
	}
	if new(Figure).Write(io.Discard, "gif") == nil {
		t.Error("an unknown format was accepted")
	}
}

func TestLabelsStayText(t *testing.T) {
	const label = `</text><script>&"$x^2$`
	f := Figure{Panels: []Panel{{Series: []Series{{Label: label, X: []float64{1, 2}, Y: []float64{1, 2}}}}}}
	var svg struct {
		Text []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(render(t, &f, "svg").Bytes(), &svg); err != nil || !slices.Contains(svg.Text, label) {
		t.Errorf("the SVG's text is %q, %v", svg.Text, err)
	}
}

func TestTicks(t *testing.T) {
	var labels []string
	for _, tick := range append(linearTicks(-0.11, 0.35), logTicks(0.9, 60)...) {
		labels = append(labels, tick.Label)
	}
	if got := strings.Join(labels, " "); got != "−0.1 0 0.1 0.2 0.3 1 2 5 10 20 50" {
		t.Errorf("got %s", got)
	}
}

func TestAnAxisIsAsLongAsItsLabel(t *testing.T) {
	panel := Panel{Title: strings.Repeat("a long title; ", 5), X: Axis{Label: "x"}, Y: Axis{Label: "Estimates with no target, per run"}}
	width, height := (&Figure{Columns: 3, Panels: []Panel{panel, panel, panel}}).panelSize()
	area := panel.plot(width - titleMargin).DataCanvas(draw.New(vgsvg.New(width, height-9))) // less the gap between rows
	if label := textStyle(9).Width(panel.Y.Label); area.Size().Y < label {
		t.Errorf("an axis of %v has a label of %v", area.Size().Y, label)
	}
}

package plots

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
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
		for form := range Tiles + 1 {
			s := Series{Label: "λ é 追跡 " + strings.Repeat("long ", 50), Style: int(form) - 2, Form: form, X: values, Y: values, Low: values, High: values, Shades: values}
			f.Panels = append(f.Panels, Panel{Title: s.Label, X: Axis{Log: form%2 == 0}, Series: []Series{s}})
		}
		if _, err := png.Decode(render(t, &f, "png")); err != nil {
			t.Errorf("%v: %v", values, err)
		}
		for _, format := range []string{"svg", "pdf", "tex"} {
			if text := render(t, &f, format).String(); format != "pdf" && strings.Contains(text, "NaN") || len(text) < 1000 {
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
	for _, tick := range append(linearTicks(-0.11, 0.35, mostTicks), logTicks(0.9, 60, mostTicks)...) {
		labels = append(labels, tick.Label)
	}
	if got := strings.Join(labels, " "); got != "−0.1 0 0.1 0.2 0.3 1 2 5 10 20 50" {
		t.Errorf("got %s", got)
	}
}

// area returns the laid-out first panel, and the size of its data.
func area(t *testing.T, f *Figure) (*plot.Plot, vg.Point) {
	t.Helper()
	l, err := newLayout(f)
	if err != nil {
		t.Fatal(err)
	}
	c := l.plots[0].DataCanvas(l.tiles(draw.New(vgsvg.New(l.width, l.height)))[0])
	return l.plots[0], c.Size()
}

func TestAnAxisIsAsLongAsItsLabel(t *testing.T) {
	panel := Panel{Title: strings.Repeat("a long title; ", 5), X: Axis{Label: "x"}, Y: Axis{Label: "Estimates with no target, per run"}}
	if _, size := area(t, &Figure{Columns: 3, Panels: []Panel{panel, panel, panel}}); size.Y < textStyle(9).Width(panel.Y.Label) {
		t.Errorf("the axis has only %v", size.Y)
	}
}

func TestAMapHasEqualScales(t *testing.T) {
	for _, reach := range [][2]float64{{60e3, 60e3}, {5, 900}, {2e5, 0.1}} {
		for _, width := range []float64{0, 252} {
			panel := Panel{Map: true, Series: []Series{{X: []float64{-reach[0], reach[0]}, Y: []float64{0, reach[1]}}}}
			p, size := area(t, &Figure{Columns: 2, Width: width, Panels: []Panel{panel, panel}})
			if ratio := (p.X.Max - p.X.Min) / size.X.Points() / ((p.Y.Max - p.Y.Min) / size.Y.Points()); math.Abs(ratio-1) > 0.01 {
				t.Errorf("%v at width %v: the scales differ by %v", reach, width, ratio)
			}
		}
	}
}

func TestStylesDifferInGrey(t *testing.T) {
	seen := map[string]bool{}
	for style := range firstStyles + otherLooks {
		_, line, glyph := (&Series{Style: style}).look()
		seen[fmt.Sprintf("%v %T", line.Dashes, glyph.Shape)] = true
	}
	if len(seen) != firstStyles+otherLooks {
		t.Errorf("there are only %d looks", len(seen))
	}
	alone := StyleFor("mine", nil)
	_, line, glyph := (&Series{Style: alone}).look()
	if _, other, marker := (&Series{Style: StyleFor("mine", []int{alone})}).look(); !reflect.DeepEqual(line, other) || glyph.Shape == marker.Shape {
		t.Error("a style that is taken must change its marker, and nothing else")
	}
}

func TestAFigureTooSmallForItsTextIsRefused(t *testing.T) {
	f := Figure{Width: 100, Height: 40, Panels: []Panel{{X: Axis{Label: "x"}, Title: "title"}}}
	if err := f.Write(io.Discard, "svg"); !errors.Is(err, ErrTooSmall) {
		t.Errorf("got %v", err)
	}
}

func TestAPNGStatesItsSize(t *testing.T) {
	for width, inches := range map[float64]float64{0: 5.2, 216: 3} {
		file := render(t, &Figure{Width: width, Panels: []Panel{{}}}, "png").Bytes()
		picture, err := png.Decode(bytes.NewReader(file)) // It checks every chunk's CRC.
		_, chunk, found := bytes.Cut(file[:64], []byte("pHYs"))
		if err != nil || !found || chunk[8] != 1 || !bytes.Equal(chunk[:4], chunk[4:8]) {
			t.Fatalf("got %v and the header %q", err, file[:64])
		}
		metres := float64(picture.Bounds().Dx()) / float64(binary.BigEndian.Uint32(chunk))
		if math.Abs(metres-0.0254*inches) > 1e-4 {
			t.Errorf("a figure of %v inches is %v m wide", inches, metres)
		}
	}
}

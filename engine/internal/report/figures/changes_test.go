package figures

import (
	"fmt"
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
	"trajbench/plots"
)

func TestChangesRelabelAndLimitAFigure(t *testing.T) {
	f := plots.Figure{Panels: []plots.Panel{{
		Title:  "A; L=1",
		Series: []plots.Series{{Label: "L", Low: []float64{1}, High: []float64{2}}},
	}}}
	changes := Changes{Width: 252, Y: []float64{0, 5}, Relabel: []string{"A=", "L=1=short", "L=window"}}
	rt.Check(t, changes.Apply(&f))
	p := f.Panels[0]
	rt.Lines(t, []string{p.Title, p.Series[0].Label}, "short", "window")
	rt.Prints(t, []any{f.Width, p.X.Limits, p.Y.Limits, p.Series[0].Low}, "[252 [] [0 5] []]")
}

func TestChangesThatDoNotFitAreRefused(t *testing.T) {
	for want, changes := range map[string]Changes{
		"is logarithmic":      {X: []float64{0, 1}},
		"has names":           {Y: []float64{1, 2}},
		"that the figure has": {Relabel: []string{"B=x"}},
	} {
		f := plots.Figure{Panels: []plots.Panel{{X: plots.Axis{Log: true}, Y: plots.Axis{Names: []string{"A"}}}}}
		rt.Contains(t, fmt.Sprint(changes.Apply(&f)), want)
	}
}

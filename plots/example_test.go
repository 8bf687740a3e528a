package plots_test

import (
	"fmt"
	"strings"

	"trajbench/plots"
)

func ExampleFigure_Write() {
	figure := plots.Figure{Panels: []plots.Panel{{
		X: plots.Axis{Label: "Step"}, Y: plots.Axis{Label: "Error (m)"},
		Series: []plots.Series{{Label: "my filter", X: []float64{1, 2, 3}, Y: []float64{5, 3, 2.5}}},
	}}}
	var svg strings.Builder
	err := figure.Write(&svg, "svg")
	fmt.Println(strings.Contains(svg.String(), "my filter"), err)
	// Output: true <nil>
}

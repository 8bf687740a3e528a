package clutter_test

import (
	"fmt"
	"math/rand/v2"

	"trajbench/clutter"
	"trajbench/model"
)

func ExampleAppend() {
	c := model.Clutter{Rate: model.Constant(20), Region: model.Region{{0, 100}, {0, 100}}}
	rng, scan := rand.New(rand.NewPCG(1, 2)), model.Scan{Dim: 2}
	for step := range 1000 {
		scan.Data = clutter.Append(scan.Data, &c, step+1, rng)
	}
	fmt.Printf("about %.0f false alarms a scan\n", float64(scan.Len())/1000)
	// Output: about 20 false alarms a scan
}

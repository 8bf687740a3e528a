package filters_test

import (
	"fmt"
	"log"

	"trajbench/filters"
	"trajbench/model"
)

func ExampleNew() {
	world := filters.Model{
		Motion:  model.ConstantVelocity(2, 1, 0.01),
		Sensor:  model.PositionSensor(2, 4, 1),
		Births:  []model.Gaussian{{Weight: 0.1, Mean: []float64{0, 0, 0, 0}, Cov: model.Diagonal(20, 20, 10, 10)}},
		Clutter: model.Clutter{Rate: model.Constant(1), Region: model.Region{{-1000, 1000}, {-1000, 1000}}},
		PD:      0.9,
	}
	filter, err := filters.New("tpmb", world, filters.Defaults())
	if err != nil {
		log.Fatal(err)
	}
	for k := range 5 { // a target, and a false alarm
		if err := filter.Update(model.Scan{Dim: 2, Data: []float64{10 * float64(k), 5, 900, -300 * float64(k)}}); err != nil {
			log.Fatal(err)
		}
	}
	for _, t := range filter.Estimate() {
		fmt.Printf("steps %d to %d, now at %.0f\n", t.Start, t.End(), t.States.At(4)[:2])
	}
	// Output: steps 1 to 5, now at [40 5]
}

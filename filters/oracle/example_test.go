package oracle_test

import (
	"fmt"
	"log"

	"trajbench/filters"
	"trajbench/filters/oracle"
	"trajbench/model"
)

func ExampleOracle() {
	world := filters.Model{
		Motion:  model.ConstantVelocity(2, 1, 0.01),
		Sensor:  model.PositionSensor(2, 4, 1),
		Births:  []model.Gaussian{{Weight: 0.1, Mean: []float64{0, 0, 0, 0}, Cov: model.Diagonal(20, 20, 10, 10)}},
		Clutter: model.Clutter{Rate: model.Constant(1), Region: model.Region{{-1000, 1000}, {-1000, 1000}}},
		PD:      0.9,
	}
	o, err := oracle.New(world)
	if err != nil {
		log.Fatal(err)
	}
	// The target's measurement is the second of the scan.
	o.Reset([]model.Trajectory{{Start: 1, States: model.Points{Dim: 4, Data: []float64{3, 4, 0, 0}}, Detections: []int32{1}}})
	o.Update(model.Scan{Dim: 2, Data: []float64{0, 0, 3, 4}})
	fmt.Printf("%.0f\n", o.EstimateWindow(5)[0].States.At(0)[:2])
	// Output: [3 4]
}

package model_test

import (
	"fmt"

	"trajbench/model"
)

func ExampleSchedule() {
	rate := model.Schedule{{From: 1, Value: 10}, {From: 51, Value: 40}}
	fmt.Println(rate.At(50), rate.At(51))
	// Output: 10 40
}

func ExampleTrajectory() {
	t := model.Trajectory{Start: 4, States: model.Points{Dim: 2, Data: []float64{0, 0, 1, 0, 2, 1}}}
	fmt.Println(t.End(), t.States.At(2))
	// Output: 6 [2 1]
}

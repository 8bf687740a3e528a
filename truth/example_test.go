package truth_test

import (
	"fmt"
	"log"

	"trajbench/model"
	"trajbench/truth"
)

func ExampleMover() {
	mover, err := truth.NewMover(model.ConstantVelocity(1, 1, 1))
	if err != nil {
		log.Fatal(err)
	}
	var path model.Trajectory
	mover.Move(&path, truth.Target{State: []float64{0, 5}, Birth: 1, Death: 3}, nil) // with no noise
	fmt.Println(path.States.Data)
	// Output: [0 5 5 5 10 5]
}

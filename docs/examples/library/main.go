// Command library shows trajbench's packages in a program of your own: it
// simulates one target in clutter, tracks it, and scores the result.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"

	"trajbench/clutter"
	"trajbench/filters"
	"trajbench/model"
	"trajbench/tm"
	"trajbench/truth"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func main() {
	const steps, pd = 50, 0.9
	world := filters.Model{
		Motion:  model.ConstantVelocity(2, 1, 1),
		Sensor:  model.PositionSensor(2, 4, 2),
		Births:  []model.Gaussian{{Weight: 0.02, Mean: []float64{0, 0, 0, 0}, Cov: model.Diagonal(20, 20, 10, 10)}},
		Clutter: model.Clutter{Rate: model.Constant(10), Region: model.Region{{-1000, 1000}, {-1000, 1000}}},
	}
	rng := rand.New(rand.NewPCG(1, 2))
	var target model.Trajectory
	must(truth.NewMover(world.Motion)).Move(&target, truth.Target{State: []float64{0, 0, 10, 5}, Birth: 1, Death: steps}, rng)

	detector := must(truth.NewDetector(world.Sensor))
	filter := must(filters.New("bg-u-tcphd", world, filters.Defaults()))
	for k := range steps {
		scan := clutter.Append(nil, &world.Clutter, k+1, rng)
		scan, _ = detector.Detect(scan, target.States.At(k), pd, rng)
		if err := filter.Update(model.Scan{Dim: 2, Data: scan}); err != nil {
			log.Fatal(err)
		}
	}

	estimate := filter.Estimate()
	for _, t := range estimate {
		fmt.Printf("trajectory from step %d to %d, with pD %.2f\n", t.Start, t.End(), t.PD)
	}
	metric := tm.Metric{C: 10, P: 2, Gamma: 1, Components: []int{0, 1}}
	fmt.Printf("distance %.2f\n", must(metric.Distance([]model.Trajectory{target}, estimate)).Distance)
}

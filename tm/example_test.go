package tm_test

import (
	"fmt"

	"trajbench/model"
	"trajbench/tm"
)

func ExampleMetric_Distance() {
	truth := []model.Trajectory{{Start: 1, States: model.Points{Dim: 1, Data: []float64{0, 1, 2}}}}
	estimate := []model.Trajectory{{Start: 2, States: model.Points{Dim: 1, Data: []float64{4, 2}}}} // late, and once 3 off
	m := tm.Metric{C: 10, P: 2, Gamma: 1}
	r, err := m.Distance(truth, estimate)
	fmt.Println(r.Localization, r.Missed, r.False, r.Switch, err)
	// Output: 9 50 0 0 <nil>
}

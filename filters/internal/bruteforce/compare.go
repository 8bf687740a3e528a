package bruteforce

import (
	"math"
	"slices"

	"trajbench/model"
)

// Present returns the weight and the latest state of each trajectory, in order along the line.
func Present(estimate []model.Trajectory) (found []Gaussian) {
	for _, t := range estimate {
		found = append(found, Gaussian{Weight: t.Weight, Mean: t.States.At(t.States.Len() - 1)[0]})
	}
	return inOrder(found)
}

// Agree reports whether two such lists are equal within a tolerance.
func Agree(a, b []Gaussian, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y Gaussian) bool {
		return math.Abs(x.Weight-y.Weight) <= tolerance && math.Abs(x.Mean-y.Mean) <= tolerance
	})
}

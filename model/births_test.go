package model_test

import (
	"math"
	"testing"

	"trajbench/model"
)

func TestBirthsOverAGapAreThoseOfItsStepsThatSurvive(t *testing.T) {
	for _, survival := range []float64{0, 0.5, 0.9, 0.99, 0.999, 1} {
		alive, before := 0.0, 0.0
		for steps := 1.0; steps <= 5000; steps++ {
			alive = alive*survival + 1
			got, excess := model.BirthsOver(survival, steps), 0.051
			if steps*(1-survival) > 0.11 {
				excess = 1e-9
			}
			if !(math.Abs(got/alive-1) <= excess) || got < before {
				t.Fatalf("%v steps at survival %v give %v, want %v", steps, survival, got, alive)
			}
			before = got
		}
	}
}

package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"trajbench/model"
)

func TestWhatASensorCoversAgainstSampling(t *testing.T) {
	const draws = 40_000
	byRange := model.ByRange{{30, 1}, {70, 0}}
	look := model.Look{Scan: model.Scan{Dim: 2}, Pose: &model.Pose{Position: [3]float64{-29, -38}, Heading: 0.3}, Arc: model.Arc{From: 0.55, Width: 0.15}}
	for name, b := range kernels() {
		_ = b.Advance(1)
		b.Predict(&look)
		rng, seen, mean := rand.New(rand.NewPCG(1, 1)), 0.0, 0.0
		for range draws {
			x, y := 1+5*rng.NormFloat64(), 2+5*rng.NormFloat64()
			bearing := math.Atan2(y+38, x+29) - 0.3
			inBeam := bearing > 0.55 && bearing < 0.7
			if inBeam != b.Sensor(0).Sees([]float64{x, y, 0, 0}) {
				t.Fatalf("%s: it is wrong about %v, %v", name, x, y)
			} else if inBeam {
				seen += 1.0 / draws
			}
			mean += byRange.At(math.Hypot(x+29, y+38)) / draws
		}
		visible := make([]float64, 1)
		if b.Visibility(visible); math.Abs(visible[0]-seen) > 0.01 || math.Abs(b.MeanOverRange(0, byRange)-mean) > 0.003 || b.Sensor(0).SeesAll() {
			t.Errorf("%s: got %v and %v, want %v and %v", name, visible[0], b.MeanOverRange(0, byRange), seen, mean)
		}
	}
}

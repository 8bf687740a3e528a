package clutter

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"trajbench/model"
)

func TestCountsHaveTheirMeanAndVariance(t *testing.T) {
	const scans = 40_000
	for law, variance := range map[model.CountLaw]float64{model.Poisson: 12, model.NegativeBinomial: 12 + 144.0/16, model.Binomial: 12 - 144.0/16} {
		c := model.Clutter{Rate: model.Schedule{{From: 1, Value: 0}, {From: 2, Value: 12}}, Count: law, Size: 16, Region: model.Region{{0, 1}}}
		rng, counts := rand.New(rand.NewPCG(1, 1)), make([]float64, scans)
		for i := range counts {
			counts[i] = float64(len(Append(nil, &c, 2, rng)))
		}
		if m, v := stat.MeanVariance(counts, nil); math.Abs(m-12) > 4*math.Sqrt(variance/scans) || math.Abs(v/variance-1) > 0.04 {
			t.Errorf("%s: mean %v and variance %v, want 12 and %v", law, m, v, variance)
		}
		if len(Append(nil, &c, 1, rng)) > 0 {
			t.Errorf("%s: a rate of 0 gave false alarms", law)
		}
	}
}

func TestPositionsFollowTheDensity(t *testing.T) {
	c := model.Clutter{Rate: model.Constant(200_000), Region: model.Region{{0, 10}, {-5, 5}}, Hotspots: []model.Hotspot{{Weight: 0.5, Mean: []float64{4, 1}, Std: []float64{1, 0.7}}}}
	scan := model.Scan{Dim: 2, Data: Append(nil, &c, 1, rand.New(rand.NewPCG(1, 1)))}
	counts := map[[2]float64]float64{}
	for i := range scan.Len() {
		counts[[2]float64{math.Floor(scan.At(i)[0]), math.Floor(scan.At(i)[1])}]++
	}
	for cell := range 100 {
		x, y, want := float64(cell/10), float64(cell%10-5), 0.0
		for i := range 400 {
			want += 200_000 * c.Density([]float64{x + (float64(i/20)+0.5)/20, y + (float64(i%20)+0.5)/20}) / 400
		}
		if got := counts[[2]float64{x, y}]; math.Abs(got-want) > 4.5*math.Sqrt(want) {
			t.Errorf("the cell at (%v, %v) has %v, want %.0f", x, y, got, want)
		}
	}
}

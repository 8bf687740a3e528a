// Package clutter simulates false alarms.
package clutter

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"trajbench/model"
)

// Append adds one step's false alarms to scan, coordinates end to end.
// Those of a hot spot are not cut off at the region's edge.
func Append(scan []float64, c *model.Clutter, step int, rng *rand.Rand) []float64 {
	for range count(c, c.Rate.At(step), rng) {
		if spot := pick(c.Hotspots, rng); spot != nil {
			for i, mean := range spot.Mean {
				scan = append(scan, mean+float64(spot.Std[i]*rng.NormFloat64()))
			}
			continue
		}
		for axis := range c.Region {
			scan = append(scan, quantile(c, axis, rng.Float64()))
		}
	}
	return scan
}

func count(c *model.Clutter, rate float64, rng *rand.Rand) int {
	if rate > 0 && c.Count == model.Binomial {
		return int(distuv.Binomial{N: c.Size, P: rate / c.Size, Src: rng}.Rand())
	}
	if rate > 0 && c.Count == model.NegativeBinomial {
		rate = distuv.Gamma{Alpha: c.Size, Beta: c.Size / rate, Src: rng}.Rand()
	}
	if rate <= 0 {
		return 0
	}
	return int(distuv.Poisson{Lambda: rate, Src: rng}.Rand())
}

// pick returns the hot spot that a false alarm comes from, or nil for the uniform share.
func pick(spots []model.Hotspot, rng *rand.Rand) *model.Hotspot {
	if len(spots) == 0 {
		return nil
	}
	u := rng.Float64()
	for i := range spots {
		u -= spots[i].Weight
		if u < 0 {
			return &spots[i]
		}
	}
	return nil
}

// quantile returns the value on an axis that has the share u of the uniform clutter below it.
func quantile(c *model.Clutter, axis int, u float64) float64 {
	between := func(low, high float64) float64 { return low + float64((high-low)*u) }
	low, high, d := c.Region[axis][0], c.Region[axis][1], float64(c.Dimensions)
	switch {
	case d > 0 && c.Quantities[axis] == model.Range:
		return math.Pow(between(math.Pow(low, d), math.Pow(high, d)), 1/d)
	case d > 0 && c.Quantities[axis] == model.Elevation:
		return math.Asin(between(math.Sin(low), math.Sin(high)))
	}
	return between(low, high)
}

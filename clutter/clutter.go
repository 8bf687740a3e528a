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
		for axis, side := range c.Region {
			if u := rng.Float64(); c.Dimensions > 0 {
				scan = append(scan, quantileInSpace(c, axis, u))
			} else {
				scan = append(scan, between(side[0], side[1], u))
			}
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

func between(low, high, u float64) float64 { return low + float64((high-low)*u) }

// quantileInSpace returns the value on an axis that has the share u of the clutter below it, if that is uniform in space.
func quantileInSpace(c *model.Clutter, axis int, u float64) float64 {
	low, high, d := c.Region[axis][0], c.Region[axis][1], float64(c.Dimensions)
	switch c.Quantities[axis] {
	case model.Range:
		return math.Pow(between(math.Pow(low, d), math.Pow(high, d), u), 1/d)
	case model.Elevation:
		return math.Asin(between(math.Sin(low), math.Sin(high), u))
	default:
		return between(low, high, u)
	}
}

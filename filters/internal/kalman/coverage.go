package kalman

import (
	"math"

	"trajbench/model"
)

// Visibility writes for each slot the chance that its state is one that the
// sensor covers. It takes the axes of a measurement to be independent.
func (b *Bank) Visibility(dst []float64, region model.Region) {
	for slot := range dst {
		dst[slot] = 1
		for axis, limits := range region {
			mean, variance := b.kernel.expected(slot, axis)
			half, off := (limits[1]-limits[0])/2, mean-(limits[0]+limits[1])/2
			if b.sensor != nil && b.sensor.IsAngle(axis) {
				off = model.Wrap(off)
				if half >= math.Pi*(1-1e-6) {
					continue
				}
			} else if _, polar := b.sensor.(model.Polar); polar && limits[0] <= 0 {
				half, off = half+limits[1], off+limits[1] // no range is below 0, whatever the Gaussian says
			}
			if width := math.Sqrt(2 * max(variance, 1e-300)); half-math.Abs(off) < 6*width {
				dst[slot] *= (math.Erf((half-off)/width) + math.Erf((half+off)/width)) / 2
			}
		}
	}
}

package kalman

import (
	"math"
	"slices"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// gatePlane is the plane in which a sensor's coarse gates are circles. It has
// no seam, so an angle is either left out or is a direction in the plane.
type gatePlane struct {
	x, y              int // the components that are its coordinates, or −1
	distance, bearing int // With a bearing, these are its polar coordinates instead. No distance means 1.
}

func newGatePlane(quantities []model.Quantity, angles []int, m int) gatePlane {
	p := gatePlane{0, m - 1, slices.Index(quantities, model.Range), slices.Index(quantities, model.Bearing)}
	if slices.Contains(angles, p.x) {
		p.x = -1
	}
	if slices.Contains(angles, p.y) {
		p.y = -1
	}
	return p
}

func component(z []float64, i int, absent float64) float64 {
	if i < 0 {
		return absent
	}
	return z[i]
}

// place returns the point that stands for a measurement.
func (p *gatePlane) place(z []float64) (x, y float64) {
	if p.bearing < 0 {
		return component(z, p.x, 0), component(z, p.y, 0)
	}
	r := component(z, p.distance, 1)
	sin, cos := math.Sincos(z[p.bearing])
	return r * cos, r * sin
}

// circle holds every measurement within a squared Mahalanobis distance of a slot's.
func (p *gatePlane) circle(s *generalSlot, size float64) (c vec.Circle) {
	c.X, c.Y = p.place(s.mean[1])
	if p.bearing < 0 || size < 0 {
		c.Size = size * s.spread
		return c
	}
	// Two points differ in the plane by Δr² + 2·r·r'·(1 − cos Δb).
	r := math.Abs(component(s.mean[1], p.distance, 1))
	reach := math.Sqrt(size * component(s.variances, p.distance, 0))
	c.Size = (reach*reach + r*(r+reach)*min(size*s.variances[p.bearing], 4)) * (1 + 1e-9)
	return c
}

package datafile

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

func dms(d, m, s float64) float64 { return d + m/60 + s/3600 }

// The first is the topocentric example of IOGP's Guidance Note 7-2, whose origin
// is 200 m up. The others follow from WGS-84's published semi-axes and its polar
// radius of curvature, 6,399,593.6258 m.
func TestProjectionAgainstPublishedValues(t *testing.T) {
	for _, c := range []struct {
		origin      [2]float64
		point, want []float64
	}{
		{[2]float64{55, 5}, []float64{dms(53, 48, 33.82), dms(2, 7, 46.38), 73}, []float64{-189013.869, -128642.040, -4220.171 + 200}},
		{[2]float64{0, 0}, []float64{90, 33, 0}, []float64{0, 6356752.3142, -6378137}},
		{[2]float64{0, 179.5}, []float64{0, -179.5}, []float64{6378137 * math.Sin(degree), 0}},
		{[2]float64{89.995, 0}, []float64{89.995, 180}, []float64{0, 6399593.6258 * 0.01 * degree}},
	} {
		if newPlane(c.origin, 1).project(c.point); floats.Distance(c.point, c.want, 2) > 2e-3 {
			t.Errorf("about %v: got %v, want %v", c.origin, c.point, c.want)
		}
	}
}

func TestProjectionInverts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := newPlane([2]float64{rapid.Float64Range(-90, 90).Draw(t, "lat"), rapid.Float64Range(-180, 180).Draw(t, "lon")}, 1852)
		want := rapid.SliceOfN(rapid.Float64Range(-500, 500), 2, 3).Draw(t, "point")
		got := p.unproject(want)
		if p.project(got); floats.Distance(got, want, 2) > 1e-8 {
			t.Errorf("got %v", got)
		}
	})
}

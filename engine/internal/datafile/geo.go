package datafile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// The WGS-84 ellipsoid.
const (
	equator      = 6378137.0
	flattening   = 1 / 298.257223563
	eccentricity = flattening * (2 - flattening) // squared
	degree       = math.Pi / 180
)

// goodRadius is where the plane shortens a radial distance by 0.3%, in metres.
const goodRadius = 500e3

// earthCentred returns the ECEF coordinates of a latitude, longitude and height.
func earthCentred(lat, lon, height float64) r3.Vec {
	sinLat, cosLat := math.Sincos(lat * degree)
	sinLon, cosLon := math.Sincos(lon * degree)
	n := equator / math.Sqrt(1-eccentricity*sinLat*sinLat)
	return r3.Vec{X: (n + height) * cosLat * cosLon, Y: (n + height) * cosLat * sinLon, Z: (n*(1-eccentricity) + height) * sinLat}
}

// geodetic is the inverse of earthCentred, by an iteration that also holds at the poles.
func geodetic(v r3.Vec) (lat, lon, height float64) {
	p := math.Hypot(v.X, v.Y)
	lat = math.Atan2(v.Z, p*(1-eccentricity))
	for range 6 {
		sin := math.Sin(lat)
		lat = math.Atan2(v.Z+eccentricity*equator*sin/math.Sqrt(1-eccentricity*sin*sin), p)
	}
	sin, cos := math.Sincos(lat)
	return lat / degree, math.Atan2(v.Y, v.X) / degree, p*cos + v.Z*sin - equator*math.Sqrt(1-eccentricity*sin*sin)
}

// plane is east, north and up about a point of the ellipsoid.
type plane struct {
	origin [2]float64
	centre r3.Vec
	axes   [3]r3.Vec
	metres float64 // in one unit of the coordinates
}

func newPlane(origin [2]float64, metres float64) *plane {
	sinLat, cosLat := math.Sincos(origin[0] * degree)
	sinLon, cosLon := math.Sincos(origin[1] * degree)
	return &plane{origin, earthCentred(origin[0], origin[1], 0), [3]r3.Vec{
		{X: -sinLon, Y: cosLon}, {X: -sinLat * cosLon, Y: -sinLat * sinLon, Z: cosLat}, {X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat},
	}, metres}
}

func onEllipsoid(point []float64) r3.Vec {
	if len(point) == 2 {
		return earthCentred(point[0], point[1], 0)
	}
	return earthCentred(point[0], point[1], point[2])
}

// project overwrites a latitude, a longitude and any height with their local
// coordinates, and returns the straight distance from the origin in metres.
func (p *plane) project(point []float64) float64 {
	offset := r3.Sub(onEllipsoid(point), p.centre)
	for i := range point {
		point[i] = r3.Dot(offset, p.axes[i]) / p.metres
	}
	return r3.Norm(offset)
}

// unproject is the inverse of project. A point with no "up" is on the ellipsoid.
func (p *plane) unproject(point []float64) []float64 {
	v := p.centre
	for i, c := range point {
		v = r3.Add(v, r3.Scale(c*p.metres, p.axes[i]))
	}
	if len(point) == 2 { // solve |v + s·up|² = 1 in the ellipsoid's own scale
		scaled := func(v r3.Vec) r3.Vec {
			return r3.Vec{X: v.X / equator, Y: v.Y / equator, Z: v.Z / (equator * (1 - flattening))}
		}
		at, up := scaled(v), scaled(p.axes[2])
		a, b, c := r3.Dot(up, up), r3.Dot(at, up), r3.Dot(at, at)-1
		v = r3.Add(v, r3.Scale(-c/(b+math.Sqrt(max(b*b-a*c, 0))), p.axes[2]))
	}
	lat, lon, height := geodetic(v)
	return []float64{lat, lon, height}[:len(point)]
}

// centre returns the median of a file's points in each earth-centred axis, to
// a thousandth of a degree. Neither a wild point nor the date line moves it.
func (t *scaled) centre() [2]float64 {
	var axes [3][]float64
	for i, r := range t.rows {
		if r.track != emptyScan {
			v := onEllipsoid(t.point(i)[:2])
			axes[0], axes[1], axes[2] = append(axes[0], v.X), append(axes[1], v.Y), append(axes[2], v.Z)
		}
	}
	median := func(values []float64) float64 {
		if slices.Sort(values); len(values) == 0 {
			return 1
		}
		return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
	}
	lat, lon, _ := geodetic(r3.Scale(equator, r3.Unit(r3.Vec{X: median(axes[0]) + 1e-9, Y: median(axes[1]), Z: median(axes[2])})))
	return [2]float64{math.Round(lat*1e3) / 1e3, math.Round(lon*1e3) / 1e3}
}

// project brings every file of latitudes and longitudes to one plane.
func (g *group) project() error {
	var p *plane
	for _, t := range g.filled() {
		if t.space != geographic {
			continue
		}
		for i, r := range t.rows {
			if point := t.point(i); !(math.Abs(point[0]) <= 90 && math.Abs(point[1]) <= 360) {
				return t.errorf(int(r.line), "%v, %v is not a latitude and a longitude in degrees: mend the row, or swap the columns with %s", point[0], point[1], t.mend("lat=NAME,lon=NAME"))
			}
		}
		if g.used["origin"] = true; p == nil || g.Origin == nil && len(g.tables[0].rows) == 0 {
			origin, metres := t.centre(), 1.0
			if g.Origin != nil {
				origin = *g.Origin
			}
			if t.unit.of == length {
				metres = t.unit.size
			}
			p = newPlane(origin, metres)
		}
		t.projectOnto(p)
	}
	return nil
}

func (t *scaled) projectOnto(p *plane) {
	g := t.group
	t.plane = p
	distances, wild := make([]float64, len(t.rows)), make([]bool, len(t.rows))
	for i, r := range t.rows {
		if r.track != emptyScan {
			distances[i] = p.project(t.point(i))
		}
	}
	if t.Role != Scans {
		wild = t.wild(t.byTrack())
	}
	if at := slices.Index(wild, true); at >= 0 && !g.Resample {
		g.warn("%s: line %d is a wild point, far from the rest of its track, and is kept: %s leaves such points out", t.Path, t.rows[at].line, g.flag("resample", ""))
	}
	far, farthest := 0, 0
	for i, d := range distances {
		if d > goodRadius && !wild[i] {
			far++
			if far == 1 || d > distances[farthest] {
				farthest = i
			}
		}
	}
	if far > 0 {
		g.warn("%s: %d rows are more than %.0f km from the origin, line %d by %.0f km, where a plane no longer stands for the Earth's surface: score a smaller area, or check %s",
			t.Path, far, goodRadius/1e3, t.rows[farthest].line, distances[farthest]/1e3, g.flag("origin", ""))
	}
}

package model

import "math"

// Quantity is one thing that a sensor can measure.
type Quantity int

// The quantities. The first six are components of the state. The others are
// relative to the sensor.
const (
	X Quantity = iota
	Y
	Z
	VX
	VY
	VZ
	Range     // In three dimensions it is the slant range.
	Bearing   // It is anticlockwise from the sensor's heading.
	Elevation // It is upwards from the level.
	RangeRate // It is positive when the target recedes.
)

type vector = [3]float64

// geometry is a target as a sensor sees it. A world of fewer dimensions has zeros in the rest.
type geometry struct {
	position, velocity vector
	d, v               vector  // These are the target's position and velocity less the sensor's.
	r, g               float64 // These are the length of d, and its length in x and y.
	heading            float64
}

type unit int

const (
	length unit = iota
	speed
	angle
)

// quantityRow is all that is known of a Quantity. Experiments, files of scans and
// filters take their quantities from quantityRows, so a new one needs only a row.
type quantityRow struct {
	name         string
	unit         unit
	axes         int  // the fewest dimensions in which it exists
	usesVelocity bool // its value depends on the target's velocity
	value        func(g *geometry) float64
	slope        func(g *geometry) (byPosition, byVelocity vector) // its row of the Jacobian
}

var quantityRows = [...]quantityRow{
	X: positionRow("x", 0), Y: positionRow("y", 1), Z: positionRow("z", 2),
	VX: velocityRow("vx", 0), VY: velocityRow("vy", 1), VZ: velocityRow("vz", 2),
	Range: {
		name: "range", unit: length, axes: 1,
		value: func(g *geometry) float64 { return g.r },
		slope: func(g *geometry) (vector, vector) { return g.direction(), vector{} },
	},
	Bearing: {
		name: "bearing", unit: angle, axes: 2,
		value: func(g *geometry) float64 { return math.Atan2(g.d[1], g.d[0]) - g.heading },
		slope: func(g *geometry) (vector, vector) {
			s := over(g.g) * over(g.g)
			return vector{-g.d[1] * s, g.d[0] * s}, vector{}
		},
	},
	Elevation: {
		name: "elevation", unit: angle, axes: 3,
		value: func(g *geometry) float64 { return math.Atan2(g.d[2], g.g) },
		slope: func(g *geometry) (vector, vector) {
			s := over(g.r) * over(g.r)
			tilt := -g.d[2] * over(g.g) * s
			return vector{g.d[0] * tilt, g.d[1] * tilt, g.g * s}, vector{}
		},
	},
	RangeRate: {
		name: "range_rate", unit: speed, axes: 1, usesVelocity: true,
		value: (*geometry).rangeRate,
		slope: func(g *geometry) (vector, vector) {
			u, rate, s := g.direction(), g.rangeRate(), over(g.r)
			return vector{(g.v[0] - rate*u[0]) * s, (g.v[1] - rate*u[1]) * s, (g.v[2] - rate*u[2]) * s}, u
		},
	},
}

func positionRow(name string, axis int) quantityRow {
	var one vector
	one[axis] = 1
	return quantityRow{
		name: name, unit: length, axes: axis + 1,
		value: func(g *geometry) float64 { return g.position[axis] },
		slope: func(*geometry) (vector, vector) { return one, vector{} },
	}
}

func velocityRow(name string, axis int) quantityRow {
	var one vector
	one[axis] = 1
	return quantityRow{
		name: name, unit: speed, axes: axis + 1, usesVelocity: true,
		value: func(g *geometry) float64 { return g.velocity[axis] },
		slope: func(*geometry) (vector, vector) { return vector{}, one },
	}
}

// over returns 1/distance. It is 0 on the sensor, where no direction exists.
func over(distance float64) float64 {
	if distance > 1e-9 {
		return 1 / distance
	}
	return 0
}

func (g *geometry) direction() vector {
	s := over(g.r)
	return vector{g.d[0] * s, g.d[1] * s, g.d[2] * s}
}

func (g *geometry) rangeRate() float64 {
	return (float64(g.d[0]*g.v[0]) + float64(g.d[1]*g.v[1]) + float64(g.d[2]*g.v[2])) * over(g.r)
}

// Quantities returns every Quantity.
func Quantities() []Quantity {
	all := make([]Quantity, len(quantityRows))
	for i := range all {
		all[i] = Quantity(i)
	}
	return all
}

// String returns the name that files use.
func (q Quantity) String() string { return quantityRows[q].name }

// IsAngle reports whether it is in radians, so that its differences wrap.
func (q Quantity) IsAngle() bool { return quantityRows[q].unit == angle }

// IsSpeed reports whether it is a length over a time.
func (q Quantity) IsSpeed() bool { return quantityRows[q].unit == speed }

// UsesVelocity reports whether it depends on the target's velocity, which the state must then have.
func (q Quantity) UsesVelocity() bool { return quantityRows[q].usesVelocity }

// Axes returns the fewest dimensions in which it exists.
func (q Quantity) Axes() int { return quantityRows[q].axes }

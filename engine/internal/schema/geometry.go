package schema

import (
	"fmt"
	"math"

	"trajbench/model"
)

const (
	// slack allows for a π that is rounded.
	slack    = 1.002
	fullTurn = 2 * math.Pi * slack

	// leastWidth keeps the volume of a region from underflowing.
	leastWidth = 1e-30
)

// underOneRadian refuses a standard deviation that was meant as degrees.
func (c *Checker) underOneRadian(key string, std float64) {
	c.Require(std < 1, key,
		`is %v radians, which is %.0f degrees: if you meant degrees, write "%v deg"`, std, std/Degree, std)
}

func (c *Checker) withinOneTurn(key string, angle float64) {
	c.Require(math.Abs(angle) <= fullTurn, key,
		`is %v radians, more than a full turn: if you meant degrees, write "%v deg"`, angle, angle)
}

// interval checks the least and the greatest value of a quantity.
func (c *Checker) interval(key string, q model.Quantity, in [2]float64) {
	const inDegrees = `if you meant degrees, write ["%v deg", "%v deg"]`
	low, high := in[0], in[1]
	rises := high-low >= leastWidth
	switch q {
	case model.Range:
		c.Require(rises && low >= 0, key, "has the ranges %v, but they must rise from at least 0", in)
	case model.Bearing:
		c.Require(rises, key,
			`has the bearings %v, but they must rise: to cross the negative x axis, write ["170 deg", "190 deg"]`, in)
	case model.Elevation:
		c.Require(rises && max(-low, high) <= fullTurn/4, key,
			"has the elevations %v radians, but they must rise, and stay within a right angle of the level: "+inDegrees,
			in, low, high)
	default:
		c.Require(rises, key, "has the interval %v for %s, but low must be below high", in, q)
	}
	c.Require(!q.IsAngle() || high-low <= fullTurn, key,
		"has the %ss %v radians, more than a full turn: "+inDegrees, q, in, low, high)
}

func (c *Checker) waypoints(key string, points []Waypoint, axes int) {
	c.Require(len(points) >= 2, key,
		"has %d entries, but needs at least 2, each as { time = 0, position = [0, 0] }", len(points))
	for i, point := range points {
		at := fmt.Sprintf("%s[%d].", key, i+1)
		c.Length(at+"position", point.Position, axes, "one for each axis")
		c.Require(i == 0 || point.Time-points[i-1].Time >= leastWidth, at+"time",
			"is %v, but the times must rise along the list", point.Time)
	}
}

// byRange checks the ranges of a table that may be absent. The form says how it is written.
func (c *Checker) byRange(key string, table model.ByRange, form string) {
	c.Require(table == nil || len(table) > 0, key, "is empty: give %s", form)
	for i, row := range table {
		c.Require(row[0] >= 0 && (i == 0 || row[0] > table[i-1][0]), key,
			"has the range %v, but ranges must rise from at least 0", row[0])
	}
}

package model

import "math"

// Change sets a value from a step onward.
type Change struct {
	From  int
	Value float64
}

// Schedule is a value that changes with time, in order of step.
// Its first value also holds before its first step. An empty one is 0.
type Schedule []Change

// Constant returns a schedule that never changes.
func Constant(v float64) Schedule { return Schedule{{From: 1, Value: v}} }

// At returns the value at a step.
func (s Schedule) At(step int) float64 {
	for i := len(s) - 1; i >= 0; i-- {
		if i == 0 || s[i].From <= step {
			return s[i].Value
		}
	}
	return 0
}

// Region is a box in measurement space: low and high for each axis.
type Region [][2]float64

// Volume returns the region's length, area or volume.
func (r Region) Volume() float64 {
	v := 1.0
	for _, axis := range r {
		v *= axis[1] - axis[0]
	}
	return v
}

// Contains reports whether a point is in the region or on its edge.
func (r Region) Contains(point []float64) bool {
	for i, axis := range r {
		if !(point[i] >= axis[0] && point[i] <= axis[1]) {
			return false
		}
	}
	return true
}

// CountLaw is a distribution of the number of false alarms in a scan.
type CountLaw string

// The count laws, each with mean Clutter.Rate. The empty law is Poisson.
const (
	Poisson          CountLaw = "poisson"
	NegativeBinomial CountLaw = "negative-binomial" // variance Rate + Rate²/Size
	Binomial         CountLaw = "binomial"          // Size trials: variance Rate − Rate²/Size
)

// Hotspot is a Gaussian concentration of false alarms.
type Hotspot struct {
	Weight    float64   // its share of all false alarms
	Mean, Std []float64 // for each axis
}

// Clutter is an IID cluster process of false alarms.
type Clutter struct {
	Rate     Schedule // mean number in a scan, at least 0
	Count    CountLaw
	Size     float64   // the law's second parameter; above Rate for Binomial
	Region   Region    // holds the uniform share
	Hotspots []Hotspot // weights sum to less than 1
	Polar    bool      // the axes are range and bearing

	// Quantities, if not nil, says what each axis is, in place of Polar.
	Quantities []Quantity
	// Dimensions, if it is 2 or 3, spreads the uniform share evenly over the area or
	// the volume that the region covers. It needs Quantities.
	Dimensions int
}

// Density returns the probability density of one false alarm at z. The uniform
// share also counts outside the region, so that a measurement there need not
// be a target.
func (c *Clutter) Density(z []float64) float64 {
	uniform, spots := 1.0, 0.0
	for _, h := range c.Hotspots {
		uniform -= h.Weight
		exponent, scale := 0.0, h.Weight
		for i, s := range h.Std {
			d := (z[i] - h.Mean[i]) / s
			if c.Polar && i == 1 || c.Quantities != nil && c.Quantities[i].IsAngle() {
				d = Wrap(z[i]-h.Mean[i]) / s
			}
			exponent += d * d
			scale /= s * math.Sqrt(2*math.Pi)
		}
		spots += scale * math.Exp(-exponent/2)
	}
	return uniform*c.crowding(z)/c.Region.Volume() + spots
}

// crowding returns how much denser than their mean the measurements of evenly spread
// points are at z. An element of area is r dr db, and one of volume r² cos(e) dr db de.
// It has a floor, so that a measurement at the sensor or at the zenith need not be a target.
func (c *Clutter) crowding(z []float64) float64 {
	const least = 1e-6
	ratio, d := 1.0, float64(c.Dimensions)
	for i := 0; d > 0 && i < len(c.Quantities); i++ {
		low, high := c.Region[i][0], c.Region[i][1]
		switch c.Quantities[i] {
		case Range:
			ratio *= d * power(z[i], c.Dimensions-1) * (high - low) / (power(high, c.Dimensions) - power(low, c.Dimensions))
		case Elevation:
			ratio *= math.Cos(z[i]) * (high - low) / (math.Sin(high) - math.Sin(low))
		default:
		}
	}
	return max(ratio, least)
}

func power(x float64, n int) float64 {
	product := 1.0
	for range n {
		product *= x
	}
	return product
}

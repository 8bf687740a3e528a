package model

import "math"

// Observer is all that is known of one of several sensors.
type Observer struct {
	Name    string
	Sensor  Sensor
	Clutter Clutter
	PD      float64 // Only the kinds that are told pD use it.
	Pose    Pose    // It holds in each look that has none of its own.

	// Coverage is the field of view, with an interval for each measured value. If
	// it is nil, a target can be detected anywhere.
	Coverage Region

	// OnlyFollows keeps the sensor from making a target's first detection. That suits one
	// that cannot locate a target alone, and whose false alarms persist.
	OnlyFollows bool

	// BirthPeriod, if not 0, is the time of one turn of the beam. The births of a turn then enter
	// just ahead of the beam, and not everywhere at every step. It is for a model's only sensor, and
	// for births that may be anywhere. Many short steps then cost no more births than one turn.
	BirthPeriod float64

	PDByRange  ByRange // If not nil, it takes the place of PD.
	StdByRange ByRange // If not nil, it multiplies the deviations of the noise.
}

// Look is one sensor's scan at one step.
type Look struct {
	Sensor int // its index among the model's sensors
	Scan   Scan
	Pose   *Pose // or nil for the Observer's own
	Arc    Arc
}

// Arc is the bearings that a turning beam covers in one look. They run anticlockwise
// from the sensor's heading. The zero Arc is all of them.
type Arc struct{ From, Width float64 }

// IsWhole reports whether the arc is a full turn.
func (a Arc) IsWhole() bool { return a.Width == 0 || a.Width >= 2*math.Pi }

// Offset returns the angle from the middle of the arc to a bearing.
func (a Arc) Offset(bearing float64) float64 { return Wrap(bearing - a.From - a.Width/2) }

// Contains reports whether the arc has a bearing.
func (a Arc) Contains(bearing float64) bool {
	return a.IsWhole() || math.Abs(a.Offset(bearing)) <= a.Width/2
}

// Share returns how much of an interval of bearings is in the arc, from 0 to 1.
func (a Arc) Share(bearings [2]float64) float64 {
	if a.IsWhole() {
		return 1
	}
	span, inside := bearings[1]-bearings[0], 0.0
	from := Wrap(a.From-bearings[0]-math.Pi) + math.Pi
	for _, start := range [2]float64{from - 2*math.Pi, from} {
		inside += max(min(start+a.Width, span)-max(start, 0), 0)
	}
	return inside / span
}

// Distance returns that from the sensor to a position.
func (p *Pose) Distance(position []float64) (r float64) {
	for i, v := range position {
		if i < len(p.Position) {
			v -= p.Position[i]
		}
		r += float64(v * v)
	}
	return math.Sqrt(r)
}

// Bearing returns that of a position, from the sensor's heading.
func (p *Pose) Bearing(position []float64) float64 {
	return math.Atan2(position[1]-p.Position[1], position[0]-p.Position[0]) - p.Heading
}

// ByRange is a value that depends on the distance from a sensor, as pairs of
// a range and a value. The ranges rise.
type ByRange [][2]float64

// At interpolates between the pairs. Beyond the ends it returns the nearest value.
func (b ByRange) At(r float64) float64 {
	for i, next := range b {
		if r <= next[0] {
			if i == 0 {
				return next[1]
			}
			return b[i-1][1] + (next[1]-b[i-1][1])*(r-b[i-1][0])/(next[0]-b[i-1][0])
		}
	}
	return b[len(b)-1][1]
}

// Dynamics is a motion for steps of any length.
type Dynamics interface {
	// Over returns the motion over a positive interval. Its state and its modes
	// must be the same for every interval. It must be safe for concurrent use.
	Over(interval float64) Motion
}

// DynamicsFunc makes Dynamics of a function.
type DynamicsFunc func(interval float64) Motion

// Over implements Dynamics.
func (f DynamicsFunc) Over(interval float64) Motion { return f(interval) }

// ChanceOver returns the chance that something happens within some steps, given its chance in one.
func ChanceOver(chance, steps float64) float64 {
	if steps == 1 {
		return chance
	}
	return -math.Expm1(steps * math.Log1p(-chance))
}

// BirthsOver returns what multiplies a birth's weight over so many steps, given the survival s in one.
//
// Of the targets that are born in n steps, (1 − sⁿ)/(1 − s) steps' worth live to the end. Within a
// tenth of a mean life, or one step, that is taken to be n, which is at most 5% too many.
func BirthsOver(survival, steps float64) float64 {
	short := max(0.1/(1-survival), 1)
	if steps <= short {
		return steps
	}
	return max(ChanceOver(1-survival, steps)/(1-survival), short)
}

package phd

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// evidence is all that the cardinality model needs to know of one look.
type evidence struct {
	survival   float64
	birthMass  float64
	mass       float64 // Σ w of the predicted intensity
	missedMass float64 // Σ w (1 − a)

	rate float64 // of clutter; positive
	law  model.CountLaw
	size float64

	support  []float64 // Σ w a q(z)/c̄(z) for each measurement
	detected []float64 // the answer: what multiplies each measurement's hits
}

// cardinality is a model of the number of targets.
type cardinality interface {
	reset()
	// predict lets targets die and be born.
	predict(e *evidence)
	// skip takes the place of update where no sensor looks.
	skip()
	// level returns a bound such that no factor in e.detected exceeds 1/level.
	level(e *evidence) float64
	// update fills e.detected and returns the factor of missed detections.
	update(e *evidence) (missed float64)
	// count returns the estimated number of targets, and may rescale the weights.
	count(weights []float64) int
}

// poissonCount is the PHD filter's model, which has no state of its own.
type poissonCount struct{}

func (poissonCount) reset()                    {}
func (poissonCount) predict(*evidence)         {}
func (poissonCount) skip()                     {}
func (poissonCount) level(e *evidence) float64 { return e.rate }

func (poissonCount) update(e *evidence) float64 {
	for i, s := range e.support {
		e.detected[i] = 1 / (e.rate + s)
	}
	return 1
}

func (poissonCount) count(weights []float64) int {
	return int(min(math.Floor(floats.Sum(weights)+0.5), float64(len(weights))))
}

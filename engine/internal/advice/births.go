package advice

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/world"
	"trajbench/model"
)

// onBirths warns of births from which a filter cannot start the tracks that the user expects.
func (a *Adviser) onBirths(s *world.Setup) {
	for i := range s.Filters {
		f, told := &s.Filters[i], &s.Models[i]
		family := f.Traits.Family()
		if family == "" {
			continue
		}
		if f.Prune == 0 && (family == "glmb" || family == "lmb") && slices.ContainsFunc(told.Births, world.IsHeavyBernoulli) {
			a.warn("with prune = 0, %q starts at most one target from a birth in a step, which costs it accuracy at weights above 0.1: give it a positive prune", f.Name)
		}
		key := "birth"
		if f.AssumedBirths != nil {
			key = fmt.Sprintf("the assumed_births of %q: entry", f.Name)
		}
		// The clutter is taken at its lightest, and each birth at its heaviest.
		best := map[int]float64{}
		for _, o := range told.Observers() {
			rate := slices.MinFunc(o.Clutter.Rate, byValue).Value
			for j, b := range told.Births {
				entry := s.BirthEntries[i][j]
				best[entry] = max(best[entry], firstOdds(&b, o.Sensor.Copy())*o.Clutter.Region.Volume()/rate)
			}
		}
		for entry := range len(best) {
			const margin = 10 // A detection is seldom at the peak, and must also stay above prune after a miss.
			if odds := best[entry]; odds > 0 && odds < margin*f.Prune {
				a.warn("%s is so wide or so light that a first detection in this clutter has a weight of at most %.2g, beside prune = %v, so it starts few tracks or none: "+
					"make it narrower or heavier, use broad = true, or lower prune", fmt.Sprintf("%s[%d]", key, entry+1), odds, f.Prune)
			}
		}
	}
}

func byValue(a, b model.Change) int { return int(math.Copysign(1, a.Value-b.Value)) }

// firstOdds returns the greatest intensity of a birth's first detections: its
// weight times N(0; 0, H P Hᵀ + R), with H the sensor's tangent.
func firstOdds(b *model.Gaussian, sensor model.Sensor) float64 {
	m, n := sensor.Map().Dims()
	h := mat.NewDense(m, n, nil)
	sensor.Map().Jacobian(h.RawMatrix().Data, b.Mean)
	var innovation mat.Dense
	innovation.Product(h, b.Cov, h.T())
	innovation.Add(&innovation, sensor.R)
	innovation.Scale(2*math.Pi, &innovation)
	weight := slices.MaxFunc(append(model.Constant(b.Weight), b.Schedule...), byValue).Value
	return weight / math.Sqrt(mat.Det(&innovation))
}

package offline

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// evidence is what the first runs say of where some tracks come from.
//
// A tracker's errors follow the noise of the measurements that it was given. So its
// states are nearer to those than to another run's, even if both runs have one truth.
type evidence struct {
	shift    int  // Run N fits the scans of run N + shift, and not its own.
	foreign  bool // The tracks are neither near the targets nor drawn to the measurements.
	doubtful bool // They are near the targets without being copies of them, but not drawn to the measurements.
}

// The bounds are in standard errors. Neighbouring states are correlated, so sure is far past the usual 2.
const (
	mostRuns, leastStates = 12, 300
	some, sure            = 2, 6
)

func weigh(s *world.Setup, source *simulate.Simulator, output world.Output) (e evidence) {
	const control = 1 << 30 // a run that no file has
	var gains [3][]float64  // for the shifts −1, 0 and 1
	var errors []float64
	for run := 0; run < mostRuns && run < s.Runs; run++ {
		unrelated := toMeasurements(s, source.Run(control+run), output[run])
		for i := range gains {
			if other := run + i - 1; other >= 0 {
				nearer := toMeasurements(s, source.Run(other), output[run])
				gains[i] = append(gains[i], floats.SubTo(nearer, unrelated, nearer)...)
			}
		}
		errors = append(errors, toTruth(s, source.Run(run), output[run])...)
	}
	if len(gains[1]) < leastStates || score(gains[1]) > some {
		return e
	}
	for i := range gains {
		if score(gains[i]) > sure {
			e.shift = i - 1
		}
	}
	near := floats.Count(func(d float64) bool { return d < s.Metric.C }, errors)
	e.foreign = 20*near < len(errors)
	// With no measurement that is a position, every gain is 0 and says nothing.
	e.doubtful = floats.Max(errors) > 1e-3*s.Metric.C && floats.Max(gains[1]) > 0
	return e
}

// score returns the mean over its standard error.
func score(gains []float64) float64 {
	mean, std := stat.MeanStdDev(gains, nil)
	return mean / std * math.Sqrt(float64(len(gains)))
}

// toNearest returns the distance from each state to the nearest of its step's points, up to a limit.
func toNearest(tracks []model.Trajectory, limit float64, pointsAt func(step int) [][]float64) (distances []float64) {
	known := map[int][][]float64{}
	for _, t := range tracks {
		for k := range t.States.Len() {
			state, nearest := t.States.At(k), limit
			if math.IsNaN(state[0]) {
				continue
			}
			if known[t.Start+k] == nil {
				known[t.Start+k] = pointsAt(t.Start + k)
			}
			for _, p := range known[t.Start+k] {
				n := min(len(p), len(state))
				if d := floats.Distance(p[:n], state[:n], 2); d < nearest {
					nearest = d
				}
			}
			distances = append(distances, nearest)
		}
	}
	return distances
}

func toMeasurements(s *world.Setup, run *simulate.Run, tracks []model.Trajectory) []float64 {
	return toNearest(tracks, s.Metric.C, func(step int) [][]float64 { return s.Positions(step, run.Steps[step-1].Looks) })
}

func toTruth(s *world.Setup, run *simulate.Run, tracks []model.Trajectory) []float64 {
	columns := s.Columns(&s.Physics)
	return toNearest(tracks, s.Metric.C, func(step int) (points [][]float64) {
		for _, t := range run.Truth {
			if t.Start <= step && step <= t.End() {
				points = append(points, columns.Locate(nil, t.States.At(step-t.Start)))
			}
		}
		return points
	})
}

package detection

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

type settings struct {
	PDGrid    int
	PDChange  float64
	BetaPrior [2]float64
}

// enumerate returns the posterior mean pD at each step, from all Pˡ sequences.
func enumerate(s *settings, detections []int32) []float64 {
	prior, size := distuv.Beta{Alpha: s.BetaPrior[0], Beta: s.BetaPrior[1]}, float64(s.PDGrid)
	means, path, total := make([]float64, len(detections)), make([]float64, len(detections)), 0.0
	var extend func(k int, p float64)
	extend = func(k int, p float64) {
		if k == len(path) {
			total += p
			floats.AddScaled(means, p, path)
			return
		}
		for i := range s.PDGrid {
			path[k] = (float64(i) + 0.5) / size
			move, seen := prior.CDF(float64(i+1)/size)-prior.CDF(float64(i)/size), path[k]
			if k > 0 {
				if move *= s.PDChange; path[k] == path[k-1] {
					move += 1 - s.PDChange
				}
			}
			if detections[k] == kalman.Missed {
				seen = 1 - seen
			}
			extend(k+1, p*move*seen)
		}
	}
	extend(0, 1)
	floats.Scale(1/total, means)
	return means
}

func TestHistoryAgainstEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := &settings{PDGrid: oneOf(t, "grid", 4, 2), PDChange: oneOf(t, "change", 0.1, 0, 1), BetaPrior: oneOf(t, "prior", [2]float64{8, 2}, [2]float64{0.5, 0.5})}
		d := NewGrid(s.PDGrid, s.BetaPrior, s.PDChange)
		for range 2 { // the second trajectory reuses the first one's storage
			d.Reset()
			track := model.Trajectory{ID: 1}
			var outcomes []Outcome
			var steps []float64
			for _, z := range rapid.SliceOfN(rapid.Int32Range(-1, 0), 1, 5).Draw(t, "outcomes") {
				look(d, make([]float64, 2), nil)
				d.Keep([]kalman.Child{{Z: z}})
				track.Detections = append(track.Detections, z)
				outcomes, steps = append(outcomes, Outcome(z+1)), append(steps, 1)
				track.PD, track.PDHistory = d.Mean(0), d.(Historian).History(1, outcomes, steps)
				if want := enumerate(s, track.Detections); !floats.EqualApprox(track.PDHistory, want, 1e-12) || math.Abs(track.PD-want[len(want)-1]) > 1e-12 {
					t.Fatalf("%v: history %v and pD %v, want %v", track.Detections, track.PDHistory, track.PD, want)
				}
			}
		}
	})
}

package simulate

import (
	"math"
	"testing"
)

// The population is an M/M/∞ queue, whose mean after a time T is rate·life·(1 − exp(−T/life)).
func TestAPopulationKeepsItsSizeOverGaps(t *testing.T) {
	const runs = 400
	s := simulator(t, "uneven", "scenario.times=[1,101,601,1201]", "scenario.steps=4", "report.snapshots=[]")
	for step, time := range map[int]float64{2: 101, 3: 601, 4: 1201} {
		alive := 0.0
		for run := range runs {
			for _, target := range s.Run(run).Truth {
				if stateAt(&target, step) != nil {
					alive++
				}
			}
		}
		if want := -8 * math.Expm1(-time/100); math.Abs(alive/runs-want) > 4*math.Sqrt(want/runs) {
			t.Errorf("%v targets are alive at %v s, want %v", alive/runs, time, want)
		}
	}
}

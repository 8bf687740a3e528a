package experiment

import (
	"math"

	"trajbench/model"
)

// peak returns the most targets that are alive at once, and their states in all.
func (s *Setup) peak() (most, states int) {
	if s.Scenario.Truth == Population {
		alive, peak, all := 0.0, 0.0, 0.0
		for k := range s.Scenario.Steps {
			alive *= s.Scenario.TrueSurvival()
			for _, b := range s.Config.Births {
				alive += model.Schedule(b.Weight).At(k + 1)
			}
			peak, all = max(peak, alive), all+alive
		}
		return int(peak + 2*math.Sqrt(peak)), int(all)
	}
	change := make([]int, s.Scenario.Steps+2)
	for _, t := range s.Targets {
		change[t.Birth]++
		change[t.Death+1]--
	}
	for _, t := range s.Recorded {
		change[t.Start]++
		change[t.End()+1]--
	}
	alive := 0
	for _, d := range change {
		alive += d
		most, states = max(most, alive), states+alive
	}
	return most, states
}

// memory estimates the bytes that a worker needs for a pass of one filter with
// so many cells. The factors allow for buffers that grow by doubling.
func (s *Setup) memory(f *Filter, cells, states int) float64 {
	const word = 8
	steps, n, dim := float64(s.Scenario.Steps), float64(s.stateSize), float64(len(s.Clutter.Region))
	scan, all := 0.0, 0.0 // measurements in the largest scan, and in the run
	for i, r := range s.Clutter.Rate {
		until := steps + 1
		if i+1 < len(s.Clutter.Rate) {
			until = min(until, float64(s.Clutter.Rate[i+1].From))
		}
		scan, all = max(scan, r.Value), all+r.Value*max(until-float64(r.From), 0)
	}
	series := 10.0
	if s.Report.PD {
		series += 4 * float64(len(s.Targets)+1)
	}
	// Each true state is held by the simulator, the ancestry, and the few reported branches that follow it.
	const branches = 3
	state := word * (2*n + n*n + branches*(2*n+n*n)/2 + float64(cells)*(4+branches*(n+2)))
	bytes := 1.5*(all+float64(states))*dim*word + float64(states)*state + float64(cells)*steps*(3*series+32)*word + 2000*scan
	if modes, _ := f.AssumedMotion["modes"].([]any); len(modes) > 1 {
		bytes += float64(states*(len(modes)-1)) * 2 * word * (n + n*n)
	}
	if f.Reads("max_cardinality") && f.Kind != KindExternal {
		bytes += 2 * word * scan * min(scan/2, float64(f.MaxCardinality))
	}
	if f.Reads("max_hypotheses") && f.Kind != KindExternal { // a solution, its successors and its members
		bytes += float64(f.MaxHypotheses) * (400 + 100*min(scan+float64(states)/steps, 30))
	}
	if window := min(float64(f.L), steps) * n; f.Dense {
		bytes += 8 * word * window * window * float64(min(f.MaxComponents, 1000))
	}
	return bytes
}

package pool

import "testing"

func TestAnEstimateSamplesTheFarEndOfALongSweep(t *testing.T) {
	e := load("scenario1", "gnn", "scenario.steps=3", "sweep.clutter.rate=[1,2,3,4,5,6,7,8,9,10,11,12]")
	var list []work
	for _, cells := range e.Passes() {
		list = append(list, work{cells: cells})
	}
	s := &sampler{experiment: e}
	must(0, s.sample(t.Context(), list))
	// The eighth multiple of the golden ratio has the fraction 0.94, which falls in the last of 12 points.
	last := s.progress.Load()
	if point := last.recorders[0].cell.Point; len(s.perRun) != 8 || point != 11 {
		t.Errorf("it timed %d passes, and the last is of point %d", len(s.perRun), point)
	}
	if step := last.step.Load(); step != 3 {
		t.Errorf("a finished run has reached step %d of 3", step)
	}
}

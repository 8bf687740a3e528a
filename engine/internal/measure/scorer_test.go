package measure

import (
	"math"
	"slices"
	"testing"

	"trajbench/model"
	"trajbench/tm"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 || math.IsNaN(a) && math.IsNaN(b) }

func line(start int, xs ...float64) model.Trajectory {
	return model.Trajectory{Start: start, States: model.Points{Dim: 1, Data: xs}}
}

// sceneOf has one axis, c = 10, and step k at the time k².
func sceneOf(p float64, steps int) *Scene {
	return &Scene{
		Metric: tm.Metric{C: 10, P: p, Gamma: 1, Norm: 2, Components: []int{0}}, Space: tm.Space{C: 10, Axes: 1},
		Steps: steps, Time: func(step int) float64 { return float64(step * step) },
	}
}

func everything() *Plan {
	plan := &Plan{RankBy: TM, Cutoff: 10, Window: 2}
	for _, m := range All() {
		plan.Requests = append(plan.Requests, Request{m, true})
	}
	return plan
}

// played scores a target at 0 for four steps. A track follows it from step 2 with the errors 3, 4 and 0, and a false one is at step 4.
func played(p float64) *Scorer {
	s := must(NewScorer(everything(), sceneOf(p, 4)))
	must(0, s.Play([]model.Trajectory{line(1, 0, 0, 0, 0)}, []model.Trajectory{line(2, 3, 4, 0), line(4, 99)}))
	return s
}

func TestEachSeriesByHand(t *testing.T) {
	root := math.Sqrt
	for p, series := range map[float64]map[string][]float64{
		2: {
			"gospa": {50, 9, 16, 50}, "gospa.plain": {root(50), 3, 4, root(50)}, "ospa": {100, 9, 16, 50},
			"gospa_localization": {0, 9, 16, 0}, "gospa_missed": {50, 0, 0, 0}, "gospa_false.plain": {0, 0, 0, root(50)},
			"tm": {50, 59.0 / 2, 75.0 / 3, 125.0 / 4}, "localization": {0, 4.5, 25.0 / 3, 6.25}, "missed": {50, 25, 50.0 / 3, 12.5},
			"false": {0, 0, 0, 12.5}, "switch": {0, 0, 0, 0}, "ospa2": {100, 54.5, 12.5, 54},
		},
		1: {
			"gospa.plain": {5, 3, 4, 5}, "ospa.plain": {10, 3, 4, 5}, "tm.plain": {5, 8 / root(2), 12 / root(3), 8.5},
			"localization.plain": {0, 3 / root(2), 7 / root(3), 3.5}, "missed.plain": {5, 5 / root(2), 5 / root(3), 2.5},
			"localization": {0, 12, 28, 7 * 17.0 / 4}, // its share of the square
		},
	} {
		s := played(p)
		for name, want := range series {
			if got := s.Series(name); !slices.EqualFunc(got, want, near) {
				t.Errorf("p = %v: %s is %v, want %v", p, name, got, want)
			}
		}
	}
}

func TestEachValueByHand(t *testing.T) {
	s, none := played(2), math.NaN()
	for _, c := range []struct {
		name    string
		average Average
		steps   Steps
		want    float64
	}{
		{"gospa", Mean, Steps{}, (2*math.Sqrt(50) + 7) / 4}, {"gospa", MeanOfRMS, Steps{2, 3}, 3.5},
		{"gospa", RMS, Steps{}, math.Sqrt(125.0 / 4)}, {"gospa", RMS, Steps{2, 3}, math.Sqrt(12.5)},
		{"gospa_missed", Mean, Steps{1, 2}, math.Sqrt(50) / 2},
		{"completeness", Mean, Steps{}, 0.75}, {"completeness", Mean, Steps{1, 2}, 0.5},
		{"spuriousness", Mean, Steps{}, 0.25}, {"spuriousness", Mean, Steps{4, 4}, 0.5}, {"ambiguity", Mean, Steps{}, 1},
		{"position_rmse", Mean, Steps{}, math.Sqrt(25.0 / 3)}, {"position_rmse", Mean, Steps{1, 1}, none},
		{"count_error", Mean, Steps{}, math.Sqrt(0.5)}, {"mota", Mean, Steps{}, 0.5}, {"motp", Mean, Steps{}, 2.65 / 3},
		{"id_switches", Mean, Steps{}, 0}, {"id_switches", Mean, Steps{1, 1}, none}, {"fragmentations", Mean, Steps{}, 0},
		{"false_tracks", Mean, Steps{1, 1}, 1}, {"time_to_confirm", Mean, Steps{3, 4}, 3}, // from the time 1 to the time 4
		{"idf1", Mean, Steps{1, 1}, 0.75}, {"nees", Mean, Steps{}, none}, {"velocity_rmse", Mean, Steps{}, none},
		// Of the 19 thresholds, 16 pass all three pairs, one passes two, and two pass one.
		{"deta", Mean, Steps{}, (16*3.0/5 + 2.0/6 + 2*1.0/7) / 19}, {"assa", Mean, Steps{}, (16*3.0/4 + 2.0/5 + 2*1.0/6) / 19},
	} {
		plan := Plan{Average: c.average, Steps: c.steps}
		if got := plan.Value(must(Named(c.name)), s); !near(got, c.want) {
			t.Errorf("%s under %s over %v is %v, want %v", c.name, AverageNames[c.average], c.steps, got, c.want)
		}
	}
}

func TestARunsValueIsItsRMSUnlessTheAverageIsTheMean(t *testing.T) {
	for average, want := range map[Average]Average{MeanOfRMS: RMS, Mean: Mean, RMS: RMS} {
		if got := (&Plan{Average: average}).PerRun().Average; got != want {
			t.Errorf("%s gives %s", AverageNames[average], AverageNames[got])
		}
	}
}

func TestAnEndedTrackCountsOnlyForTheTrajectoryMetric(t *testing.T) {
	scene := sceneOf(2, 2)
	scene.Metric.All, scene.KeepEnded = true, true
	s := must(NewScorer(everything(), scene))
	must(0, s.Play([]model.Trajectory{line(1, 0)}, []model.Trajectory{line(1, 3)}))
	if whole, now := s.Series("tm"), s.Series("m.estimates"); !slices.EqualFunc(whole, []float64{9, 4.5}, near) || now[1] != 0 {
		t.Errorf("the metric is %v, and the estimates are %v", whole, now)
	}
}

func TestAFrameHasTheComparedComponentsFirst(t *testing.T) {
	scene := sceneOf(2, 3)
	scene.Metric.Components = []int{1}
	s := must(NewScorer(everything(), scene))
	must(0, s.Start([]model.Trajectory{{Start: 1, States: model.Points{Dim: 2, Data: []float64{50, 0}}}}))
	estimate := model.Trajectory{Start: 1, States: model.Points{Dim: 2, Data: []float64{50, 3}}, Covariance: []float64{100, 0, 0, 4}}
	must(0, s.Step([]model.Trajectory{estimate}))
	f := s.frame()
	if e := f.Estimate[0]; !slices.Equal(e.Values, []float64{3, 50}) || !slices.Equal(e.Covariance, []float64{4, 0, 0, 100}) {
		t.Errorf("the estimate is %v", e)
	}
	if f.Time != 1 || f.Interval != 3 {
		t.Errorf("the frame stands for %v from the time %v", f.Interval, f.Time)
	}
}

func TestForgetLeavesOutTheStepsSoFar(t *testing.T) {
	plan := everything()
	s := must(NewScorer(plan, sceneOf(2, 2)))
	must(0, s.Start([]model.Trajectory{line(1, 0, 0)}))
	must(0, s.Step(nil))
	s.Forget()
	must(0, s.Step([]model.Trajectory{line(2, 0)}))
	s.Finish()
	if got := plan.Value(must(Named("idf1")), s); got != 1 {
		t.Errorf("IDF1 is %v", got)
	}
}

func TestWhatIsNotMeasuredIsNotComputed(t *testing.T) {
	s := must(NewScorer(everything().Only(OSPA), sceneOf(2, 1)))
	must(0, s.Play([]model.Trajectory{line(1, 0)}, []model.Trajectory{line(1, 3)}))
	if s.now.hasDistance || s.now.frame != nil || s.Series("tm") != nil || !near(s.Series("ospa")[0], 9) {
		t.Errorf("the scorer has %v", s.SeriesNames)
	}
}

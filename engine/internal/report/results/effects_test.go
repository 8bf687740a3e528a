package results_test

import (
	"testing"

	rt "trajbench/engine/internal/report/reporttest"
)

func TestAnEffectIsAgainstTheFirstValueOfOneKey(t *testing.T) {
	data := rt.Levels([]float64{1}, []float64{2}, []float64{4}, []float64{8})
	r := rt.Results(t, data, "sweep.clutter.rate = [1, 2]", "sweep.detection.pd = [0.9, 0.8]")
	var got [][4]float64
	for _, e := range r.Effects {
		got = append(got, [4]float64{float64(e.Cell), float64(e.Baseline), float64(e.Axis), e.Difference.Value})
	}
	rt.Prints(t, got, "[[1 0 1 1] [2 0 0 3] [3 1 0 6] [3 2 1 4]]")
	rt.Prints(t, r.AllEffects, "4")
}

func TestAKeyOfOneFilterHasNoEffectOnAnother(t *testing.T) {
	data := rt.Levels([]float64{3, 2}, []float64{1, 2})
	r := rt.Results(t, data, rt.Filters("A", "B"), "sweep.'filter[1].L' = [1, 2]")
	rt.Prints(t, r.Effects, "[{2 0 0 {-2 -2 -2}}]")

	r = rt.Results(t, rt.Uneven("tm"), rt.Filters("A", "B"), "sweep.'filter[1].L' = [1, 2]",
		"sweep.clutter.rate = [1, 2]")
	// A has two effects of each key. B has one of the clutter rate, which is not repeated for each L.
	rt.Prints(t, r.AllEffects, "5")
}

func TestSweptStepsHaveAnEffectOnTheSameRecords(t *testing.T) {
	r := rt.Results(t, rt.Uneven("tm"), "sweep.metric.steps = [[1, 1], [2, 3]]")
	if len(r.Effects) != 1 {
		t.Fatalf("got %v", r.Effects)
	}
	rt.Near(t, []float64{r.Effects[0].Difference.Value}, 9-26)
}

package tracks

import (
	"fmt"
	"slices"
	"testing"

	"trajbench/model"
)

func states(values ...float64) model.Points { return model.Points{Dim: 1, Data: values} }

func numbers(ids []Identity) (text string) {
	for _, id := range ids {
		text += fmt.Sprintf("%d/%d ", id.Number, id.Family)
	}
	return text
}

func TestATrackIsKnownAgain(t *testing.T) {
	labelled := func(label int) model.Trajectory { return model.Trajectory{Start: 1, Label: label, States: states(0)} }
	plain := func(start int, x float64) model.Trajectory { return model.Trajectory{Start: start, States: states(x)} }
	late := along(1, "3")
	late.Start = 2
	for name, c := range map[string]struct {
		first, second []model.Trajectory
		want          string
	}{
		"by its label":             {[]model.Trajectory{labelled(7), labelled(9)}, []model.Trajectory{labelled(9), labelled(8)}, "1/1 2/2 "},
		"by its first detection":   {[]model.Trajectory{along(1, "2"), along(2, "-3")}, []model.Trajectory{late, along(5, "24")}, "1/1 0/0 "},
		"as a twin":                {[]model.Trajectory{along(1, "2")}, []model.Trajectory{along(1, "24"), along(2, "25")}, "0/0 1/0 "},
		"by its first state":       {[]model.Trajectory{plain(1, 0), plain(1, 50)}, []model.Trajectory{plain(1, 48), plain(1, 49)}, "1/1 0/0 "},
		"but not by another start": {[]model.Trajectory{plain(1, 0)}, []model.Trajectory{plain(2, 0)}, "1/1 "},
	} {
		var r Register
		for range 2 { // The second time, after a reset, is the same.
			r.Add(c.first)
			if got := numbers(r.Add(c.second)); got != c.want {
				t.Errorf("%s: got %q, want %q", name, got, c.want)
			}
			r.Reset()
		}
	}
}

func TestAnEndedTrackStaysAsItLastWas(t *testing.T) {
	var r Register
	var k Keeper
	add := func(estimate ...model.Trajectory) []model.Trajectory {
		all, _ := k.Add(estimate, r.Add(estimate))
		return all
	}
	add(along(1, "0"), along(2, "1"))
	add(along(1, "00"), along(3, "12"), along(4, "13"), along(5, "--")) // a pair of twins, and one never detected
	for step := 3; step <= 4; step++ {
		all := add(along(1, "0000"[:step]))
		if len(all) != 2 || !slices.Equal(all[1].States.Data, []float64{3, 3}) || all[0].ID == all[1].ID {
			t.Fatalf("step %d has %v", step, all)
		}
		if settled := all[1].Settled; settled != 2*(step-3) {
			t.Errorf("step %d: %d states are settled", step, settled)
		}
	}
}

package tracks

import (
	"fmt"
	"testing"

	"trajbench/model"
)

// along returns a trajectory from step 1 with a digit for each detection, and "-" for a miss.
func along(id int, detections string) model.Trajectory {
	t := model.Trajectory{Start: 1, ID: id, Weight: 1 / float64(id), States: model.Points{Dim: 1}}
	for _, d := range detections {
		t.Detections, t.States.Data = append(t.Detections, max(d-'0', -1)), append(t.States.Data, float64(id))
	}
	return t
}

func TestArchiveHasEachTrajectoryOnce(t *testing.T) {
	const main = "00000000000000000000"
	for other, want := range map[string]string{
		"11-":                  "1-20 1-3",       // unrelated
		"000000000000000011-1": "1-20",           // another guess at the same target
		"00000-111111--":       "1-20 7-14",      // forks
		"1111111-000000000000": "1-20 1-7",       // joins
		"11111100111111":       "1-20 1-14",      // crosses
		"11111000000011111":    "1-20 1-5 13-17", // shares too much to be a crossing
	} {
		var a Collection
		for k := range main {
			estimate := []model.Trajectory{along(1, main[:k+1])}
			if k < len(other) {
				estimate = append(estimate, along(2, other[:k+1]))
			}
			a.Add(estimate)
		}
		got := ""
		set, _ := a.Trajectories()
		for _, kept := range set {
			got += fmt.Sprintf(" %d-%d", kept.Start, kept.End())
		}
		if got[1:] != want {
			t.Errorf("%s gives%s, want %s", other, got, want)
		}
	}
}

func TestArchiveFollowsTrackersWithNoIDs(t *testing.T) {
	var a Collection
	unnamed := func(values ...float64) model.Trajectory {
		return model.Trajectory{Start: 1, States: model.Points{Dim: 1, Data: values}}
	}
	a.Add([]model.Trajectory{unnamed(0), unnamed(50)})
	a.Add([]model.Trajectory{unnamed(51, 52), unnamed(1, 2)})
	a.Add([]model.Trajectory{unnamed(1, 3, 4)})
	if got, _ := a.Trajectories(); len(got) != 2 || fmt.Sprint(got[0].States.Data, got[1].States.Data) != "[1 3 4] [51 52]" {
		t.Errorf("got %v", got)
	}
}

package tracker

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"trajbench/model"
	"trajbench/tm"
)

var wrongReplies = map[string]string{
	`hello`:                  "not one JSON object",
	`{"step":2}`:             `needs "step" and "tracks"`,
	`{"step":1,"tracks":[]}`: "for step 1, not 2",
	`{"step":2,"tracks":[{"start":1,"states":[[1,2]]}]}`:                    "one state for each step",
	`{"step":2,"tracks":[{"start":2,"states":[[[1,2]]]}]}`:                  "list of lists",
	`{"step":2,"tracks":[{"start":1,"states":[1,2,3,4]}]}`:                  "one state for each step",
	`{"step":2,"tracks":{"start":2,"pd":83,"states":[1,2]}}`:                "pd is 83",
	`{"step":2,"tracks":{"start":2,"weight":-5,"states":[1,2]}}`:            "weight is -5",
	`{"step":2,"tracks":[{"start":2,"states":[[1,2,3]]}]}`:                  "3 values",
	`{"step":2,"tracks":[{"start":2,"states":[[1,null]]}]}`:                 "finite",
	`{"step":2,"tracks":[{"start":2,"states":[[1,-Infinity]]}]}`:            "finite",
	`{"step":2,"tracks":[{"start":1,"states":[[1,2],[1,2,3,4]]}]}`:          "must all have",
	`{"step":2,"tracks":[{"start":1,"states":[[1,2],null]}]}`:               "last state is null",
	`{"step":2,"tracks":[{"state":[1,2]}]}`:                                 `needs an "id"`,
	`{"step":2,"tracks":[{"id":1}]}`:                                        `needs a "state"`,
	`{"step":2,"tracks":[{"id":1,"state":[null,2]}]}`:                       "finite",
	`{"step":2,"tracks":[{"id":1,"state":[[1,2],[3,4]]}]}`:                  "one list",
	`{"step":2,"tracks":[{"id":1,"state":[1,2]},{"id":"1","state":[1,2]}]}`: "used twice",
	`{"step":2,"tracks":[{"id":1,"state":[1,2],"past":[[1,2],[3,4]]}]}`:     "at most the 1 steps",
	`{"step":2,"tracks":[{"id":1,"state":[1,2],"past":[[1],[3]]}]}`:         "as many values",
}

func TestWrongRepliesAreNamed(t *testing.T) {
	for line, want := range wrongReplies {
		if _, err := parseReply([]byte(line), 2, [2]int{2, 4}, &labels{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", line, err, want)
		}
	}
}

func TestRepliesAsJSONEncodeWritesThem(t *testing.T) {
	for line, want := range map[string]model.Points{
		`{"step":2,"tracks":{"start":1,"states":[[1,2],[3,4]]}}`:      {Dim: 2, Data: []float64{1, 2, 3, 4}},
		`{"step":2,"tracks":[{"start":2,"pd":[],"states":[1,2e0]}]}`:  {Dim: 2, Data: []float64{1, 2}},
		`{"step":2,"tracks":{"start":1,"states":[5,6]}}`:              {Dim: 1, Data: []float64{5, 6}},
		`{"step":2,"tracks":{"start":2,"weight":null,"states":-7.5}}`: {Dim: 1, Data: []float64{-7.5}},
	} {
		if got, err := parseReply([]byte(line), 2, [2]int{1, 2}, &labels{}); err != nil || !reflect.DeepEqual(got[0].States, want) {
			t.Errorf("%s gives %v, %v", line, got, err)
		}
	}
}

func FuzzParseReply(f *testing.F) {
	f.Add(`{"step":2,"tracks":[{"start":1,"weight":0.5,"pd":0.9,"states":[[1,2],[3,4]]}]}`)
	for line := range wrongReplies {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		estimate, _ := parseReply([]byte(line), 2, [2]int{2, 4}, &labels{})
		for _, e := range estimate {
			if e.Start < 1 || e.End() != 2 || e.States.Dim != 2 && e.States.Dim != 4 {
				t.Fatalf("accepted %+v", e)
			}
		}
	})
}

func TestLabelledTracksScoreAsWholeOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const steps = 12
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		point := func() []float64 { return []float64{20 * rng.Float64(), 20 * rng.Float64()} }
		truth := []model.Trajectory{{Start: 1, States: model.Points{Dim: 2}}, {Start: 1, States: model.Points{Dim: 2}}}
		for i := range 2 * steps {
			truth[i%2].States.Data = append(truth[i%2].States.Data, point()...)
		}
		var metrics [2]*tm.Running
		for i := range metrics {
			metrics[i], _ = tm.NewRunning(tm.Metric{C: 10, P: 2, Gamma: 3})
			_ = metrics[i].Reset(truth)
		}
		var known labels
		var history [3][steps][]float64
		for k := range steps {
			tracks := [2][]object{{}, {}}
			for id := range history {
				if h := history[id][:k+1]; rng.IntN(3) > 0 {
					from := max(k-max(rng.IntN(8)-4, 0), 0)
					for i := from; i <= k; i++ {
						h[i] = point()
					}
					first := slices.IndexFunc(h, func(s []float64) bool { return s != nil })
					tracks[0], tracks[1] = append(tracks[0], object{"id": id, "state": h[k], "past": h[from:k]}), append(tracks[1], object{"start": first + 1, "states": h[first:]})
				}
			}
			var scores [2]tm.Result
			for i := range scores {
				line, _ := json.Marshal(object{"step": k + 1, "tracks": tracks[i]})
				estimate, err := parseReply(line, k+1, [2]int{2, 4}, &known)
				if err != nil {
					t.Fatal(err)
				}
				scores[i], _ = metrics[i].Step(estimate)
			}
			if math.Abs(scores[0].Distance-scores[1].Distance) > 1e-9 {
				t.Fatalf("step %d: got %v", k+1, scores)
			}
		}
	})
}

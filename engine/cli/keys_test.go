package cli_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

type reply struct {
	Step          int
	ExpectedCount float64 `json:"expected_count"`
	Tracks        []replyTrack
}

type replyTrack struct {
	Start              int
	Weight, PD         float64
	PDs                []float64
	States, Covariance [][]float64
}

func parseReplies(t *testing.T, text string) (replies []reply) {
	t.Helper()
	for line := range strings.Lines(text) {
		var r reply
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		replies = append(replies, r)
	}
	return replies
}

func TestTrackMatchesAnswerKeys(t *testing.T) {
	t.Parallel()
	keys := must(filepath.Glob("../testdata/keys/*/*.jsonl"))
	keys = slices.Concat(keys, must(filepath.Glob("../testdata/exact/*/*.jsonl")), must(filepath.Glob("../testdata/fusion/*/*.jsonl")))
	if len(keys) != 52 {
		t.Fatalf("found %d keys", len(keys))
	}
	for _, key := range keys {
		t.Run(key, func(t *testing.T) {
			dir, name := filepath.Dir(key), strings.TrimSuffix(filepath.Base(key), ".jsonl")
			got := parseReplies(t, succeed(t, "track", "-exp", dir+"/experiment.toml", "-filter", name, "-scans", dir+"/scans.csv", "-format", "jsonl", "-covariance"))
			want := parseReplies(t, read(key))
			if len(got) != len(want) {
				t.Fatalf("%d steps, want %d", len(got), len(want))
			}
			for k, w := range want {
				if got[k].Step != w.Step || len(got[k].Tracks) != len(w.Tracks) {
					t.Fatalf("step %d: %d tracks, want %d", w.Step, len(got[k].Tracks), len(w.Tracks))
				}
				if math.Abs(got[k].ExpectedCount-w.ExpectedCount) > 1e-6 {
					t.Errorf("step %d: the expected count is %v, want %v", w.Step, got[k].ExpectedCount, w.ExpectedCount)
				}
				for _, r := range []reply{got[k], w} { // these keys are in no order
					if w.ExpectedCount > 0 {
						slices.SortFunc(r.Tracks, func(a, b replyTrack) int { return slices.Compare(a.States[0], b.States[0]) })
					}
				}
				for i, b := range w.Tracks {
					a := got[k].Tracks[i]
					if b.PDs != nil && !floats.EqualApprox(a.PDs, b.PDs, 1e-6) || b.Covariance != nil && !floats.EqualApprox(slices.Concat(a.Covariance...), slices.Concat(b.Covariance...), 1e-6) {
						t.Fatalf("step %d, track %d: the pDs or the covariance are %v, want %v", w.Step, i, a, b)
					}
					if a.Start != b.Start || len(a.States) != w.Step-b.Start+1 || math.Abs(a.Weight-b.Weight) > 1e-6 || math.Abs(a.PD-b.PD) > 1e-6 ||
						floats.Distance(slices.Concat(a.States[len(a.States)-len(b.States):]...), slices.Concat(b.States...), math.Inf(1)) > 1e-6 {
						t.Fatalf("step %d, track %d: got %v, want %v", w.Step, i, a, b)
					}
				}
			}
		})
	}
}

func TestScoreMatchesAnswerKeys(t *testing.T) {
	t.Parallel()
	const keys = "../../tm/testdata/keys/"
	for _, want := range parseCSV(read(keys, "expected.csv")) {
		dir := keys + want["case"]
		got := scoreJSON(t, "-truth", dir+"/truth.csv", "-estimate", dir+"/estimate.csv", "-c", want["c"], "-p", want["p"], "-gamma", want["gamma"], "-norm", want["norm"])
		for i, name := range []string{"distance", "localization", "missed", "false", "switch"} {
			if v := parts(got.Result)[i]; math.Abs(v-want.Number(name)) > 1e-6*max(want.Number(name), 1) {
				t.Errorf("%s: %s is %v, want %v", want["case"], name, v, want[name])
			}
		}
	}
}

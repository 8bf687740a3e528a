package tune

import (
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
)

func TestOneRecordingIsSplitWithinItsSteps(t *testing.T) {
	one, two, steps := &Tuner{Recordings: make([]*Recording, 1)}, &Tuner{Recordings: make([]*Recording, 2)}, measure.Steps{First: 11, Last: 40}
	for _, c := range []struct {
		*Tuner
		searching bool
		want      share
	}{
		{one, true, share{measure.Steps{First: 11, Last: 30}, false}}, {one, false, share{measure.Steps{First: 31, Last: 40}, true}},
		{two, true, share{steps, false}}, {two, false, share{steps, false}},
	} {
		if got := c.shareOf(&trial{searching: c.searching}, steps); got != c.want {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestTheColumnsNameTheRankingMeasure(t *testing.T) {
	for by, want := range map[string][2]string{
		"tm":   {"difference_high\nA,,,7,3,2,0,0,0\n", "runs,tm\nA,,,0,7,3\n"},
		"hota": {"hota_default,hota_tuned\nA,,,7,3,2,0,0,0,3,2\n", "runs,tm,hota\nA,,,0,7,3,3\n"},
	} {
		e := must(experiment.Load("scenario1", []string{"filter=[{name='A',kind='gnn'}]", "metric.rank_by=" + by}, t.Logf))
		tuner := &Tuner{Experiment: e, Searches: []*Search{{Runs: 7, Default: 3, Tuned: 2, Candidates: []Candidate{{Runs: 7, Value: 3}}}}}
		for i, got := range [][]byte{tuner.outcomesCSV(), tuner.candidatesCSV()} {
			if !strings.HasSuffix(string(got), want[i]) {
				t.Errorf("%q does not end with %q", got, want[i])
			}
		}
	}
}

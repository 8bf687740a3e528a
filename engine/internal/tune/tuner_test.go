package tune

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/schema"
	"trajbench/filters"
	"trajbench/model"
)

// recording has three steps. Its target stands at (x, 1).
func recording(e *experiment.Experiment, name string, x int) *Recording {
	truth := fmt.Sprintf("step,track,x,y\n1,1,%d,1\n2,1,%[1]d,1\n3,1,%[1]d,1\n", x)
	tables := must(datafile.Load(must(e.Setup(0)).ScanOptions(datafile.Options{}), input.Quiet,
		datafile.File{Path: "truth.csv", Role: datafile.Truth, Data: []byte(truth)},
		datafile.File{Path: name, Data: []byte("step,x,y\n1,0,1\n2,0,1\n3,0,1\n")}))
	return &Recording{Scans: tables[1], Truth: must(tables[0].Trajectories())}
}

// still reports one target at (x, 1) at every step.
type still struct {
	X    float64 `toml:"x"`
	step int
}

func (s *still) Reset() { s.step = 0 }

func (s *still) Update(model.Scan) error {
	s.step++
	return nil
}

func (s *still) Estimate() []model.Trajectory {
	return []model.Trajectory{{Start: 1, States: model.Points{Dim: 2, Data: slices.Repeat([]float64{s.X, 1}, s.step)}}}
}

func init() {
	newStill := func(_ filters.Model, _ filters.Settings, o any) (filters.Filter, error) { return new(o.(still)), nil }
	must(0, filters.Register(filters.Kind{Name: "still", Options: still{}, New: newStill}))
}

func TestTheLastRecordingIsKeptFromTheSearch(t *testing.T) {
	const filter = "filter=[{name='A',kind='still',tune={'options.x'=[1.0,2.0,5.0]}}]"
	e := must(experiment.Load("scenario1", []string{filter, "scenario.steps=100", "metric.rank_by=ospa"}, input.Quiet))
	all := []*Recording{recording(e, "a.csv", 2), recording(e, "b.csv", 5), recording(e, "c.csv", 6)}
	for _, c := range []struct {
		recordings []*Recording
		heldOut    string
		want       string // the best candidate's error, then the default's, its own and their difference when held out
	}{
		{all[:1], "third of a.csv", "0.0 2.0 0.0 -2.0"},
		{all[:2], "b.csv", "0.0 5.0 3.0 -2.0"},
		{[]*Recording{all[1], all[2], all[0]}, "a.csv", "0.5 2.0 3.0 1.0"},
	} {
		tuner := &Tuner{Experiment: e, Recordings: c.recordings, Workers: 1, Budget: 6}
		must(0, tuner.Check())
		must(0, tuner.Run(t.Context()))
		s := tuner.Searches[0]
		got := fmt.Sprintf("%.1f %.1f %.1f %.1f", s.Candidates[s.Best].Value, s.Default, s.Tuned, s.Difference.Value)
		if got != c.want || !strings.Contains(tuner.HeldOut(), c.heldOut) || tuner.Done.Load() != 7 {
			t.Errorf("%+v gives %s on %s, after %d candidates", c, got, tuner.HeldOut(), tuner.Done.Load())
		}
	}
}

func TestTheFigureSortsTheCandidatesIntoSeries(t *testing.T) {
	candidate := func(window int64, runs int) Candidate {
		return Candidate{Settings: []experiment.Setting{{Value: window}}, Runs: runs}
	}
	of := results.New(must(experiment.Load("scenario1", nil, input.Quiet)))
	for want, r := range map[string]schema.Range{
		"[3][5][7][1 9]":      {Low: 1, High: 9},
		"[0][1][2][-0.5 2.5]": {Choices: []any{int64(3), int64(5), int64(7)}},
	} {
		s := &Search{Ranges: []schema.Range{r}, Best: 3}
		s.Candidates = []Candidate{{Runs: 32}, candidate(3, 8), candidate(5, 32), candidate(7, 32)}
		got := ""
		for _, series := range s.figure(of).Panels[0].Series {
			got += fmt.Sprint(series.X)
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPointOutsideTheCubeIsWorseWhateverTheSignOfItsLoss(t *testing.T) {
	for loss, want := range map[float64]float64{4: 6, -4: -2} {
		if got := (&Candidate{loss: loss}).penalised(0.5); got != want {
			t.Errorf("%v becomes %v, want %v", loss, got, want)
		}
	}
}

package tune

import (
	"math"
	"slices"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
	"trajbench/filters"
	"trajbench/model"
)

// aimed reports one target at (x − 3, y − 1) plus its measured y times noise,
// and the true one is at the origin. So its error has a closed form.
type aimed struct {
	X        float64 `toml:"x"`
	Y        float64 `toml:"y"`
	Noise    float64 `toml:"noise"`
	measured float64
}

func (a *aimed) Reset() {}

func (a *aimed) Update(scan model.Scan) error {
	a.measured = scan.At(0)[1]
	return nil
}

func (a *aimed) Estimate() []model.Trajectory {
	return []model.Trajectory{{Start: 1, States: model.Points{Dim: 2, Data: []float64{a.X - 3, a.Y - 1 + a.Noise*a.measured}}}}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func init() {
	must(0, filters.Register(filters.Kind{Name: "aimed", Options: aimed{}, New: func(_ filters.Model, _ filters.Settings, o any) (filters.Filter, error) {
		return new(o.(aimed)), nil
	}}))
}

func search(t *testing.T, budget int, keys string) (*Tuner, *Search) {
	t.Helper()
	sets := []string{"runs=200", "scenario.steps=1", "target=[{state=[0,0,0,0]}]", "detection.pd=1", "clutter.rate=0", "sensor.noise_variance=1", "filter=[{name='A',kind='aimed'," + keys + "}]"}
	tuner := &Tuner{Experiment: must(experiment.Load("scenario1", sets, t.Logf)), Store: must(store.Open(t.TempDir(), store.Shard{})), Workers: 2, Budget: budget}
	t.Cleanup(func() { _ = tuner.Store.Close() })
	must(0, tuner.Check())
	must(0, tuner.Run(t.Context()))
	return tuner, tuner.Searches[0]
}

func TestTheSearchFindsAKnownLeastError(t *testing.T) {
	tuner, s := search(t, 50, "tune={'options.x'={low=0.0,high=8.0},'options.y'={low=0.1,high=5,log=true}}")
	if math.Abs(s.Default-math.Sqrt(10)) > 1e-6 || s.Tuned > 0.1 || math.Abs(s.Difference.Value-(s.Tuned-s.Default)) > 1e-9 || s.Runs != 200 {
		t.Errorf("from %v to %v, a difference of %v", s.Default, s.Tuned, s.Difference)
	}
	if len(s.Candidates) != 51 || tuner.Done.Load() != 51 || s.Edges() != nil {
		t.Errorf("%d candidates, with the edges %v", len(s.Candidates), s.Edges())
	}
	for _, c := range s.Candidates[1:] {
		if want := math.Hypot(c.Settings[0].Value.(float64)-3, c.Settings[1].Value.(float64)-1); math.Abs(c.Value-want) > 1e-6 {
			t.Errorf("%v has the error %v, want %v", c.Settings, c.Value, want)
		}
	}
	if options := must(tuner.Result()).First.Filters[0].Options; options["x"] != s.Candidates[s.Best].Settings[0].Value {
		t.Errorf("the tuned experiment has %v", options)
	}
}

// With y = 1 the error is 1 by symmetry. At y = 1.05 it is 1.001, which 128 runs
// cannot tell from that. At y = 6 it is 5.1.
func TestOnlyAClearlyWorseCandidateIsDroppedEarly(t *testing.T) {
	_, s := search(t, 9, "options={x=3,y=1,noise=1},tune={'options.y'=[0.95,1.05,6.0]}")
	if len(s.Candidates) != 4 {
		t.Fatalf("there are %d candidates", len(s.Candidates))
	}
	for _, c := range s.Candidates[1:] {
		if want := map[bool]int{true: 8, false: 128}[c.Settings[0].Value == 6.0]; c.Runs != want {
			t.Errorf("%v had %d runs, want %d", c.Settings, c.Runs, want)
		}
	}
	if s.Tuned == s.Candidates[s.Best].Value || s.Default == s.Candidates[0].Value {
		t.Error("the search saw the scans that it reports on")
	}
}

func TestABestValueAtTheEndOfItsRangeIsNamed(t *testing.T) {
	if _, s := search(t, 30, "tune={'options.x'={low=-4.0,high=2.0},'options.y'={low=-3.0,high=4.0}}"); !slices.Equal(s.Edges(), []string{"options.x"}) {
		t.Errorf("the edges are %v, at %v", s.Edges(), s.Candidates[s.Best].Settings)
	}
}

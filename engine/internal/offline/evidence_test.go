package offline

import (
	"math"
	"slices"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// lone has one target that is always seen, with no clutter and c = 10. Its 12 runs have 300 states.
var lone = []string{
	"runs=12", "scenario.steps=25", "target=[{state=[0,900,5,0]}]", "detection.pd=1", "clutter.rate=0",
	"filter=[{name='A',kind='gnn'}]",
}

func simulated(t *testing.T, sets ...string) (*world.Setup, *simulate.Simulator) {
	t.Helper()
	e, err := experiment.Load("scenario1", slices.Concat(lone, sets), t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	setup, err := e.Setup(0)
	if err != nil {
		t.Fatal(err)
	}
	source, err := simulate.New(setup)
	if err != nil {
		t.Fatal(err)
	}
	return setup, source
}

func track(start int, xy ...float64) model.Trajectory {
	t := model.Trajectory{Start: start}
	t.States.Dim, t.States.Data = 2, xy
	return t
}

// tracker makes the positions of a run's one track, from step 1.
type tracker func(source *simulate.Simulator, run int) (xy []float64)

// echo reports the measurements of the run that is so many later.
func echo(shift int) tracker {
	return func(source *simulate.Simulator, run int) (xy []float64) {
		for _, step := range source.Run(run + shift).Steps {
			xy = append(xy, step.Looks[0].Scan.At(0)...)
		}
		return xy
	}
}

// beside reports the truth, displaced in y by a distance that depends on the run and the step.
func beside(distance func(run, step int) float64) tracker {
	return func(source *simulate.Simulator, run int) (xy []float64) {
		truth := source.Run(run).Truth[0]
		for k := range truth.States.Len() {
			xy = append(xy, truth.States.At(k)[0], truth.States.At(k)[1]+distance(run, k+1))
		}
		return xy
	}
}

func offBy(distance float64) tracker { return beside(func(int, int) float64 { return distance }) }

// nearFor is on the target for the first steps of run 0, and otherwise far away.
func nearFor(steps int) tracker {
	return beside(func(run, step int) float64 {
		if run == 0 && step <= steps {
			return 0
		}
		return 500
	})
}

// partly is one tracker in the first runs, and another in the rest.
func partly(runs int, first, rest tracker) tracker {
	return func(source *simulate.Simulator, run int) []float64 {
		if run < runs {
			return first(source, run)
		}
		return rest(source, run)
	}
}

func TestWhatTheEvidenceSays(t *testing.T) {
	const bearings = "sensor=[{measures=['bearing'],std=[0.01],coverage=[[0,3]]}]"
	for name, c := range map[string]struct {
		tracker tracker
		sets    []string
		want    evidence
	}{
		"its own measurements":       {echo(0), nil, evidence{}},
		"its own in two runs":        {partly(2, echo(0), offBy(500)), nil, evidence{}},
		"the next run's":             {echo(1), nil, evidence{shift: 1, doubtful: true}},
		"the previous run's":         {echo(-1), nil, evidence{shift: -1, doubtful: true}},
		"the next run's in one run":  {partly(1, echo(1), offBy(500)), nil, evidence{doubtful: true}},
		"an unrelated run's":         {echo(100), nil, evidence{doubtful: true}},
		"the truth, within c/1000":   {offBy(0.009), nil, evidence{}},
		"the truth, past c/1000":     {offBy(0.011), nil, evidence{doubtful: true}},
		"far from everything":        {offBy(500), nil, evidence{foreign: true}},
		"near in 14 states of 300":   {nearFor(14), nil, evidence{foreign: true, doubtful: true}},
		"near in 15 states of 300":   {nearFor(15), nil, evidence{doubtful: true}},
		"too few runs to tell":       {offBy(500), []string{"runs=11"}, evidence{}},
		"too few in the first 12":    {offBy(500), []string{"runs=13", "scenario.steps=24"}, evidence{}},
		"no measurement of position": {offBy(3), []string{bearings}, evidence{}},
	} {
		setup, source := simulated(t, c.sets...)
		output := world.Output{}
		for run := range 13 {
			output[run] = []model.Trajectory{track(1, c.tracker(source, run)...)}
		}
		if got := weigh(setup, source, output); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

// With noise far above c, a state that copies a measurement gains c, and any other gains 0.
// If k of 300 states copy one, the score is √(299 k / (300 − k)).
func TestTheBoundsAreTwoAndSixStandardErrors(t *testing.T) {
	for _, c := range []struct {
		shift, copies int
		want          evidence
	}{
		{0, 3, evidence{foreign: true, doubtful: true}}, // 1.74
		{0, 4, evidence{}},                         // 2.01
		{1, 32, evidence{foreign: true}},           // 5.98
		{1, 33, evidence{foreign: true, shift: 1}}, // 6.08
	} {
		setup, source := simulated(t, "sensor.noise_variance=1e6")
		output := world.Output{}
		for run := range 12 {
			xy := offBy(1e5)(source, run)
			copied := min(max(c.copies-25*run, 0), 25)
			copy(xy[:2*copied], echo(c.shift)(source, run))
			output[run] = []model.Trajectory{track(1, xy...)}
		}
		if got := weigh(setup, source, output); got != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestScoreIsTheMeanOverItsStandardError(t *testing.T) {
	// The mean is 3, the standard deviation 2, and so the standard error 1.
	if got := score([]float64{2, 2, 2, 6}); math.Abs(got-3) > 1e-12 {
		t.Errorf("got %v, want 3", got)
	}
}

func TestEachStateFindsTheNearestPointOfItsStep(t *testing.T) {
	points := map[int][][]float64{
		2: {{6, 8}, {3, 4}, {0, 7}},
		3: {{0, 0}},
		4: {{100, 0}},
		5: {{1, 2, 99}}, // The height is not compared.
		6: {{4}},
	}
	asked := 0
	tracks := []model.Trajectory{
		track(2, 0, 0, math.NaN(), math.NaN(), 0, 0, 1, 0, 0, 50, 0, 0),
		track(4, 97, 0, 1, 3),
	}
	got := toNearest(tracks, 10, func(step int) [][]float64 {
		asked++
		return points[step]
	})
	if want := []float64{5, 10, 2, 4, 10, 3, 1}; !slices.Equal(got, want) || asked != 5 {
		t.Errorf("got %v after asking for %d steps, want %v after 5", got, asked, want)
	}
}

func TestDistancesAreToTheTruthAndTheScanOfTheSameStep(t *testing.T) {
	// The target is at x = 0, 5 and 10 in steps 2 to 4, and is measured 4 too high.
	setup, source := simulated(t, "target=[{state=[0,900,5,0],birth=2,death=4}]",
		"sensor={noise_variance=1e-18,bias=[0,4]}")
	tracks := []model.Trajectory{track(1, 0, 900, 0, 901, 5, 902, 10, 903, 15, 900)}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	if got := toTruth(setup, source.Run(0), tracks); !slices.EqualFunc(got, []float64{10, 1, 2, 3, 10}, near) {
		t.Errorf("the distances to the truth are %v", got)
	}
	if got := toMeasurements(setup, source.Run(0), tracks); !slices.EqualFunc(got, []float64{10, 3, 2, 1, 10}, near) {
		t.Errorf("the distances to the measurements are %v", got)
	}
}

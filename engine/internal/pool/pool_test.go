package pool

import (
	"math"
	"strconv"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
)

func TestARunAllocatesNothingOnceWarm(t *testing.T) {
	for _, kind := range paperKinds {
		e := load("scenario1", kind, "detection.pd=0.85")
		p := must(newPass(t.Context(), e, e.Passes()[0], new(tracker.Factory)))
		runs := func() {
			for i := range 20 {
				if err := p.run(t.Context(), i); err != nil {
					t.Fatal(err)
				}
			}
		}
		for range 10 {
			runs()
		}
		if n := testing.AllocsPerRun(5, runs); n > 0 {
			t.Errorf("%s: %v allocations in 20 runs", kind, n)
		}
	}
}

// curves runs an experiment of one cell.
func curves(t *testing.T, e *experiment.Experiment) *stats.Curves {
	t.Helper()
	results := must(store.Open(t.TempDir(), store.Shard{}))
	defer func() { _ = results.Close() }()
	if err := Run(t.Context(), e, results, store.Shard{}, 2, new(atomic.Int64)); err != nil {
		t.Fatal(err)
	}
	return must(stats.Summarise(results, e.Cells, e.First.Plan())).Curves[0]
}

// The expected means come from an independent implementation.
func TestEstimatedPD(t *testing.T) {
	for _, c := range []struct {
		kind, absorb string
		want         []float64
	}{
		{"bg-u-tphd", "average", []float64{0.80, 0.72, 0.60, 0.48}},
		{"bg-u-tcphd", "average", []float64{0.95, 0.86, 0.78, 0.66}},
		{"bg-u-tphd", "heaviest", []float64{0.98, 0.93, 0.85, 0.75}},
		{"bg-u-tcphd", "heaviest", []float64{0.98, 0.93, 0.85, 0.75}},
	} {
		got := curves(t, load("scenario2", c.kind, "runs=600", "tracking.absorb_beta="+c.absorb))
		for i, at := range [][2]int{{1, 55}, {1, 100}, {2, 80}, {3, 100}} {
			target := strconv.Itoa(at[0])
			if pd := got.Ratio(measure.PD+target, measure.PDCount+target, 0)[at[1]-1]; !(math.Abs(pd/c.want[i]-1) < 0.03) {
				t.Errorf("%s, %s: target %s has pD %v at step %d, want %v", c.kind, c.absorb, target, pd, at[1], c.want[i])
			}
		}
	}
}

func TestPDHistoryFollowsTheTruth(t *testing.T) {
	for _, kind := range []string{"u-tphd", "u-tcphd"} {
		e := load("scenario2", kind, "runs=300")
		got, worst := curves(t, e), 0.0
		for i, target := range e.First.Lives() {
			history := got.Ratio(measure.History+strconv.Itoa(i+1), measure.HistoryCount+strconv.Itoa(i+1), 0)
			for step := target.Birth; step <= target.Death; step++ {
				if target.PD.At(max(step-10, 1)) == target.PD.At(step+9) {
					worst = max(worst, math.Abs(history[step-1]-target.PD.At(step)))
				}
			}
		}
		if t.Logf("%s is at most %.3f from the truth", kind, worst); !(worst <= 0.05) {
			t.Fail()
		}
	}
}

func TestGeneratorsLearnTheClutterRate(t *testing.T) {
	for _, kind := range paperKinds {
		for _, rate := range []int{10, 20, 50} {
			settled := curves(t, load("scenario1", kind, "runs=60", "tracking.learn_clutter=true", "clutter.rate="+strconv.Itoa(rate))).Mean(measure.ClutterRate)[20:]
			floats.Scale(1/float64(rate), settled)
			if t.Logf("%s learns %.3f times the rate of %d", kind, stat.Mean(settled, nil), rate); !(floats.Min(settled) > 0.8 && floats.Max(settled) < 1.2) {
				t.Errorf("it ranges from %v to %v times", floats.Min(settled), floats.Max(settled))
			}
		}
	}
}

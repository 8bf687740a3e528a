package core_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

var line = bruteforce.World{Q: 2, R: 1, PD: 0.8, Survival: 0.9, ClutterRate: 3, Births: bruteforce.Mixture{{Weight: 0.2, Variance: 3}, {Weight: 0.1, Mean: 100, Variance: 8}}}

func TestPredictionByHand(t *testing.T) {
	config := line.Config(0)
	config.Model.Sensors[0].Coverage = config.Model.Sensors[0].Clutter.Region
	config.Model.Births[0].Schedule = model.Schedule{{From: 1, Value: 0.2}, {From: 2, Value: 0.7}}
	config.Model.Sensors[0].Clutter.Rate = model.Schedule{{From: 1, Value: 3}, {From: 2, Value: 5}}
	c := core.New(config)
	predict(&c, bruteforce.Scan(4))
	c.Keep([]kalman.Child{{Weight: 0.5, Slot: 0, Z: 0}})
	predict(&c, bruteforce.Scan())
	got, want := slices.Concat(c.Weights, c.Seen, []float64{c.ClutterRate()}), []float64{0.45, 0.7, 0.1, 0.8, 0.8, 0.4, 5}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the weights, the chances of detection and the rate are %v, want %v", got, want)
	}
}

func TestTheGateKeepsEveryPairThatMatters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		const prune, level = 1e-4, 3
		config, share := line.Config(prune), 0.0
		config.Gated = rapid.Bool().Draw(t, "gated")
		if rapid.Bool().Draw(t, "hot spot") {
			share = 0.9
			config.Model.Sensors[0].Clutter.Hotspots = []model.Hotspot{{Weight: share, Mean: []float64{5}, Std: []float64{2}}}
		}
		scan := make([]float64, 30)
		for i := range scan {
			scan[i] = 100*float64(i%2) + 12*rng.NormFloat64()
		}
		c := core.New(config)
		predict(&c, bruteforce.Scan(scan...))
		copy(c.Scale, c.Weights)
		c.Gate(bruteforce.Scan(scan...), level)
		for slot, b := range line.Births {
			for j, z := range scan {
				density := (1-share)/bruteforce.Length + bruteforce.Gaussian{Weight: share, Mean: 5, Variance: 4}.Density(z)
				want := bruteforce.Gaussian{Weight: b.Weight, Mean: b.Mean, Variance: b.Variance + line.R}.Density(z) / density
				at := slices.IndexFunc(c.Hits, func(h kalman.Child) bool { return int(h.Slot) == slot && int(h.Z) == j })
				switch {
				case config.Gated && (at >= 0) != (want > level*prune), !config.Gated && at < 0 && want > level*core.Rounding:
					t.Fatalf("a pair of weight %v is at %d", want, at)
				case at >= 0 && math.Abs(c.Hits[at].Weight/want-1) > 1e-9:
					t.Fatalf("got %v, want %v", c.Hits[at], want)
				}
			}
		}
	})
}

func TestTheLearntRateForgetsSlowlyButFollowsAJump(t *testing.T) {
	config := line.Config(0)
	config.LearnRate = true
	c := core.New(config)
	predict(&c, bruteforce.Scan(1, 2, 3))
	got := []float64{c.ClutterRate()}
	for _, alarms := range []float64{10, 14, 100} {
		c.CountAlarms(alarms)
		got = append(got, c.ClutterRate())
	}
	// After the jump, the earlier mean counts as a tenth of one scan.
	want := []float64{3.5, 10.5, (9.5 + 14 + 0.5) / 1.95, (0.1*23.5/1.95 + 100 + 0.5) / 1.1}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
	c.Reset()
	if predict(&c, bruteforce.Scan()); c.ClutterRate() != 0.5 || c.Step != 1 {
		t.Errorf("after a reset, the rate is %v at step %d", c.ClutterRate(), c.Step)
	}
}

func TestEstimatesAreSmoothedRepeatedAndRetired(t *testing.T) {
	c := core.New(line.Config(0))
	for _, z := range []float64{4, 10.5} {
		predict(&c, bruteforce.Scan(z))
		c.Keep([]kalman.Child{{Weight: 1}})
	}
	c.Reported = []core.Report{{Weight: 0.9, Label: 7}, {Weight: 0.9, Label: 7}}
	// The filtered means are 3 and 8.5, and the smoother's gain is 0.75/2.75.
	for window, want := range map[int][]float64{1: {3, 8.5}, 2: {4.5, 8.5}} {
		e := c.EstimateWindow(window)
		if len(e) != 2 || !floats.EqualApprox(e[1].States.Data, want, 1e-12) || e[0].Weight != 0.9 || e[0].Label != 7 || e[0].PD != 0.8 || e[0].ID == e[1].ID {
			t.Errorf("L = %d: got %+v, want twice %v", window, e, want)
		}
	}
	predict(&c, bruteforce.Scan())
	c.Retire(core.Report{Weight: 0.6, Label: 7, Last: 1})
	c.Keep(nil)
	c.Reported = nil
	if e := c.Estimate(); len(e) != 1 || !slices.Equal(e[0].States.Data, []float64{3}) || e[0].Weight != 0.6 || e[0].Label != 7 {
		t.Errorf("the retired trajectory is %+v", e)
	}
}

func TestMalformedScansAreRefused(t *testing.T) {
	m := line.Config(0).Model
	for _, scan := range []model.Scan{{Dim: 2, Data: []float64{1, 2}}, bruteforce.Scan(math.NaN()), bruteforce.Scan(math.Inf(-1))} {
		if core.CheckScan(scan, &m.Sensors[0]) == nil {
			t.Errorf("%v was accepted", scan)
		}
	}
	if err := core.CheckScan(model.Scan{}, &m.Sensors[0]); err != nil {
		t.Error(err)
	}
}

// predict starts a step, and leaves the rest of its one look to the test.
func predict(c *core.Core, scan model.Scan) {
	c.Drive(func(model.Scan) { c.Predict() })
	if err := c.Update(scan); err != nil {
		panic(err)
	}
}

package single

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
)

var line = bruteforce.World{Q: 0.5, R: 1, PD: 0.8, Survival: 0.95, ClutterRate: 4, Births: bruteforce.Mixture{{Weight: 0.1, Variance: 24}}}

func anyScan(rng *rand.Rand) []float64 {
	return []float64{rng.NormFloat64() - 1, rng.NormFloat64() + 1, 4 * rng.NormFloat64()}[:1+rng.IntN(3)]
}

func TestJIPDAEqualsTheMomentsOfEveryJointEvent(t *testing.T) {
	reported := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		f, want := NewJIPDA(line.Config(0), 100, false), bruteforce.NewPosterior(line, false)
		for step := range 4 {
			scan := anyScan(rng)
			_ = f.Update(bruteforce.Scan(scan...))
			want.Update(scan)
			want.Marginalise(true)
			got := bruteforce.Present(f.Estimate())
			if !bruteforce.Agree(got, want.Likely(), 1e-5) || math.Abs(floats.Sum(f.Weights)-want.ExpectedCount()) > 1e-5 {
				t.Fatalf("step %d: got %v, want %v", step+1, got, want.Likely())
			}
			reported += len(got)
		}
	})
	if reported < 300 && !testing.Short() {
		t.Errorf("only %d tracks were compared", reported)
	}
}

func TestJIPDAKeepsCloseTracksApartInAnyOrderOfDetections(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		a, b := NewJIPDA(line.Config(1e-5), 100, true), NewJIPDA(line.Config(1e-5), 100, true)
		for range 6 {
			scan := anyScan(rng)
			_ = a.Update(bruteforce.Scan(scan...))
			slices.Reverse(scan)
			_ = b.Update(bruteforce.Scan(scan...))
			if x, y := bruteforce.Present(a.Estimate()), bruteforce.Present(b.Estimate()); !bruteforce.Agree(x, y, 1e-5) {
				t.Fatalf("%v, and reversed %v", x, y)
			}
		}
	})
	for avoid, gap := range map[bool][2]float64{true: {1.8, 2.1}, false: {0, 0.5}} {
		f := NewJIPDA(line.Config(1e-5), 100, avoid)
		for range 30 {
			_ = f.Update(bruteforce.Scan(-1, 1))
		}
		if got := bruteforce.Present(f.Estimate()); len(got) != 2 || got[1].Mean-got[0].Mean < gap[0] || got[1].Mean-got[0].Mean > gap[1] {
			t.Errorf("avoiding coalescence %v: got %v", avoid, got)
		}
	}
}

// One target stands at the birth's mean. Its track's existence is worked out from the scalar Kalman filter.
func TestGNNScoreByHand(t *testing.T) {
	const clutter = 4.0 / bruteforce.Length
	peak := func(variance float64) float64 { return 1 / math.Sqrt(2*math.Pi*variance) }
	w := line
	f := NewGNN(w.Config(1e-9), 1, Scores{Confirm: 2.2, Delete: -3})
	undetected := bruteforce.Mixture{}
	existence, variance, confirmed, seen := 0.0, 0.0, false, map[string]bool{}
	for step, detected := range []bool{true, true, true, true, false, false, false, false, false, false} {
		novel := clutter
		for i := range undetected {
			undetected[i].Weight *= w.Survival * (1 - w.PD)
			undetected[i].Variance += w.Q
		}
		undetected = append(undetected[max(len(undetected)-1, 0):], w.Births...) // The limit of one track also holds for these.
		for _, g := range undetected {
			novel += g.Weight * w.PD * peak(g.Variance+w.R)
		}
		existence, variance = existence*w.Survival, variance+w.Q
		scan, present, absent := bruteforce.Scan(), existence*(1-w.PD), 1-existence
		if detected {
			scan = bruteforce.Scan(0)
			present += existence * w.PD * peak(variance+w.R) / novel
			variance = variance * w.R / (variance + w.R)
		}
		if existence = present / (present + absent); step == 0 {
			existence, variance = 1-clutter/novel, 24.0/25
		}
		score := math.Log(existence / (1 - existence))
		confirmed = confirmed || score >= 2.2
		_ = f.Update(scan)
		var want []bruteforce.Gaussian
		if confirmed && score > 0 {
			want = append(want, bruteforce.Gaussian{Weight: existence})
		}
		if got := bruteforce.Present(f.Estimate()); !bruteforce.Agree(got, want, 1e-7) || (len(f.Tracks) == 0) != (score < -3) {
			t.Fatalf("step %d, at the score %.2f: %d tracks, and the estimate %v, want %v", step+1, score, len(f.Tracks), got, want)
		}
		seen["tentative"] = seen["tentative"] || !confirmed && score > 0
		seen["coasting"] = seen["coasting"] || want != nil && score < 2.2
		seen["deleted"] = score < -3
	}
	if !seen["tentative"] || !seen["coasting"] || !seen["deleted"] {
		t.Errorf("the case reached only %v", seen)
	}
}

// The measurement at 1.5 is the nearest to both tracks, but the best assignment gives it to the left one.
func TestGNNAssignsGlobally(t *testing.T) {
	f := NewGNN(line.Config(1e-5), 100, Scores{Confirm: 2.2, Delete: -7})
	for range 8 {
		_ = f.Update(bruteforce.Scan(-1, 3))
	}
	_ = f.Update(bruteforce.Scan(4.8, 1.5))
	// In the steady state the gain is 1/2.
	if got := bruteforce.Present(f.Estimate()); len(got) != 2 || math.Abs(got[0].Mean-0.25) > 0.01 || math.Abs(got[1].Mean-3.9) > 0.01 {
		t.Errorf("got %v", got)
	}
}

func TestTheClutterRateIsLearnt(t *testing.T) {
	c := line.Config(1e-5)
	c.LearnRate = true
	gnn, jipda := NewGNN(c, 100, Scores{Confirm: 2.2, Delete: -7}), NewJIPDA(c, 100, true)
	for range 100 {
		_ = gnn.Update(bruteforce.Scan(0, 70, 80, 90))
		_ = jipda.Update(bruteforce.Scan(0, 70, 80, 90))
	}
	if math.Abs(gnn.ClutterRate()-3) > 0.05 || math.Abs(jipda.ClutterRate()-3) > 0.05 {
		t.Errorf("the rates are %v and %v, want 3", gnn.ClutterRate(), jipda.ClutterRate())
	}
}

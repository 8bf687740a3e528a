package bernoulli

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/tracks"
	"trajbench/model"
)

type filter interface {
	Reset()
	Update(model.Scan) error
	Estimate() []model.Trajectory
}

func usualMixture(w bruteforce.World, labelled bool) *Mixture {
	return NewMixture(w.Config(1e-5), tracks.Settings{MaxComponents: 100, MaxAncestries: 8, Labelled: labelled}, 200)
}

// In each scene the first scans are ambiguous, so that a target has several
// histories which later come to agree and are merged.
var scenes = map[string]struct {
	births bruteforce.Mixture
	scans  [][]float64
}{
	"one target":           {line.Births, [][]float64{{-1, 1.2}, {0.3, -0.6}, {0}, {0.4}, {0.1}, {0.5}, {}, {0.2}, {}}},
	"two that part":        {line.Births, [][]float64{{-1}, {-2, 1.5}, {-3, 3}, {-4.5, 4.5}, {-6, 6}, {-7.5}, {-8, 7}}},
	"two that meet":        {bruteforce.Mixture{{Weight: 0.05, Mean: -7, Variance: 1}, {Weight: 0.1, Mean: 7, Variance: 1}}, [][]float64{{-7, 7}, {-5, 5}, {-3, 3.2}, {-1, 1.4}, {0.3}}},
	"two distant clusters": {bruteforce.Mixture{{Weight: 0.1, Mean: -50, Variance: 4}, {Weight: 0.05, Mean: 50, Variance: 4}}, [][]float64{{-51, -49, 50}, {-50, 49, 52}, {-50}, {50}}},
}

func TestDefaultApproximationsStayCloseToEveryHypothesis(t *testing.T) {
	for name, scene := range scenes {
		for _, labelled := range []bool{false, true} {
			w := line
			w.Births = scene.births
			want := bruteforce.NewPosterior(w, labelled)
			want.Negligible = 1e-8
			// GLMB needs more than the usual 200 hypotheses here, as it also lists every birth and death.
			f := NewMixture(w.Config(1e-5), tracks.Settings{MaxComponents: 100, MaxAncestries: 8, Labelled: labelled}, map[bool]int{false: 200, true: 20000}[labelled])
			for step, scan := range scene.scans {
				_ = f.Update(bruteforce.Scan(scan...))
				want.Update(scan)
				// Each of at most some hundreds of pruned hypotheses weighs under 1e-5 of the best.
				if got := f.ExpectedCount(); math.Abs(got-want.ExpectedCount()) > 2e-3 {
					t.Errorf("%s, labelled %v, step %d: %v targets are expected, want %v", name, labelled, step+1, got, want.ExpectedCount())
				}
				got := bruteforce.Present(f.Estimate())
				if !labelled && !bruteforce.Agree(got, want.Likely(), 2e-3) {
					t.Errorf("%s, step %d: got %v, want %v", name, step+1, got, want.Likely())
				}
				for _, track := range got {
					hasWeight := func(m bruteforce.Mixture) bool { return math.Abs(m.Mass()-track.Weight) < 2e-3 }
					// Clustering forgets which labels contested a measurement more than four scans ago.
					if labelled && step < 5 && !slices.ContainsFunc(want.Marginals(), hasWeight) {
						t.Errorf("%s, step %d: no label has the existence %v", name, step+1, track.Weight)
					}
				}
				if labelled && len(got) != likeliestCount(want) {
					t.Errorf("%s, step %d: %d tracks, want %d", name, step+1, len(got), likeliestCount(want))
				}
			}
		}
	}
}

func likeliestCount(p *bruteforce.Posterior) int {
	counts := make([]float64, len(p.Hypotheses[0].Tracks)+1)
	for _, h := range p.Hypotheses {
		own := make([]float64, len(counts))
		own[0] = h.Weight
		for _, track := range h.Tracks {
			for n := len(own) - 1; n >= 0; n-- {
				if own[n] *= 1 - track.Mass(); n > 0 {
					own[n] += own[n-1] * track.Mass()
				}
			}
		}
		for n := range counts {
			counts[n] += own[n]
		}
	}
	return slices.Index(counts, slices.Max(counts))
}

func TestWithNoPruningEveryHypothesisIsKept(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		labelled := rapid.Bool().Draw(t, "labelled")
		f := NewMixture(line.Config(0), tracks.Settings{MaxComponents: 100, MaxAncestries: 100, Labelled: labelled}, 1e5)
		_ = f.Update(bruteforce.Scan(1, 2))
		f.Reset()
		want := bruteforce.NewPosterior(line, labelled)
		for range 3 {
			scan := []float64{3 * rng.NormFloat64(), 3 * rng.NormFloat64()}[:rng.IntN(3)]
			_ = f.Update(bruteforce.Scan(scan...))
			if want.Update(scan); math.Abs(f.ExpectedCount()-want.ExpectedCount()) > 1e-8 {
				t.Fatalf("%v targets are expected, want %v", f.ExpectedCount(), want.ExpectedCount())
			}
		}
	})
}

func TestHistoriesThatAgreeAreMergedAndDistantTargetsStayApart(t *testing.T) {
	w := line
	w.Births = scenes["two distant clusters"].births
	f := usualMixture(w, false)
	_ = f.Update(bruteforce.Scan(-50, 50))
	_ = f.Update(bruteforce.Scan(-51, -49, 49, 51))
	for range 6 {
		_ = f.Update(bruteforce.Scan(-50, 50))
	}
	alwaysSeen := map[int]int{}
	for b, track := range f.Tracks {
		if !slices.Contains(f.locals[b].recent.looks[:], 0) {
			alwaysSeen[track.Label]++
		}
	}
	if len(f.clusters.spans) != 2 || slices.Max(slices.Collect(maps.Values(alwaysSeen))) != 1 {
		t.Errorf("%d clusters, and by label so many tracks with the same four detections: %v", len(f.clusters.spans), alwaysSeen)
	}
}

// A birth of weight 0.9 often starts two targets at once, which one Bernoulli cannot.
func TestAHeavyLabelledBirthStartsSeveralTargets(t *testing.T) {
	w := line
	w.Births = bruteforce.Mixture{{Weight: 0.9, Variance: 25}}
	labelled := tracks.Settings{MaxComponents: 100, MaxAncestries: 8, Labelled: true}
	for _, f := range []filter{usualMixture(w, true), NewMarginal(w.Config(1e-5), labelled)} {
		_ = f.Update(bruteforce.Scan(-4, 5))
		want := bruteforce.NewPosterior(w, false)
		want.Update([]float64{-4, 5})
		if got := bruteforce.Present(f.Estimate()); len(got) != 2 || !bruteforce.Agree(got, want.Likely(), 1e-9) {
			t.Errorf("%T: got %v, want %v", f, got, want.Likely())
		}
	}
}

func TestTheClutterRateIsLearntFromWhatNoTrackExplains(t *testing.T) {
	c := line.Config(1e-5)
	c.LearnRate = true
	settings := tracks.Settings{MaxComponents: 100, MaxAncestries: 8}
	marginal, mixture := NewMarginal(c, settings), NewMixture(c, settings, 200)
	for range 100 {
		_ = marginal.Update(bruteforce.Scan(0, 70, 80, 90))
		_ = mixture.Update(bruteforce.Scan(0, 70, 80, 90))
	}
	if math.Abs(marginal.ClutterRate()-3) > 0.05 || math.Abs(mixture.ClutterRate()-3) > 0.05 {
		t.Errorf("the rates are %v and %v, want 3", marginal.ClutterRate(), mixture.ClutterRate())
	}
}

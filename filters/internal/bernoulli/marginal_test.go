package bernoulli

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/tracks"
)

var line = bruteforce.World{Q: 0.5, R: 1, PD: 0.8, Survival: 0.95, ClutterRate: 1, Births: bruteforce.Mixture{{Weight: 0.1, Variance: 25}}}

// likeliest returns as many of the likeliest Bernoullis as there most likely are, which LMB reports.
func likeliest(bernoullis []bruteforce.Mixture) (found []bruteforce.Gaussian) {
	counts := make([]float64, len(bernoullis)+1)
	for subset := range 1 << len(bernoullis) {
		chance, count := 1.0, 0
		for i, b := range bernoullis {
			if subset>>i&1 == 1 {
				chance, count = chance*b.Mass(), count+1
			} else {
				chance *= 1 - b.Mass()
			}
		}
		counts[count] += chance
	}
	for _, b := range bernoullis {
		found = append(found, bruteforce.Gaussian{Weight: b.Mass(), Mean: b.Heaviest().Mean})
	}
	slices.SortFunc(found, func(a, b bruteforce.Gaussian) int { return cmp.Compare(b.Weight, a.Weight) })
	found = found[:floats.MaxIdx(counts)]
	slices.SortFunc(found, func(a, b bruteforce.Gaussian) int { return cmp.Compare(a.Mean, b.Mean) })
	return found
}

// Belief propagation is exact where the pairs form no cycle. That holds with
// several measurements at step 1, when there is at most one track, and then at most one in a scan.
func TestMarginalsEqualThoseOfEveryJointEvent(t *testing.T) {
	reported := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		labelled := rapid.Bool().Draw(t, "labelled")
		f := NewMarginal(line.Config(0), tracks.Settings{MaxComponents: 1000, MaxAncestries: 1000, Labelled: labelled})
		want := bruteforce.NewPosterior(line, labelled)
		for step, size := range []int{3, 1, 1, rng.IntN(2), 1, rng.IntN(2)} {
			scan := make([]float64, size)
			for i := range scan {
				scan[i] = 2.5 * rng.NormFloat64()
			}
			if err := f.Update(bruteforce.Scan(scan...)); err != nil {
				t.Fatal(err)
			}
			want.Update(scan)
			want.Marginalise(false)
			expected := want.Likely()
			if labelled {
				expected = likeliest(want.Marginals())
			}
			got := bruteforce.Present(f.Estimate())
			if !bruteforce.Agree(got, expected, 1e-6) || math.Abs(floats.Sum(f.Weights)-want.ExpectedCount()) > 1e-6 {
				t.Fatalf("step %d: got %v, want %v", step+1, got, expected)
			}
			reported += len(got)
		}
	})
	if reported < 300 && !testing.Short() {
		t.Errorf("only %d tracks were compared", reported)
	}
}

func TestWithNoClutterEachMeasurementIsOneTarget(t *testing.T) {
	w := line
	w.ClutterRate, w.PD = 0, 1-1e-9
	w.Births = bruteforce.Mixture{{Weight: 0.03, Variance: 25}, {Weight: 0.03, Mean: 3, Variance: 25}, {Weight: 0.03, Mean: -4, Variance: 25}}
	f := NewMarginal(w.Config(1e-5), tracks.Settings{MaxComponents: 100, MaxAncestries: 8, Labelled: true})
	_ = f.Update(bruteforce.Scan(1, 2))
	if count := floats.Sum(f.Weights); len(f.Estimate()) != 2 || math.Abs(count-2) > 0.02 {
		t.Errorf("%v targets are expected, and the estimate is %v", count, f.Estimate())
	}
}

func TestOnlyTheLikeliestTracksAreKept(t *testing.T) {
	settings := tracks.Settings{MaxComponents: 2, MaxAncestries: 8}
	for _, f := range []filter{NewMarginal(line.Config(1e-5), settings), NewMixture(line.Config(1e-5), settings, 200)} {
		for range 2 {
			_ = f.Update(bruteforce.Scan(-8, 0, 6))
		}
		if got := bruteforce.Present(f.Estimate()); len(got) != 2 || math.Abs(got[0].Mean) > 0.5 || math.Abs(got[1].Mean-6) > 0.5 {
			t.Errorf("%T reports %v, want the two nearest to the birth", f, got)
		}
	}
}

func TestATrajectoryEndsAtItsLastDetectionAndIsKept(t *testing.T) {
	settings := tracks.Settings{MaxComponents: 100, MaxAncestries: 8, All: true}
	for _, f := range []filter{NewMarginal(line.Config(1e-5), settings), NewMixture(line.Config(1e-5), settings, 200)} {
		for step := 1; step <= 30; step++ {
			scan := bruteforce.Scan()
			if step <= 5 {
				scan = bruteforce.Scan(1)
			}
			_ = f.Update(scan)
			// After two misses, being alive has the weight (0.95·0.2)² = 0.036, and an end at step 5 has 0.05.
			end := 5
			if step <= 6 {
				end = step
			}
			if e := f.Estimate(); step > 2 && (len(e) != 1 || e[0].Start != 1 || e[0].End() != end || e[0].Weight < 0.99) {
				t.Fatalf("%T at step %d: %+v", f, step, e)
			}
		}
	}
}

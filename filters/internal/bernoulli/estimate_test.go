package bernoulli

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/tracks"
)

func TestGLMBReportsTheBestHypothesisOfTheLikeliestCount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		f := usualMixture(line, true)
		type joint struct {
			weight float64
			labels []int
		}
		all := []joint{{weight: 1}}
		for range 1 + rng.IntN(3) {
			var next []joint
			weight := 1.0
			for range 1 + rng.IntN(4) {
				from, labels := len(f.clusters.members), []int{}
				for range rng.IntN(3) {
					f.clusters.members = append(f.clusters.members, int32(len(f.Tracks)))
					f.Tracks, f.locals = append(f.Tracks, tracks.Track{Label: len(f.Tracks) + 1}), append(f.locals, localState{})
					labels = append(labels, len(f.Tracks))
				}
				weight *= 0.5 + rng.Float64()/2
				f.clusters.endHypothesis(from, weight)
				for _, j := range all {
					next = append(next, joint{j.weight * weight, slices.Concat(j.labels, labels)})
				}
			}
			f.clusters.endCluster()
			all = next
		}
		counts, best := make([]float64, 7), make([]joint, 7)
		for _, j := range all {
			n := len(j.labels)
			if counts[n] += j.weight; j.weight > best[n].weight {
				best[n] = j
			}
		}
		f.estimate()
		var got []int
		for _, r := range f.Reported {
			got = append(got, r.Label)
		}
		if want := best[slices.Index(counts, slices.Max(counts))].labels; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestEachClusterIsNormalisedAndHeaviestFirst(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	f := usualMixture(line, false)
	for step := range 40 {
		_ = f.Update(bruteforce.Scan(rng.NormFloat64(), 2*rng.NormFloat64(), 6+3*rng.NormFloat64()))
		for cluster := range f.clusters.spans {
			list, total := f.clusters.of(cluster), 0.0
			for i, h := range list {
				if total += h.weight; h.weight > list[max(i-1, 0)].weight {
					t.Fatalf("step %d: %v is out of order", step, list)
				}
			}
			if math.Abs(total-1) > 1e-9 {
				t.Fatalf("step %d: the weights sum to %v", step, total)
			}
		}
	}
}

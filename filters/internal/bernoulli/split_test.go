package bernoulli

import (
	"testing"
)

// Two targets with no recent measurement in common are independent, but for conflicts of long ago.
func TestAClusterIsSplitOnlyIfThereIsPruning(t *testing.T) {
	for prune, want := range map[float64]int{0: 1, 1e-5: 2} {
		var f Mixture
		f.Prune, f.targets = prune, make([]target, 2)
		f.updated = []localHypothesis{{target: 0, alive: 1}, {target: 1, alive: 1}}
		f.posterior.members = []int32{0, 1}
		f.posterior.endHypothesis(0, 1)
		f.posterior.endCluster()
		if f.splitClusters(); len(f.clusters.spans) != want || len(f.clusters.members) != 2 {
			t.Errorf("with prune = %v: got %+v, want %d clusters", prune, f.clusters, want)
		}
	}
}

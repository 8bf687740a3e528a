package bernoulli

import (
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/tracks"
	"trajbench/model"
)

// Mixture keeps global hypotheses. Each entry of its Tracks is a local
// hypothesis, which is updated once for all the global ones that have it.
//
// It is the trajectory Poisson multi-Bernoulli mixture filter (Granström,
// Svensson, Xia, Williams and García-Fernández, Fusion 2018) or, with labelled
// births, the δ-GLMB filter (Vo, Vo and Phung, IEEE TSP 62(24), 2014), in which
// a hypothesis also decides whether each target is alive. Targets that contest
// no measurement are in separate clusters, each with its own budget (Fontana,
// García-Fernández and Maskell, IEEE TAES 59(5), 2023).
type Mixture struct {
	tracks.Table
	most int // global hypotheses in a cluster

	clusters clusters
	locals   []localState // one for each of Tracks
	widest   int          // the most measurements in a scan
	expected float64

	associator
	reducer
	estimator
}

// localState is what a local hypothesis has beside its Bernoulli.
type localState struct {
	recent   history
	marginal float64 // the weight of the global hypotheses that have it
	first    int32   // the first local hypothesis of the same target
	alive    float64 // its own probability that the target is alive
	exists   float64 // the probability that the target exists, over all hypotheses
}

// NewMixture returns the filter.
func NewMixture(c core.Config, s tracks.Settings, hypotheses int) *Mixture {
	c.Gated = true
	f := &Mixture{Table: tracks.New(c, s), most: hypotheses}
	f.Drive(f.correct)
	return f
}

// Reset implements filters.Filter.
func (f *Mixture) Reset() {
	f.Table.Reset()
	f.clusters.reset()
	f.locals, f.widest, f.expected = f.locals[:0], 0, 0
}

// ExpectedCount implements filters.Counter.
func (f *Mixture) ExpectedCount() float64 { return f.expected }

// correct is the work of one look.
func (f *Mixture) correct(scan model.Scan) {
	f.Weigh(scan)
	f.widest = max(f.widest, scan.Len())
	f.addLabelledBirths()
	f.associate(scan.Len())
	f.LearnClutter(f.unmatched)
	f.updateLocalHypotheses()
	if f.Prune > 0 {
		f.mergeLocalHypotheses()
	}
	f.pruneTargets()
	f.splitClusters()
	f.keep()
	f.estimate()
}

// addLabelledBirths makes a cluster of each Bernoulli that the prediction has added.
func (f *Mixture) addLabelledBirths() {
	c := &f.clusters
	for b := len(f.locals); b < len(f.Tracks); b++ {
		f.locals = append(f.locals, localState{marginal: 1, first: int32(b)})
		c.members = append(c.members, int32(b))
		c.endHypothesis(len(c.members)-1, 1)
		c.endCluster()
	}
}

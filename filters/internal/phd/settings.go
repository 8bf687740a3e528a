// Package phd is the family of Wei, Zhang and Yi: the trajectory PHD and CPHD
// filters. They are one engine with independent parts: a detection model, a
// cardinality model (Poisson or IID cluster) and a clutter model.
//
// dense.go is the paper's recursion written plainly, and the place to start reading.
package phd

// Settings are those that this family reads.
type Settings struct {
	Absorb        float64 // squared Mahalanobis distance
	OwnCovariance bool    // the absorbed component's measures it, not the heaviest's
	MaxComponents int
	ByWeight      bool // report by Vo and Ma's rule, and not by the count

	Cardinalized   bool // CPHD
	MaxCardinality int
	Renormalize    bool

	Generators *Generators // nil if the clutter rate is known
}

// Generators are the settings of the clutter generators.
type Generators struct {
	Birth, Survival float64
	Inflation       float64 // of the variance of their detection probability
	Most            int
}

// copies returns how often to report the component of a rank and a weight, given the count of targets.
func (s *Settings) copies(rank, count int, weight float64) int {
	switch {
	case s.ByWeight && weight > 0.5:
		return int(min(weight+0.5, float64(s.MaxComponents)))
	case !s.ByWeight && rank < count:
		return 1
	}
	return 0
}

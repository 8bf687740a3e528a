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

package tm

import "math"

// Counts are a Matcher's sums. Those of several runs add up, so that a ratio is one of
// sums. A measure is NaN if there is nothing to measure.
type Counts struct {
	Steps, Truths, Estimates, Matches float64
	CountSquares                      float64 // of the estimated less the true number at a step
	NearTruths, NearEstimates         float64 // the states that are matched, or within C of one of the other side
	Switches, Fragmentations          float64

	// These are over the matched pairs, or over those that have what is needed.
	Similarity, PositionSquares    float64
	VelocityPairs, VelocitySquares float64
	CovariancePairs, Trace         float64

	// These are over the pairs of NEES, which has a pairing of its own.
	NEESPairs, NEESSum, Degrees float64 // Degrees is the number of values that were compared.

	// These are known only for a whole run.
	Targets, Delay, FalseTracks float64
}

// Fields returns each of the sums, in their order.
func (c *Counts) Fields() [21]*float64 {
	return [...]*float64{
		&c.Steps, &c.Truths, &c.Estimates, &c.Matches, &c.CountSquares, &c.NearTruths, &c.NearEstimates, &c.Switches, &c.Fragmentations,
		&c.Similarity, &c.PositionSquares, &c.VelocityPairs, &c.VelocitySquares, &c.CovariancePairs, &c.Trace, &c.NEESPairs, &c.NEESSum, &c.Degrees,
		&c.Targets, &c.Delay, &c.FalseTracks,
	}
}

// Add adds other counts to these.
func (c *Counts) Add(other *Counts) {
	sums := c.Fields()
	for i, v := range other.Fields() {
		*sums[i] += *v
	}
}

// CountError is the RMS of the estimated less the true number of targets.
func (c *Counts) CountError() float64 { return math.Sqrt(ratio(c.CountSquares, c.Steps)) }

// Completeness is the share of the true states that are matched.
func (c *Counts) Completeness() float64 { return ratio(c.Matches, c.Truths) }

// Spuriousness is the share of the estimated states that are neither matched nor
// duplicates. A duplicate is an unmatched estimate within C of a true state.
func (c *Counts) Spuriousness() float64 { return ratio(c.Estimates-c.NearEstimates, c.Estimates) }

// Ambiguity is the matched and the duplicate estimates, over the matched true states. It is at least 1.
func (c *Counts) Ambiguity() float64 { return ratio(c.NearEstimates, c.Matches) }

// PositionRMSE is over the matched pairs.
func (c *Counts) PositionRMSE() float64 { return math.Sqrt(ratio(c.PositionSquares, c.Matches)) }

// VelocityRMSE is over the matched pairs.
func (c *Counts) VelocityRMSE() float64 { return math.Sqrt(ratio(c.VelocitySquares, c.VelocityPairs)) }

// PositionStd is the root of the mean trace of the positions' covariance.
func (c *Counts) PositionStd() float64 { return math.Sqrt(ratio(c.Trace, c.CovariancePairs)) }

// NEES is the mean of eᵀP⁻¹e over the size of the state. A consistent filter has 1, whatever C is.
func (c *Counts) NEES() float64 { return ratio(c.NEESSum, c.NEESPairs) }

// TimeToConfirm is the mean time from a target's birth to its first match. One that never matches counts its whole life.
func (c *Counts) TimeToConfirm() float64 { return ratio(c.Delay, c.Targets) }

// MOTA is 1 less the misses, the false states and the switches, over the true states.
func (c *Counts) MOTA() float64 { return ratio(2*c.Matches-c.Estimates-c.Switches, c.Truths) }

// MOTP is the mean similarity of the matched pairs.
func (c *Counts) MOTP() float64 { return ratio(c.Similarity, c.Matches) }

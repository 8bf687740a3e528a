package measure

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"trajbench/tm"
)

// countNames are those of tm.Counts.Fields. The last three have no value at a step.
var countNames = strings.Fields(`m.steps m.truths m.estimates m.matches m.count2 m.near_truths m.near_estimates m.switches
	m.fragmentations m.similarity m.position2 m.velocity_pairs m.velocity2 m.covariance_pairs m.trace m.nees_pairs m.nees m.degrees
	m.targets m.delay m.false_tracks`)

var matching = &Source{
	Name: "matching", Series: countNames[:len(countNames)-3], Totals: countNames,
	start: func(s *Scene) meter { return &matcher{tm.Matcher{Space: s.Space}} },
}

type matcher struct{ tm.Matcher }

func (m *matcher) reset() { m.Reset() }

func (m *matcher) step(s *Scorer, series []float64) error {
	counts, err := m.TryStep(s.frame())
	spread(series, counts)
	return err
}

func (m *matcher) finish(totals []float64) { spread(totals, m.Counts()) }

func spread(dst []float64, c tm.Counts) {
	fields := c.Fields()
	for i := range dst {
		dst[i] = *fields[i]
	}
}

func countsOf(totals []float64) (c tm.Counts) {
	for i, field := range c.Fields() {
		*field = totals[i]
	}
	return c
}

// ofCounts adds a measure that follows from the matching.
func ofCounts(m Measure, formula func(*tm.Counts) float64) *Measure {
	m.Source = matching
	m.Formula = func(totals []float64) float64 { return formula(new(countsOf(totals))) }
	return add(m)
}

// These say why a measure cannot be had.
const (
	noStates     = "there are no states"
	noTruth      = "there are no true states"
	noEstimates  = "there are no estimated states"
	noMatches    = "no state is matched"
	noCovariance = "no matched state has a covariance"
)

var share = [2]float64{0, 1}

// counted gives a count, which is absent if there was nothing in which to count it.
func counted(count, among float64) float64 {
	if among == 0 {
		return math.NaN()
	}
	return count
}

// The measures of the matching.
var (
	_ = ofCounts(Measure{
		Name: "count_error", Label: "count error", Absent: noStates,
		Reads:   []string{"m.steps", "m.count2"},
		Summary: "the RMS of the estimated less the true number of targets",
	}, (*tm.Counts).CountError)
	_ = ofCounts(Measure{
		Name: "completeness", Label: "completeness", Better: Higher, Limits: share, Absent: noTruth,
		Reads:   []string{"m.truths", "m.matches"},
		Summary: "the share of true states that are matched",
	}, (*tm.Counts).Completeness)
	Spuriousness = ofCounts(Measure{
		Name: "spuriousness", Label: "spuriousness", Limits: share, Absent: noEstimates,
		Reads:   []string{"m.estimates", "m.near_estimates"},
		Summary: "the share of estimated states that are neither matched nor within c of a true state",
	}, (*tm.Counts).Spuriousness)
	Ambiguity = ofCounts(Measure{
		Name: "ambiguity", Label: "ambiguity", Better: NearOne, Limits: [2]float64{1, math.Inf(1)}, Absent: noMatches,
		Reads:   []string{"m.matches", "m.near_estimates"},
		Summary: "matched and duplicate estimates, for each matched true state",
	}, (*tm.Counts).Ambiguity)
	_ = ofCounts(Measure{
		Name: "position_rmse", Label: "position RMSE", Unit: Length, cutOff: true, Absent: noMatches,
		Reads:   []string{"m.matches", "m.position2"},
		Summary: "the RMS error of the position, over matched pairs",
	}, (*tm.Counts).PositionRMSE)
	_ = ofCounts(Measure{
		Name: "velocity_rmse", Label: "velocity RMSE", Unit: Speed, Absent: "no matched pair has both velocities",
		Reads:   []string{"m.velocity_pairs", "m.velocity2"},
		Summary: "the RMS error of the velocity, over matched pairs",
	}, (*tm.Counts).VelocityRMSE)
	_ = ofCounts(Measure{
		Name: "id_switches", Label: "ID switches", Absent: noMatches,
		Reads:   []string{"m.matches", "m.switches"},
		Summary: "how often in a run a target matches another track than its last",
	}, func(c *tm.Counts) float64 { return counted(c.Switches, c.Matches) })
	Fragmentations = ofCounts(Measure{
		Name: "fragmentations", Label: "fragmentations", Absent: noMatches,
		Reads:   []string{"m.matches", "m.fragmentations"},
		Summary: "how often in a run a target is matched again after a break",
	}, func(c *tm.Counts) float64 { return counted(c.Fragmentations, c.Matches) })
	_ = ofCounts(Measure{
		Name: "false_tracks", Label: "false tracks", Whole: true, Absent: noEstimates,
		Summary: "the tracks in a run that never match",
	}, func(c *tm.Counts) float64 { return counted(c.FalseTracks, c.Estimates) })
	_ = ofCounts(Measure{
		Name: "time_to_confirm", Label: "time to confirm", Unit: Time, Whole: true, Absent: noTruth,
		Summary: "the mean time from a target's birth to its first match",
	}, (*tm.Counts).TimeToConfirm)
	NEES = ofCounts(Measure{
		Name: "nees", Label: "NEES", Better: NearOne, Absent: noCovariance, Covariances: true, Expected: neesBand,
		Reads:   []string{"m.nees_pairs", "m.nees"},
		Summary: "the normalised estimation error squared, which is 1 for a consistent filter",
		Caveat:  "A PHD or CPHD component has the covariance of its heaviest part, as absorption keeps that part whole.",
	}, (*tm.Counts).NEES)
	_ = ofCounts(Measure{
		Name: "position_std", Label: "position deviation", Unit: Length, Absent: noCovariance, Covariances: true,
		Reads:   []string{"m.covariance_pairs", "m.trace"},
		Summary: "the root of the mean trace of the reported covariance of the position",
	}, (*tm.Counts).PositionStd)
	_ = ofCounts(Measure{
		Name: "mota", Label: "MOTA", Better: Higher, Limits: [2]float64{math.Inf(-1), 1}, Absent: noTruth,
		Reads:   []string{"m.truths", "m.estimates", "m.matches", "m.switches"},
		Summary: "CLEAR MOT's accuracy: 1 less the misses, false states and switches for each true state",
	}, (*tm.Counts).MOTA)
	_ = ofCounts(Measure{
		Name: "motp", Label: "MOTP", Better: Higher, Limits: [2]float64{0.5, 1}, Absent: noMatches,
		Reads:   []string{"m.matches", "m.similarity"},
		Summary: "CLEAR MOT's precision: the mean similarity of matched pairs",
	}, (*tm.Counts).MOTP)
)

// neesBand is where a consistent filter's NEES lies at a step. Times its degrees of freedom, it is χ².
func neesBand(totals []float64, runs int) (low, high float64) {
	degrees := countsOf(totals).Degrees * float64(runs)
	if !(degrees >= 1) {
		return math.NaN(), math.NaN()
	}
	law := distuv.ChiSquared{K: degrees}
	return law.Quantile(0.025) / degrees, law.Quantile(0.975) / degrees
}

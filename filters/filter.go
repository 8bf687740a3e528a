// Package filters holds multi-target filters that estimate whole trajectories.
//
// The PHD and CPHD kinds follow Wei, Zhang and Yi, "Trajectory PHD and CPHD
// Filters with Unknown Detection Profile". They are one engine with independent
// parts: a detection model (known, Beta, or a history on a grid), a cardinality
// model (Poisson or IID cluster), a clutter model (known or learnt) and a
// Kalman core. A kind names a combination.
package filters

import (
	"fmt"
	"math"
	"strings"

	"trajbench/model"
)

// Filter estimates the trajectories that are alive, one scan at a time.
// A Filter is not safe for concurrent use.
type Filter interface {
	// Reset returns to before step 1.
	Reset()
	// Update takes the next step's scan.
	Update(scan model.Scan) error
	// Estimate returns the trajectories alive now, heaviest first. They use the
	// filter's storage, and are valid until its next call.
	Estimate() []model.Trajectory
}

// Windowed is a Filter whose one pass serves every L.
// All filters from New are Windowed, except the dense form.
type Windowed interface {
	Filter
	// EstimateWindow is Estimate as if Settings.L were window.
	EstimateWindow(window int) []model.Trajectory
}

// ClutterLearner is a Filter that reports the clutter rate that it works with.
type ClutterLearner interface {
	Filter
	// ClutterRate returns the mean number of false alarms in the last scan:
	// an estimate under Settings.LearnClutter, otherwise the rate it was told.
	ClutterRate() float64
}

// Kind describes one kind of filter.
type Kind struct {
	Name    string
	Summary string

	detection   func(*Model, *Settings) detection
	cardinality func(*Settings) cardinality // nil for the multi-Bernoulli kinds
	knownPD     bool
	hasDense    bool
}

var kinds = []Kind{
	{"gm-tphd", "trajectory PHD filter, told pD", newKnownPD, newPoissonCount, true, true},
	{"gm-tcphd", "trajectory CPHD filter, told pD", newKnownPD, newClusterCount, true, true},
	{"bg-u-tphd", "trajectory PHD filter that learns pD as a Beta density", newBetaPD, newPoissonCount, false, true},
	{"bg-u-tcphd", "trajectory CPHD filter that learns pD as a Beta density", newBetaPD, newClusterCount, false, true},
	{"u-tphd", "trajectory PHD filter that learns the whole history of pD", newGridPD, newPoissonCount, false, false},
	{"u-tcphd", "trajectory CPHD filter that learns the whole history of pD", newGridPD, newClusterCount, false, false},
	{"tpmb", "trajectory Poisson multi-Bernoulli filter, told pD", newKnownPD, nil, true, false},
	{"bg-tpmb", "trajectory Poisson multi-Bernoulli filter that learns pD", newBetaPD, nil, false, false},
}

// Kinds returns the kinds that New accepts.
func Kinds() []Kind { return append([]Kind(nil), kinds...) }

// New returns a filter of the named kind. A wrong setting is a *SettingError.
func New(kind string, m Model, s Settings) (Filter, error) {
	k, err := findKind(kind)
	if err != nil {
		return nil, err
	}
	if err := s.Check(kind); err != nil {
		return nil, err
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	switch {
	case s.Dense:
		return newDense(k, &m, &s), nil
	case k.cardinality == nil:
		return newTPMB(k, &m, &s), nil
	}
	return newMixture(k, &m, &s), nil
}

func findKind(name string) (*Kind, error) {
	var names []string
	for i := range kinds {
		if kinds[i].Name == name {
			return &kinds[i], nil
		}
		names = append(names, kinds[i].Name)
	}
	return nil, fmt.Errorf("filters: no kind %q: use one of %s", name, strings.Join(names, ", "))
}

func checkScan(scan model.Scan, dim int) error {
	if len(scan.Data) > 0 && (scan.Dim != dim || len(scan.Data)%dim != 0) {
		return fmt.Errorf("filters: a scan has %d values in vectors of %d, but the sensor measures %d", len(scan.Data), scan.Dim, dim)
	}
	for _, v := range scan.Data {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("filters: a scan holds %v", v)
		}
	}
	return nil
}

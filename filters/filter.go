// Package filters holds multi-target filters that estimate whole trajectories.
//
// Kinds lists them, New makes one, and Register adds a kind of your own.
// docs/filters.md says what each assumes.
package filters

import (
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
	// filter's storage, and are valid until its next call. Each ends at this
	// step, unless Settings.AllTrajectories asks a kind for those that have ended too.
	Estimate() []model.Trajectory
}

// Windowed is a Filter whose one pass serves every L.
// All built-in filters are Windowed, except the dense form.
type Windowed interface {
	Filter
	// EstimateWindow is Estimate as if Settings.L were window.
	EstimateWindow(window int) []model.Trajectory
}

// Fuser is a Filter that takes any number of sensors, at any times. All built-in
// filters are Fusers, except the dense form.
type Fuser interface {
	Filter
	// UpdateLooks takes the next step, which comes an interval after the last. At
	// step 1 that is usually Model.DT. The looks are in the order of Model.Sensors,
	// with at most one of each, and there may be none.
	UpdateLooks(interval float64, looks []model.Look) error
}

// ClutterLearners is a ClutterLearner with a rate for each sensor. ClutterRate is that of the first.
type ClutterLearners interface {
	ClutterLearner
	// ClutterRates is valid until the next update. A rate is 0 until its sensor has looked.
	ClutterRates() []float64
}

// ClutterLearner is a Filter that reports the clutter rate that it works with.
type ClutterLearner interface {
	Filter
	// ClutterRate returns the mean number of false alarms in the last scan:
	// an estimate under Settings.LearnClutter, otherwise the rate it was told.
	ClutterRate() float64
}

// Counter is a Filter that has a posterior on the number of targets.
type Counter interface {
	Filter
	// ExpectedCount returns its mean.
	ExpectedCount() float64
}

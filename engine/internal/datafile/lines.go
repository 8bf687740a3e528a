package datafile

import (
	"math"

	"trajbench/model"
)

// Line is one step of an estimate in JSON lines.
type Line struct {
	Step          int       `json:"step"`
	Time          *float64  `json:"time,omitempty"`
	Tracks        []track   `json:"tracks"`
	ClutterRate   *float64  `json:"clutter_rate,omitempty"`
	ClutterRates  []float64 `json:"clutter_rates,omitempty"`
	ExpectedCount *float64  `json:"expected_count,omitempty"`
}

type track struct {
	Start       int         `json:"start"`
	Weight      float64     `json:"weight"`
	PD          float64     `json:"pd"`
	PDs         []float64   `json:"pds,omitempty"`
	States      [][]float64 `json:"states"`
	Covariance  [][]float64 `json:"covariance,omitempty"`
	PDHistory   []float64   `json:"pd_history,omitempty"`
	PDHistories [][]float64 `json:"pd_histories,omitempty"`
	Modes       []float64   `json:"modes,omitempty"`
}

// NewLine returns that of a step. A hole is a state of null.
func NewLine(step int, estimate []model.Trajectory, covariances bool) *Line {
	line := &Line{Step: step, Tracks: make([]track, len(estimate))}
	for i, t := range estimate {
		line.Tracks[i] = track{t.Start, t.Weight, t.PD, t.PDs, Rows(t.States), nil, t.PDHistory, t.PDHistories, t.Modes}
		if covariances {
			line.Tracks[i].Covariance = Rows(model.Points{Dim: t.States.Dim, Data: t.Covariance})
		}
		for k, state := range line.Tracks[i].States {
			if math.IsNaN(state[0]) {
				line.Tracks[i].States[k] = nil
			}
		}
	}
	return line
}

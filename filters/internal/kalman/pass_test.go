package kalman

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// The keys are from an independent implementation in NumPy. They cover turn
// rates near zero, singular covariances, the seam and zero range.
func TestLinearisationsMatchTheAnswerKeys(t *testing.T) {
	text, err := os.ReadFile("testdata/linearisations.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	type result struct {
		Y        []float64
		Cross, S [][]float64
	}
	for line := range strings.Lines(string(text)) {
		var key struct {
			Case               string
			DT                 float64
			Motion, Sensor     map[string]any
			Mean               []float64
			Covariance         [][]float64
			Extended, Cubature result
		}
		if err := json.Unmarshal([]byte(line), &key); err != nil {
			t.Fatal(err)
		}
		for cubature, want := range map[bool]result{false: key.Extended, true: key.Cubature} {
			var p pass
			if key.Motion != nil {
				m := model.CoordinatedTurn(key.DT, key.Motion["accel_variance"].(float64), key.Motion["turn_variance"].(float64))
				p = newPass(nil, m.Function, m.Q, cubature)
			} else {
				at := key.Sensor["position"].([]any)
				s := model.RangeBearing(len(key.Mean), [2]float64{at[0].(float64), at[1].(float64)}, key.Sensor["range_std"].(float64), key.Sensor["bearing_std"].(float64))
				p = newPass(nil, s.Function, s.R, cubature)
			}
			m := len(want.Y)
			y, cov, cross := make([]float64, m), make([]float64, m*m), make([]float64, m*len(key.Mean))
			p.through(y, cov, cross, key.Mean, slices.Concat(key.Covariance...))
			if got := slices.Concat(y, cov, cross); !floats.EqualApprox(got, slices.Concat(want.Y, slices.Concat(want.S...), slices.Concat(want.Cross...)), 1e-7) {
				t.Errorf("%s, cubature %v: got %v, want %v", key.Case, cubature, got, want)
			}
		}
	}
}

package kalman

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"trajbench/filters/internal/vec"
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
			var p transform
			if key.Motion != nil {
				m := model.CoordinatedTurn(key.DT, key.Motion["accel_variance"].(float64), key.Motion["turn_variance"].(float64))
				p = newTransform(nil, m.Function, m.Q, cubature)
			} else {
				at := key.Sensor["position"].([]any)
				s := model.RangeBearing(len(key.Mean), [2]float64{at[0].(float64), at[1].(float64)}, key.Sensor["range_std"].(float64), key.Sensor["bearing_std"].(float64))
				p = newTransform(nil, s.Function, s.R, cubature)
			}
			m := len(want.Y)
			y, cov, cross := make([]float64, m), make([]float64, m*m), make([]float64, m*len(key.Mean))
			p.propagate(y, cov, cross, key.Mean, slices.Concat(key.Covariance...))
			if got := slices.Concat(y, cov, cross); !floats.EqualApprox(got, slices.Concat(want.Y, slices.Concat(want.S...), slices.Concat(want.Cross...)), 1e-7) {
				t.Errorf("%s, cubature %v: got %v, want %v", key.Case, cubature, got, want)
			}
		}
	}
}

func TestPresetsEqualPlainPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := source(t)
		turn, radar := model.CoordinatedTurn(0.7, 2, 0.01), model.RangeBearing(4+rng.IntN(2), [2]float64{3, -4}, 2, 0.1)
		full := model.Sensor{H: model.PositionSensor(2, 5, 1).H, R: mat.NewDense(2, 2, []float64{2, 0.5, 0.5, 3})}
		for _, m := range []model.Motion{motion, turn, {Function: radar.Function, Q: radar.R}, {F: full.H, Q: full.R}} {
			out, n := m.Map().Dims()
			mean, root := make([]float64, n), mat.NewDense(n, n, nil)
			for i := range n {
				mean[i] = rng.NormFloat64() * []float64{30, 30, 5, 5, 0.3}[i]
				for j := range i + 1 {
					root.Set(i, j, (rng.NormFloat64()/2+float64(vec.Count(i == j)*3))*[]float64{3, 3, 1, 1, 0.03}[i])
				}
			}
			var p mat.Dense
			p.Mul(root, root.T())
			var results [2][]float64
			cubature := rng.IntN(2) == 0
			for i, one := range []transform{newTransform(m.F, m.Function, m.Q, cubature), newPlainTransform(m.F, m.Function, m.Q, cubature)} {
				results[i] = make([]float64, out+out*out+n*out)
				one.propagate(results[i][:out], results[i][out:][:out*out], results[i][out+out*out:], mean, p.RawMatrix().Data)
			}
			if !floats.EqualApprox(results[0], results[1], 1e-9) {
				t.Fatalf("%T: got %v, want %v", m.Function, results[0], results[1])
			}
		}
	})
}

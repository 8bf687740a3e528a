package filters

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

func TestMemoryFollowsTheKernelAndTheSettings(t *testing.T) {
	// A node has a header of 3 words, and for each mode a weight and a Gaussian: 7 words if the axes are alike, else 20.
	const planar, general, bytes = 3 + 8, 3 + 21, 8 * 3.2
	same := func(*Model, *Settings) {}
	for _, c := range []struct {
		name, kind     string
		change         func(m *Model, s *Settings)
		words, working float64
	}{
		{"alike", "gm-tphd", same, 3 * planar, 0},
		{"merging", "jipda", same, 3 * general, 0},
		{"ancestries", "tpmb", same, 8 * planar, 0},
		{"cardinality", "gm-tcphd", same, 3 * planar, 16 * 20 * 10},
		{"hypotheses", "glmb", same, 8 * planar, 200 * (400 + 100*25)},
		{"dense", "gm-tphd", func(_ *Model, s *Settings) { s.Dense = true }, 3 * planar, 64 * 20 * 20 * 100},
		{"never dense", "gnn", func(_ *Model, s *Settings) { s.Dense = true }, 3 * planar, 0},
		{"unlike noise", "gnn", func(m *Model, _ *Settings) { m.Sensor.R = model.Diagonal(1, 2) }, 3 * general, 0},
		{"mixing H", "gnn", func(m *Model, _ *Settings) { m.Sensor.H.Set(0, 1, 0.5) }, 3 * general, 0},
		{"damped motion", "gnn", func(m *Model, _ *Settings) { m.Motion.F.Set(3, 3, 0.9) }, 3 * general, 0},
		{"singular birth", "gnn", func(m *Model, _ *Settings) { m.Births[0].Cov = mat.NewDense(4, 4, nil) }, 3 * general, 0},
		{"modes", "gnn", func(m *Model, _ *Settings) {
			m.Motion.Switching = &model.Switching{Modes: []model.Motion{m.Motion, m.Motion}}
		}, 3 * (3 + 2*8), 0},
	} {
		m, s := Model{Motion: model.ConstantVelocity(2, 1, 1), Sensor: model.PositionSensor(2, 4, 2)}, Defaults()
		m.Births = []model.Gaussian{{Weight: 0.1, Mean: make([]float64, 4), Cov: model.Diagonal(9, 9, 2, 2)}}
		c.change(&m, &s)
		perState, working := must(findKind(c.kind)).Memory(&m, &s, 100, 20, 5)
		if math.Abs(perState-c.words*bytes) > 1e-9 || working != c.working {
			t.Errorf("%s: got %v words and %v bytes, want %v and %v", c.name, perState/bytes, working, c.words, c.working)
		}
	}
}

package measure

import (
	"trajbench/model"
	"trajbench/tm"
)

// TM is the trajectory metric. Its square at step k is d²/k.
var TM = add(Measure{
	Name: "tm", Label: "TM", Title: "trajectory metric", Unit: Length, Squares: "tm",
	Parts:   []Part{{"localization", "localization"}, {"missed", "missed"}, {"false", "false"}, {"switch", "switch"}},
	Summary: "the trajectory metric (T-GOSPA), which compares whole histories",
	Source:  &Source{Name: "tm", Series: distanceSeries("tm", "localization", "missed", "false", "switch"), start: stateless(scoreTM).start},
	OfFiles: func(m *tm.Metric, truth, estimate []model.Trajectory) (float64, error) {
		result, err := m.Distance(truth, estimate)
		return result.Distance, err
	},
})

func scoreTM(s *Scorer, series []float64) error {
	d, err := s.Distance()
	square := d.Distance * d.Distance / float64(s.now.step)
	setDistance(series, square)
	setParts(series[2:], square, s.scene.Metric.P, d.Localization, d.Missed, d.False, d.Switch)
	return err
}

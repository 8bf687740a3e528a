package measure

import (
	"trajbench/model"
	"trajbench/tm"
)

var tmParts = []string{"localization", "missed", "false", "switch"}

// TM is the trajectory metric, which every experiment has. Its square at step k is d²/k.
var TM = add(Measure{
	Name: "tm", Label: "TM", Title: "trajectory metric", Unit: Length, Squares: "tm", Parts: tmParts,
	Summary: "the trajectory metric, which compares whole histories",
	Source: &Source{
		Name: "tm", Series: append([]string{"tm"}, tmParts...),
		start: stateless(scoreTM).start,
	},
	OfFiles: func(m *tm.Metric, truth, estimate []model.Trajectory) (float64, error) {
		result, err := m.Distance(truth, estimate)
		return result.Distance, err
	},
})

func scoreTM(s *Scorer, series []float64) error {
	d, err := s.Distance()
	series[0] = d.Distance * d.Distance / float64(s.now.step)
	scaleParts(series[1:], series[0], d.Localization, d.Missed, d.False, d.Switch)
	return err
}

package measure

import "trajbench/tm"

// OSPA2 compares tracks over a window.
var OSPA2 = add(Measure{
	Name: "ospa2", Label: "OSPA(2)", Unit: Length, Squares: "ospa2",
	Summary: "OSPA(2) between tracks, over a window that ends at each step",
	Source:  &Source{Name: "ospa2", Series: []string{"ospa2"}, Windowed: true, New: newOSPA2},
	OfFiles: (*tm.Metric).OSPA2,
})

func newOSPA2(scene *Scene) Scorer {
	return Stateless(func(s *Step, series []float64) error {
		distance, err := s.Metric.OSPA2(scene.Window)
		series[0] = distance * distance
		return err
	})
}

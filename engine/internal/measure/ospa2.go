package measure

import "trajbench/tm"

// UsualWindow is that of OSPA(2), if it is asked for by name alone.
const UsualWindow = 10

// OSPA2 compares tracks over a window.
var OSPA2 = add(Measure{
	Name: "ospa2", Label: "OSPA(2)", Unit: Length, Squares: "ospa2", cutOff: true,
	Summary: "OSPA(2) between tracks, over a window that ends at each step",
	Source:  &Source{Name: "ospa2", Series: distanceSeries("ospa2"), windowed: true, start: stateless(scoreOSPA2).start},
	OfFiles: (*tm.Metric).OSPA2,
})

func scoreOSPA2(s *Scorer, series []float64) error {
	if err := s.pair(); err != nil {
		return err
	}
	distance, err := s.metric.OSPA2(s.plan.Window)
	setDistance(series, distance*distance)
	return err
}

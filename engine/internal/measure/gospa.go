package measure

var instant = &Source{
	Name: "gospa", Series: []string{"gospa", "ospa"},
	New: func(*Scene) Scorer { return Stateless(scoreInstant) },
}

// GOSPA and OSPA compare the present positions.
var (
	GOSPA = add(Measure{
		Name: "gospa", Label: "GOSPA", Unit: Length, Source: instant, Squares: "gospa",
		Summary: "GOSPA between the present positions, with α = 2",
	})
	OSPA = add(Measure{
		Name: "ospa", Label: "OSPA", Unit: Length, Source: instant, Squares: "ospa",
		Summary: "OSPA between the present positions",
	})
)

func scoreInstant(s *Step, series []float64) error {
	now, err := s.Metric.Instant()
	series[0], series[1] = now.GOSPA*now.GOSPA, now.OSPA*now.OSPA
	return err
}

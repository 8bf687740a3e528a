package measure

var instant = &Source{
	Name: "gospa", Series: distanceSeries("gospa", "ospa"),
	start: stateless(scoreInstant).start,
}

// GOSPA and OSPA compare the present positions.
var (
	GOSPA = add(Measure{
		Name: "gospa", Label: "GOSPA", Unit: Length, Source: instant, Squares: "gospa", partsFrom: instantParts,
		Parts:   []Part{{"gospa_localization", "localization"}, {"gospa_missed", "missed"}, {"gospa_false", "false"}},
		Summary: "GOSPA between the present positions, with α = 2",
	})
	OSPA = add(Measure{
		Name: "ospa", Label: "OSPA", Unit: Length, Source: instant, Squares: "ospa", cutOff: true,
		Summary: "OSPA between the present positions",
	})
)

func scoreInstant(s *Scorer, series []float64) error {
	now, err := s.Instant()
	setDistance(series, now.GOSPA*now.GOSPA)
	setDistance(series[2:], now.OSPA*now.OSPA)
	return err
}

var instantParts = &Source{
	Name: "gospa-parts", Series: distanceSeries("gospa_localization", "gospa_missed", "gospa_false"),
	start: stateless(scoreParts).start,
}

func partOfGOSPA(part, summary string) *Measure { //nolint:unparam // Its result lets a declaration call it.
	name := "gospa_" + part
	return add(Measure{
		Name: name, Label: "GOSPA " + part, Unit: Length, Source: instantParts, Squares: name, isPart: true,
		Summary: "the part of GOSPA for " + summary,
	})
}

var (
	_ = partOfGOSPA("localization", "the errors of matched positions")
	_ = partOfGOSPA("missed", "missed targets")
	_ = partOfGOSPA("false", "false estimates")
)

func scoreParts(s *Scorer, series []float64) error {
	now, err := s.Instant()
	setParts(series, now.GOSPA*now.GOSPA, s.scene.Metric.P, now.Parts[:]...)
	return err
}

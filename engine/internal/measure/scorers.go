package measure

// Scorers works through runs with each source of a plan.
type Scorers struct {
	// Series and Totals name the values of Row and of Sums.
	Series, Totals []string
	Row, Sums      []float64

	parts []part
}

// part is a Scorer with its share of the values.
type part struct {
	Scorer
	row, sums []float64
}

// NewScorers returns those of some sources.
func NewScorers(sources []*Source, scene *Scene) *Scorers {
	s := &Scorers{}
	for _, source := range sources {
		s.Series, s.Totals = append(s.Series, source.Series...), append(s.Totals, source.Totals...)
	}
	s.Row, s.Sums = make([]float64, len(s.Series)), make([]float64, len(s.Totals))
	row, sums := s.Row, s.Sums
	for _, source := range sources {
		s.parts = append(s.parts, part{source.New(scene), row[:len(source.Series)], sums[:len(source.Totals)]})
		row, sums = row[len(source.Series):], sums[len(source.Totals):]
	}
	return s
}

// Start begins a run.
func (s *Scorers) Start() {
	for _, p := range s.parts {
		p.Start()
	}
}

// Step fills the Row.
func (s *Scorers) Step(step *Step) error {
	clear(s.Row)
	for _, p := range s.parts {
		if err := p.Step(step, p.row); err != nil {
			return err
		}
	}
	return nil
}

// Finish fills the Sums.
func (s *Scorers) Finish() {
	for _, p := range s.parts {
		p.Finish(p.sums)
	}
}

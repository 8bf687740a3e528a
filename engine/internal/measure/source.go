package measure

// Source is a calculation that one or more measures share. Stored records know
// it by its name, so one that gains a series which a measure needs gets a new name.
type Source struct {
	Name   string
	Series []string // what it gives at each step
	Totals []string // what it gives for a whole run. They begin with the sums of any series.

	windowed bool // It reads Plan.Window.
	start    func(*Scene) meter
}

// meter is a Source at work.
type meter interface {
	reset()
	// step writes a value for each series. They are 0 at first.
	step(s *Scorer, series []float64) error
	// finish writes a value for each total.
	finish(totals []float64)
}

// stateless is a meter that has no totals, and needs nothing from earlier steps.
type stateless func(s *Scorer, series []float64) error

func (f stateless) start(*Scene) meter                     { return f }
func (stateless) reset()                                   {}
func (f stateless) step(s *Scorer, series []float64) error { return f(s, series) }
func (stateless) finish([]float64)                         {}

package measure

import (
	"slices"
	"strconv"
)

// Request is a measure that an experiment asks for.
type Request struct {
	*Measure
	Interval bool // Each run's own values are stored, which an interval needs.
}

// Union returns the requests of both lists, each measure once.
func Union(a, b []Request) []Request {
	for _, r := range b {
		if at := slices.IndexFunc(a, func(o Request) bool { return o.Measure == r.Measure }); at >= 0 {
			a[at].Interval = a[at].Interval || r.Interval
		} else {
			a = append(a, r)
		}
	}
	return a
}

// Has reports whether a measure is among the requests.
func Has(requests []Request, m *Measure) bool {
	return slices.ContainsFunc(requests, func(r Request) bool { return r.Measure == m })
}

// Plan is what is measured at one point of a sweep.
type Plan struct {
	Requests []Request
	RankBy   *Measure
	Cutoff   float64 // of the metric
	Window   int     // of the sources that have one
	Steps    Steps
}

// Sources returns those of the requests, each once.
func (p *Plan) Sources() (sources []*Source) {
	for _, r := range p.Requests {
		if !slices.Contains(sources, r.Source) {
			sources = append(sources, r.Source)
		}
	}
	return sources
}

// ByRun returns the series that are stored for each run and step.
func (p *Plan) ByRun() (series []string) {
	for _, r := range p.Requests {
		if r.Interval && r.Squares != "" {
			series = append(series, r.Squares)
		}
	}
	return series
}

// Needs names all that a record must hold for the plan.
func (p *Plan) Needs() (words []string) {
	for _, s := range p.Sources() {
		if s.windowed {
			words = append(words, s.Name+"="+strconv.Itoa(p.Window))
		} else {
			words = append(words, s.Name)
		}
	}
	if p.Covariances() {
		words = append(words, "covariances")
	}
	for _, series := range p.ByRun() {
		words = append(words, series+".runs")
	}
	return words
}

// Holds names all that a new record holds.
func (p *Plan) Holds() []string { return p.Needs() }

// Ranking returns the plan with RankBy as its only request.
func (p *Plan) Ranking() *Plan {
	only := *p
	only.Requests = []Request{{p.RankBy, true}}
	return &only
}

// Covariances reports whether some measure needs those of the estimates.
func (p *Plan) Covariances() bool {
	return slices.ContainsFunc(p.Requests, func(r Request) bool { return r.Covariances })
}

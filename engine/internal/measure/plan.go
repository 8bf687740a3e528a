package measure

import (
	"math"
	"slices"
	"strconv"
)

// Request is a measure that an experiment asks for.
type Request struct {
	*Measure
	Interval bool // It gets an interval and ranks.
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
	Average  Average
	Steps    Steps // that a value is taken over
}

// sources returns those of the requests and of their parts, each once.
func (p *Plan) sources() (sources []*Source) {
	for _, r := range p.Requests {
		sources = appendNew(sources, r.Source)
		if r.partsFrom != nil {
			sources = appendNew(sources, r.partsFrom)
		}
	}
	return sources
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// ByRun returns the series that are stored for each run and step. From
// them follow each run's value and every interval, for any average and any steps.
func (p *Plan) ByRun() (series []string) {
	for _, r := range p.Requests {
		switch {
		case r.isPart:
			series = appendNew(series, r.Squares, Plain(r.Squares))
		case r.IsDistance():
			series = appendNew(series, r.Squares)
		default:
			series = appendNew(series, r.Reads...)
		}
	}
	return series
}

// neededByRun returns those of a request's series that this average and these steps cannot do without.
func (p *Plan) neededByRun(r Request) []string {
	switch {
	case r.isPart && p.Average == Mean:
		return []string{Plain(r.Squares)}
	case r.IsDistance() && (r.Interval || p.Average == Mean):
		return []string{r.Squares}
	case p.limits(r.Measure):
		return r.Reads
	}
	return nil
}

// Needs names all that a record must hold for the plan.
func (p *Plan) Needs() []string {
	var sources []*Source
	var byRun []string
	for _, r := range p.Requests {
		sources, byRun = appendNew(sources, r.Source), appendNew(byRun, p.neededByRun(r)...)
	}
	return p.words(sources, byRun)
}

// Holds names all that a new record holds. Those of earlier releases have no plain series.
func (p *Plan) Holds() []string { return append(p.words(p.sources(), p.ByRun()), "plain") }

func (p *Plan) words(sources []*Source, byRun []string) (words []string) {
	for _, s := range sources {
		if s.windowed {
			words = append(words, s.Name+"="+strconv.Itoa(p.Window))
		} else {
			words = append(words, s.Name)
		}
	}
	if p.Covariances() {
		words = append(words, "covariances")
	}
	for _, series := range byRun {
		words = append(words, series+".runs")
	}
	return words
}

// Range returns the least and the greatest value that a measure of points can have.
func (p *Plan) Range(m *Measure) (least, most float64) {
	least, most = m.Clamp(math.Inf(-1)), m.Clamp(math.Inf(1))
	if m.cutOff {
		most = p.Cutoff
	}
	return least, most
}

// Ranking returns the plan with RankBy as its only request.
func (p *Plan) Ranking() *Plan { return p.Only(p.RankBy) }

// Only returns the plan that has just one measure, and ranks by it.
func (p *Plan) Only(m *Measure) *Plan {
	only := *p
	only.Requests, only.RankBy = []Request{{m, true}}, m
	return &only
}

// Covariances reports whether some measure needs those of the estimates.
func (p *Plan) Covariances() bool {
	return slices.ContainsFunc(p.Requests, func(r Request) bool { return r.Covariances })
}

// SeriesCount returns how many values the measures record at each step.
func (p *Plan) SeriesCount() (n int) {
	for _, source := range p.sources() {
		n += len(source.Series)
	}
	return n
}

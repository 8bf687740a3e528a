package schema

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/measure"
)

// usualWindow is that of OSPA(2), if it is asked for by name alone.
const usualWindow = 10

// Plan returns what is measured. CheckOutline has checked the names.
func (m *Metric) Plan() *measure.Plan {
	p := &measure.Plan{Requests: []measure.Request{{Measure: measure.TM, Interval: true}}, Cutoff: m.C, Window: cmp.Or(m.OSPA2Window, usualWindow)}
	if m.GOSPA {
		p.Requests = append(p.Requests, measure.Request{Measure: measure.GOSPA}, measure.Request{Measure: measure.OSPA})
	}
	if m.OSPA2Window > 0 {
		p.Requests = append(p.Requests, measure.Request{Measure: measure.OSPA2})
	}
	listed, _ := measure.Expand(m.Measures)
	ranking, _ := measure.Named(cmp.Or(m.RankBy, measure.TM.Name))
	p.RankBy = cmp.Or(ranking, measure.TM)
	for _, one := range append(listed, p.RankBy) {
		p.Requests = measure.Union(p.Requests, []measure.Request{{Measure: one, Interval: true}})
	}
	return p
}

// Needs returns cell.Cell's Needs and Drawn.
func (cfg *Config) Needs() (needs, drawn string) {
	words := cfg.Metric.Plan().Words()
	if cfg.Report.PD {
		words = append(words, "pd")
	}
	for _, step := range slices.Compact(slices.Sorted(slices.Values(cfg.Report.Snapshots))) {
		drawn += " snapshot=" + strconv.Itoa(step)
	}
	return strings.Join(words, " "), strings.TrimSpace(drawn)
}

package schema

import (
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/measure"
)

// Plan returns what is measured.
func (m *Metric) Plan() *measure.Plan {
	p := &measure.Plan{Requests: []measure.Request{{Measure: measure.TM, Interval: true}}, RankBy: measure.TM, Cutoff: m.C, Window: m.OSPA2Window}
	if m.GOSPA {
		p.Requests = append(p.Requests, measure.Request{Measure: measure.GOSPA}, measure.Request{Measure: measure.OSPA})
	}
	if m.OSPA2Window > 0 {
		p.Requests = append(p.Requests, measure.Request{Measure: measure.OSPA2})
	}
	return p
}

// Needs returns cell.Cell's Needs and Drawn.
func (c *Config) Needs() (needs, drawn string) {
	words := c.Metric.Plan().Words()
	if c.Report.PD {
		words = append(words, "pd")
	}
	for _, step := range slices.Compact(slices.Sorted(slices.Values(c.Report.Snapshots))) {
		drawn += " snapshot=" + strconv.Itoa(step)
	}
	return strings.Join(words, " "), strings.TrimSpace(drawn)
}

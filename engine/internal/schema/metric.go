package schema

import (
	"cmp"
	"strings"

	"trajbench/engine/internal/measure"
	"trajbench/tm"
)

// Metric is the trajectory metric's parameters.
type Metric struct {
	P          float64  `toml:"p"`
	C          float64  `toml:"c"`
	Gamma      float64  `toml:"gamma"`
	Norm       *float64 `toml:"norm"`
	Components []int    `toml:"components"` // from 1
	GOSPA      bool     `toml:"gospa"`

	Trajectories string `toml:"trajectories"`
	OSPA2Window  int    `toml:"ospa2_window"`

	Measures []string `toml:"measures"`
	RankBy   string   `toml:"rank_by"`
}

// checkOutline checks the keys that cannot be swept.
func (m *Metric) checkOutline(c *Checker) {
	_, err := measure.Expand(m.Measures)
	c.Require(err == nil, "metric.measures", "%v", err)
	_, err = measure.Named(cmp.Or(m.RankBy, measure.TM.Name))
	c.Require(err == nil, "metric.rank_by", "%v", err)
}

// usualWindow is that of OSPA(2), if it is asked for by name alone.
const usualWindow = 10

// Plan returns what is measured. CheckOutline has checked the names.
func (cfg *Config) Plan() *measure.Plan {
	m := &cfg.Metric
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

// Parameters returns those of the distances, but for the components, which depend on the motion.
func (m *Metric) Parameters() tm.Metric {
	return tm.Metric{C: m.C, P: m.P, Gamma: m.Gamma, Norm: ValueOr(m.Norm, 2), All: m.Trajectories == "all"}
}

// Check checks the keys at one point of the sweep, but for the components.
func (m *Metric) Check(c *Checker, _ *Scenario) {
	c.OneOf("metric.trajectories", cmp.Or(m.Trajectories, "alive"), "alive", "all")
	c.Between("metric.ospa2_window", float64(m.OSPA2Window), 0, MaxSteps)
	norm := ValueOr(m.Norm, 2)
	c.Require(norm == 1 || norm == 2, "metric.norm", "is %v, but must be 2 for the Euclidean distance, or 1 for the sum over the components", norm)
	if err := new(m.Parameters()).Check(); err != nil {
		name, problem, _ := strings.Cut(err.Error(), " ")
		c.Require(false, "metric."+name, "%s", problem)
	}
}

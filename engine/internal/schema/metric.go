package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/measure"
	"trajbench/tm"
)

// Metric says what is measured, and how.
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
	TM       *bool    `toml:"tm"`
	Average  *string  `toml:"average"`
	Steps    []int    `toml:"steps"`
}

// checkOutline checks the keys that cannot be swept.
func (m *Metric) checkOutline(c *Checker) {
	_, err := measure.Expand(m.Measures)
	c.Require(err == nil, "metric.measures", "%v", err)
	_, err = measure.Named(cmp.Or(m.RankBy, measure.TM.Name))
	c.Require(err == nil, "metric.rank_by", "%v", err)
	c.OneOf("metric.average", ValueOr(m.Average, measure.AverageNames[0]), measure.AverageNames...)
	if !ValueOr(m.TM, true) {
		c.Require(cmp.Or(m.RankBy, measure.TM.Name) != measure.TM.Name, "metric.tm",
			`is false, but the filters are ranked by tm: set metric.rank_by to another measure, such as "gospa"`)
		c.Require(!slices.Contains(m.Measures, measure.TM.Name), "metric.tm", `is false, but metric.measures lists "tm": remove one`)
	}
}

// Plan returns what is measured. CheckOutline has checked the names.
func (cfg *Config) Plan() *measure.Plan {
	m := &cfg.Metric
	ranking, _ := measure.Named(m.RankBy)
	p := &measure.Plan{
		RankBy: cmp.Or(ranking, measure.TM), Cutoff: m.C, Window: cmp.Or(m.OSPA2Window, measure.UsualWindow),
		Average: measure.AverageNamed(ValueOr(m.Average, "")),
	}
	if len(m.Steps) == 2 && !slices.Equal(m.Steps, []int{1, cfg.Scenario.Steps}) {
		p.Steps = measure.Steps{First: m.Steps[0], Last: m.Steps[1]}
	}
	request := func(interval bool, measures ...*measure.Measure) {
		for _, one := range measures {
			if one != nil && (one != measure.TM || ValueOr(m.TM, true)) {
				p.Requests = measure.Union(p.Requests, []measure.Request{{Measure: one, Interval: interval}})
			}
		}
	}
	request(true, measure.TM)
	if m.GOSPA {
		request(false, measure.GOSPA, measure.OSPA)
	}
	if m.OSPA2Window > 0 {
		request(false, measure.OSPA2)
	}
	listed, _ := measure.Expand(m.Measures)
	request(true, listed...)
	request(true, p.RankBy, cfg.Report.Published.Measure())
	return p
}

// Parameters returns those of the distances, but for the components, which depend on the motion.
func (m *Metric) Parameters() tm.Metric {
	return tm.Metric{C: m.C, P: m.P, Gamma: m.Gamma, Norm: ValueOr(m.Norm, 2), All: m.Trajectories == "all"}
}

// Check checks the keys at one point of the sweep, but for the components.
func (m *Metric) Check(c *Checker, sc *Scenario) {
	if m.Steps != nil && c.Require(len(m.Steps) == 2 && 1 <= m.Steps[0] && m.Steps[0] <= m.Steps[1], "metric.steps",
		"is %s, but must be [first, last], counted from 1", strings.ReplaceAll(fmt.Sprint(m.Steps), " ", ", ")) {
		c.Require(m.Steps[1] <= sc.Steps || sc.Recorded, "metric.steps",
			"ends at step %d, but the scenario has %d: lower it, or raise scenario.steps", m.Steps[1], sc.Steps)
	}
	c.OneOf("metric.trajectories", cmp.Or(m.Trajectories, "alive"), "alive", "all")
	c.Between("metric.ospa2_window", float64(m.OSPA2Window), 0, MaxSteps)
	norm := ValueOr(m.Norm, 2)
	c.Require(norm == 1 || norm == 2, "metric.norm", "is %v, but must be 2 for the Euclidean distance, or 1 for the sum over the components", norm)
	if err := new(m.Parameters()).Check(); err != nil {
		name, problem, _ := strings.Cut(err.Error(), " ")
		c.Require(false, "metric."+name, "%s", problem)
	}
}

package filters

import (
	"trajbench/filters/internal/bernoulli"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/phd"
	"trajbench/filters/internal/single"
	"trajbench/filters/internal/tracks"
)

// A built-in kind is a family with a model of detection.
var builtIn = []Kind{
	kind("gm-tphd", "trajectory PHD filter, told pD", "tphd", toldPD),
	kind("gm-tcphd", "trajectory CPHD filter, told pD", "tcphd", toldPD),
	kind("bg-u-tphd", "trajectory PHD filter that learns pD as a Beta density", "tphd", betaPD),
	kind("bg-u-tcphd", "trajectory CPHD filter that learns pD as a Beta density", "tcphd", betaPD),
	kind("u-tphd", "trajectory PHD filter that learns the whole history of pD", "tphd", historyPD),
	kind("u-tcphd", "trajectory CPHD filter that learns the whole history of pD", "tcphd", historyPD),
	kind("tpmb", "trajectory Poisson multi-Bernoulli filter, told pD", "tpmb", toldPD),
	kind("bg-tpmb", "trajectory Poisson multi-Bernoulli filter that learns pD", "tpmb", betaPD),
	kind("tpmbm", "trajectory Poisson multi-Bernoulli mixture filter, told pD", "tpmbm", toldPD),
	kind("bg-tpmbm", "trajectory Poisson multi-Bernoulli mixture filter that learns pD", "tpmbm", betaPD),
	kind("glmb", "generalised labelled multi-Bernoulli filter, told pD", "glmb", toldPD),
	kind("lmb", "labelled multi-Bernoulli filter, told pD", "lmb", toldPD),
	kind("jipda", "joint integrated probabilistic data association, told pD", "jipda", toldPD),
	kind("gnn", "global nearest neighbour with track scores, told pD", "gnn", toldPD),
}

// parts are what a built-in kind is made of.
type parts struct{ family, detection string }

// The models of detection.
const (
	toldPD    = "told"
	betaPD    = "beta"
	historyPD = "history"
)

func kind(name, summary, family, detection string) Kind {
	p := parts{family, detection}
	return Kind{
		Name: name, Summary: summary, Settings: keysOf(p), New: p.newFilter,
		Windowed: true, Fuses: true, EstimatesEnded: family == "tpmb" || family == "tpmbm", parts: p,
	}
}

// mergesChildren reports whether the family calls kalman.Bank.Merge.
func mergesChildren(p parts) bool { return p.family == "jipda" }

func (p parts) newFilter(m Model, s Settings, _ any) (Filter, error) {
	s = s.filled()
	if s.Dense && (m.Limited || m.Motion.Switching != nil) {
		return nil, &SettingError{"dense", "is true, but the dense form has no limited sensor and no modes"}
	}
	if s.Dense && (m.Sensors != nil || m.Dynamics != nil) {
		return nil, &SettingError{"dense", "is true, but the dense form is for one still sensor on an even clock"}
	}
	c := core.Config{
		Model:    m.core(),
		Survival: s.Survival, Prune: s.Prune, L: s.L, Cubature: s.Linearisation == "cubature",
		LearnRate: s.LearnClutter && !hasGenerators(p, &s),
	}
	for i := range c.Model.Sensors {
		sensor := &c.Model.Sensors[i]
		c.Detection = append(c.Detection, p.newDetection(sensor.PD, &s))
		if learnsPD(p) {
			sensor.PDByRange = nil
		}
	}
	return p.newFamily(c, &s), nil
}

func (p parts) newDetection(told float64, s *Settings) detection.Model {
	switch p.detection {
	case betaPD:
		return detection.NewBetaGaussian(s.BetaPrior, s.BetaInflation, s.AbsorbBeta == "average")
	case historyPD:
		return detection.NewGrid(s.PDGrid, s.BetaPrior, s.PDChange)
	}
	return detection.NewKnown(told)
}

// newFamily gives each family just the settings that it reads.
func (p parts) newFamily(c core.Config, s *Settings) Filter {
	table := tracks.Settings{MaxComponents: s.MaxComponents, MaxAncestries: s.MaxAncestries}
	switch p.family {
	case "tpmb":
		table.All = s.AllTrajectories
		return bernoulli.NewMarginal(c, table)
	case "lmb":
		table.Labelled = true
		return bernoulli.NewMarginal(c, table)
	case "tpmbm":
		table.All, table.Hold = s.AllTrajectories, &s.HoldExistence
		return bernoulli.NewMixture(c, table, s.MaxHypotheses)
	case "glmb":
		table.Labelled = true
		return bernoulli.NewMixture(c, table, s.MaxHypotheses)
	case "jipda":
		return single.NewJIPDA(c, s.MaxComponents, s.Coalescence == "avoid")
	case "gnn":
		return single.NewGNN(c, s.MaxComponents, single.Scores{Confirm: s.ConfirmScore, Delete: s.DeleteScore})
	}
	return p.newPHD(c, s)
}

func (p parts) newPHD(c core.Config, s *Settings) Filter {
	own := phd.Settings{
		Absorb: s.Absorb, OwnCovariance: s.AbsorbCovariance == "absorbed", MaxComponents: s.MaxComponents,
		ByWeight:     p.family == "tphd" && s.PHDEstimator == "weights",
		Cardinalized: p.family == "tcphd", MaxCardinality: s.MaxCardinality, Renormalize: s.Renormalize,
	}
	if hasGenerators(p, s) {
		own.Generators = &phd.Generators{
			Birth: s.GeneratorBirth, Survival: s.GeneratorSurvival, Inflation: s.BetaInflation, Most: s.MaxGenerators,
		}
	}
	if s.Dense {
		beta := phd.Beta{Known: isToldPD(p), Average: s.AbsorbBeta == "average", Prior: s.BetaPrior, Inflation: s.BetaInflation}
		return phd.NewDense(c, own, beta)
	}
	return phd.New(c, own)
}

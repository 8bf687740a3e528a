package filters

import (
	"slices"
	"strings"

	"trajbench/filters/internal/bernoulli"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/phd"
	"trajbench/filters/internal/single"
	"trajbench/filters/internal/tracks"
)

// A built-in kind is a family with a model of detection.
var builtIn = []Kind{
	kind("gm-tphd", "trajectory PHD filter, told pD", tphd, toldPD, "dense"),
	kind("gm-tcphd", "trajectory CPHD filter, told pD", tcphd, toldPD, "dense"),
	kind("bg-u-tphd", "trajectory PHD filter that learns pD as a Beta density", tphd, betaPD, "dense absorb_beta "+generatorKeys),
	kind("bg-u-tcphd", "trajectory CPHD filter that learns pD as a Beta density", tcphd, betaPD, "dense absorb_beta max_generators "+generatorKeys),
	kind("u-tphd", "trajectory PHD filter that learns the whole history of pD", tphd, gridPD, "beta_inflation "+generatorKeys),
	kind("u-tcphd", "trajectory CPHD filter that learns the whole history of pD", tcphd, gridPD, "beta_inflation max_generators "+generatorKeys),
	kind("tpmb", "trajectory Poisson multi-Bernoulli filter, told pD", tpmb, toldPD, ""),
	kind("bg-tpmb", "trajectory Poisson multi-Bernoulli filter that learns pD", tpmb, betaPD, ""),
	kind("tpmbm", "trajectory Poisson multi-Bernoulli mixture filter, told pD", tpmbm, toldPD, ""),
	kind("bg-tpmbm", "trajectory Poisson multi-Bernoulli mixture filter that learns pD", tpmbm, betaPD, ""),
	kind("glmb", "generalised labelled multi-Bernoulli filter, told pD", glmb, toldPD, ""),
	kind("lmb", "labelled multi-Bernoulli filter, told pD", lmb, toldPD, ""),
	kind("jipda", "joint integrated probabilistic data association, told pD", jipda, toldPD, ""),
	kind("gnn", "global nearest neighbour with track scores, told pD", gnn, toldPD, ""),
}

const (
	commonKeys    = "L survival prune max_components learn_clutter clutter_estimator linearisation assumed_motion assumed_sensor assumed_births assumed_clutter_rate assumed_clutter_factor assumed_hotspots"
	phdKeys       = "absorb absorb_covariance"
	generatorKeys = "generator_birth generator_survival"
)

// onlyWhen has the keys that are read only under some other setting.
var onlyWhen = map[string]func(*Settings) bool{
	"clutter_estimator": learnsClutter, "generator_birth": hasGenerators, "generator_survival": hasGenerators, "max_generators": hasGenerators,
	"assumed_clutter_rate": toldClutter, "assumed_clutter_factor": toldClutter, "assumed_clutter_count": toldClutter, "assumed_clutter_size": toldClutter,
}

func learnsClutter(s *Settings) bool { return s.LearnClutter }
func hasGenerators(s *Settings) bool { return s.LearnClutter && s.ClutterEstimator != "rate" }
func toldClutter(s *Settings) bool   { return !s.LearnClutter }

// detector is a model of detection, with the keys that it reads.
type detector struct {
	keys string
	make func(*Model, *Settings) detection.Model
}

var (
	toldPD = detector{"assumed_pd", func(m *Model, _ *Settings) detection.Model { return detection.NewKnown(m.PD) }}
	betaPD = detector{"beta_prior beta_inflation", func(_ *Model, s *Settings) detection.Model {
		return detection.NewBetaGaussian(s.BetaPrior, s.BetaInflation, s.AbsorbBeta == "average")
	}}
	gridPD = detector{"beta_prior pd_grid pd_change", func(m *Model, s *Settings) detection.Model {
		return detection.NewGrid(s.PDGrid, s.BetaPrior, s.PDChange, m.covers())
	}}
)

// family is a recursion, with the keys that it reads.
type family struct {
	keys  string
	ended bool // it estimates trajectories that have ended
	make  func(core.Config, *Settings) Filter
}

var (
	tphd  = family{phdKeys + " phd_estimator", false, func(c core.Config, s *Settings) Filter { return newPHD(c, s, false) }}
	tcphd = family{phdKeys + " max_cardinality renormalize assumed_clutter_count assumed_clutter_size", false, func(c core.Config, s *Settings) Filter { return newPHD(c, s, true) }}
	tpmb  = family{"max_ancestries", true, func(c core.Config, s *Settings) Filter { return bernoulli.NewMarginal(c, table(s, false)) }}
	lmb   = family{"max_ancestries", false, func(c core.Config, s *Settings) Filter { return bernoulli.NewMarginal(c, table(s, true)) }}
	tpmbm = family{"max_ancestries max_hypotheses hold_existence", true, func(c core.Config, s *Settings) Filter {
		own := table(s, false)
		own.Hold = s.HoldExistence
		return bernoulli.NewMixture(c, own, s.MaxHypotheses)
	}}
	glmb = family{"max_ancestries max_hypotheses", false, func(c core.Config, s *Settings) Filter {
		return bernoulli.NewMixture(c, table(s, true), s.MaxHypotheses)
	}}
	jipda = family{"coalescence", false, func(c core.Config, s *Settings) Filter {
		return single.NewJIPDA(c, s.MaxComponents, s.Coalescence == "avoid")
	}}
	gnn = family{"confirm_score delete_score", false, func(c core.Config, s *Settings) Filter {
		return single.NewGNN(c, s.MaxComponents, single.Scores{Confirm: s.ConfirmScore, Delete: s.DeleteScore})
	}}
)

func table(s *Settings, labelled bool) tracks.Settings {
	return tracks.Settings{MaxComponents: s.MaxComponents, MaxAncestries: s.MaxAncestries, Labelled: labelled, All: s.AllTrajectories && !labelled}
}

func newPHD(c core.Config, s *Settings, cardinalized bool) Filter {
	own := phd.Settings{
		Absorb: s.Absorb, OwnCovariance: s.AbsorbCovariance == "absorbed", MaxComponents: s.MaxComponents,
		ByWeight:     !cardinalized && s.PHDEstimator == "weights",
		Cardinalized: cardinalized, MaxCardinality: s.MaxCardinality, Renormalize: s.Renormalize,
	}
	if hasGenerators(s) {
		own.Generators = &phd.Generators{Birth: s.GeneratorBirth, Survival: s.GeneratorSurvival, Inflation: s.BetaInflation, Most: s.MaxGenerators}
	}
	if s.Dense {
		return phd.NewDense(c, own, phd.Beta{Known: detection.IsKnown(c.Detection), Average: s.AbsorbBeta == "average", Prior: s.BetaPrior, Inflation: s.BetaInflation})
	}
	return phd.New(c, own)
}

// kind joins the parts. It reads their keys, and those that are given.
func kind(name, summary string, f family, d detector, keys string) Kind {
	return Kind{
		Name: name, Summary: summary, Windowed: true, EstimatesEnded: f.ended,
		Settings: slices.Compact(slices.Sorted(strings.FieldsSeq(commonKeys + " " + f.keys + " " + d.keys + " " + keys))),
		New: func(m Model, s Settings, _ any) (Filter, error) {
			if s = s.filled(); s.Dense && (m.Limited || m.Motion.Switching != nil) {
				return nil, &SettingError{"dense", "is true, but the dense form has no limited sensor and no modes"}
			}
			if !strings.Contains(keys, generatorKeys) {
				s.ClutterEstimator = "rate"
			}
			return f.make(core.Config{
				Model: core.Model(m), Detection: d.make(&m, &s), Survival: s.Survival, Prune: s.Prune, L: s.L, Cubature: s.Linearisation == "cubature",
				LearnRate: s.LearnClutter && !hasGenerators(&s),
			}, &s), nil
		},
	}
}

// settingKeys returns every key of the tracking table. Some built-in kind reads each.
func settingKeys() (keys []string) {
	for _, k := range builtIn {
		keys = append(keys, k.Settings...)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

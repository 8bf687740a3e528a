package filters

import (
	"slices"
	"strings"

	"trajbench/filters/internal/bernoulli"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/phd"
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
}

const (
	commonKeys    = "L survival prune linearisation assumed_motion assumed_sensor assumed_births assumed_clutter_rate assumed_clutter_factor assumed_hotspots"
	phdKeys       = "max_components absorb absorb_covariance"
	generatorKeys = "learn_clutter generator_birth generator_survival"
)

// onlyWhen has the keys that are read only under some other setting.
var onlyWhen = map[string]func(*Settings) bool{
	"generator_birth": learnsClutter, "generator_survival": learnsClutter, "max_generators": learnsClutter,
	"assumed_clutter_rate": toldClutter, "assumed_clutter_factor": toldClutter, "assumed_clutter_count": toldClutter, "assumed_clutter_size": toldClutter,
}

func learnsClutter(s *Settings) bool { return s.LearnClutter }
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
	keys string
	make func(core.Config, *Settings) Filter
}

var (
	tphd  = family{phdKeys, func(c core.Config, s *Settings) Filter { return newPHD(c, s, false) }}
	tcphd = family{phdKeys + " max_cardinality renormalize assumed_clutter_count assumed_clutter_size", func(c core.Config, s *Settings) Filter { return newPHD(c, s, true) }}
	tpmb  = family{"max_components max_ancestries", func(c core.Config, s *Settings) Filter {
		return bernoulli.NewTPMB(c, bernoulli.Settings{MaxComponents: s.MaxComponents, MaxAncestries: s.MaxAncestries})
	}}
)

func newPHD(c core.Config, s *Settings, cardinalized bool) Filter {
	own := phd.Settings{
		Absorb: s.Absorb, OwnCovariance: s.AbsorbCovariance == "absorbed", MaxComponents: s.MaxComponents,
		Cardinalized: cardinalized, MaxCardinality: s.MaxCardinality, Renormalize: s.Renormalize,
	}
	if s.LearnClutter {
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
		Name: name, Summary: summary, Windowed: true,
		Settings: slices.Compact(slices.Sorted(strings.FieldsSeq(commonKeys + " " + f.keys + " " + d.keys + " " + keys))),
		New: func(m Model, s Settings, _ any) (Filter, error) {
			if s = s.filled(); s.Dense && m.Limited {
				return nil, &SettingError{"dense", "is true, but the dense form has no limited sensor"}
			}
			return f.make(core.Config{Model: core.Model(m), Detection: d.make(&m, &s), Survival: s.Survival, Prune: s.Prune, L: s.L, Cubature: s.Linearisation == "cubature"}, &s), nil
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

package filters

import (
	"fmt"
	"math"
	"reflect"
	"slices"
)

// Settings tune a filter. Start from Defaults. The tags are the keys in an
// experiment file.
type Settings struct {
	Survival float64 `toml:"survival"` // in [0, 1]
	L        int     `toml:"L"`        // states that a measurement may revise, at least 1

	BetaPrior     [2]float64 `toml:"beta_prior"`     // u and v of a newborn's pD, both positive
	BetaInflation float64    `toml:"beta_inflation"` // growth of its variance in a step, at least 1

	Prune            float64 `toml:"prune"`             // weights up to this are dropped; in [0, 1)
	Absorb           float64 `toml:"absorb"`            // squared Mahalanobis distance, at least 0
	AbsorbCovariance string  `toml:"absorb_covariance"` // "absorbed" or "heaviest"
	AbsorbBeta       string  `toml:"absorb_beta"`       // "average" or "heaviest"
	Renormalize      bool    `toml:"renormalize"`       // scale CPHD weights to the mean count
	MaxComponents    int     `toml:"max_components"`    // for TPMB, the most Bernoullis
	MaxCardinality   int     `toml:"max_cardinality"`
	MaxAncestries    int     `toml:"max_ancestries"` // in one Bernoulli of TPMB

	PDGrid   int     `toml:"pd_grid"`   // values in the grid of u-tphd and u-tcphd
	PDChange float64 `toml:"pd_change"` // chance in a step that pD is drawn afresh

	LearnClutter      bool    `toml:"learn_clutter"`      // ignore Model.Clutter's rate and count law
	GeneratorBirth    float64 `toml:"generator_birth"`    // new clutter generators in a step, positive
	GeneratorSurvival float64 `toml:"generator_survival"` // in [0, 1)
	MaxGenerators     int     `toml:"max_generators"`     // added to MaxCardinality when learning

	Dense bool `toml:"dense"` // use the plain L-scan form: the same results, slowly

	// In the settings below, the zero value stands for the default.

	Linearisation string  `toml:"linearisation" json:",omitzero"`  // "extended" or "cubature"
	MaxHypotheses int     `toml:"max_hypotheses" json:",omitzero"` // in one cluster of TPMBM or GLMB
	HoldExistence float64 `toml:"hold_existence" json:",omitzero"` // above which TPMBM reports an established track
	PHDEstimator  string  `toml:"phd_estimator" json:",omitzero"`  // "count" or "weights"
	Coalescence   string  `toml:"coalescence" json:",omitzero"`    // in JIPDA: "avoid" or "allow"
	ConfirmScore  float64 `toml:"confirm_score" json:",omitzero"`  // GNN's log-odds, above 0
	DeleteScore   float64 `toml:"delete_score" json:",omitzero"`   // below 0

	// ClutterEstimator is "generators" or "rate". If empty, it is the first where the kind has that.
	ClutterEstimator string `toml:"clutter_estimator,omitempty" json:",omitzero"`

	// AllTrajectories asks for every trajectory so far. An experiment sets it from metric.trajectories.
	AllTrajectories bool `toml:"-" json:",omitzero"`
}

// filled returns the settings with the default in place of each zero that stands for it.
func (s Settings) filled() Settings {
	own, defaults := reflect.ValueOf(&s).Elem(), reflect.ValueOf(Defaults())
	for field, v := range own.Fields() {
		if field.Tag.Get("json") != "" && v.IsZero() {
			v.Set(defaults.FieldByIndex(field.Index))
		}
	}
	return s
}

// Defaults returns the settings of the paper's first scenario.
func Defaults() Settings {
	return Settings{
		Survival: 0.99, L: 5, BetaPrior: [2]float64{8, 2}, BetaInflation: 1.05,
		Prune: 1e-5, Absorb: 4, AbsorbCovariance: "absorbed", AbsorbBeta: "average",
		Renormalize: true, MaxComponents: 100, MaxCardinality: 100, MaxAncestries: 8,
		PDGrid: 25, PDChange: 0.01,
		GeneratorBirth: 1, GeneratorSurvival: 0.9, MaxGenerators: 300,
		Linearisation: "extended", MaxHypotheses: 200, HoldExistence: 0.4, PHDEstimator: "count", Coalescence: "avoid", ConfirmScore: 2.2, DeleteScore: -7,
	}
}

// SettingError is a setting outside its range.
type SettingError struct {
	Key     string // as in an experiment file
	Problem string
}

// Error implements error.
func (e *SettingError) Error() string { return e.Key + ": " + e.Problem }

// Check returns a *SettingError for the first setting that is out of range, or
// that the named kind cannot honour. With an unknown kind it checks ranges alone.
func (s *Settings) Check(kind string) error {
	s = new(s.filled())
	within := func(v, low, high float64) bool { return v >= low && v <= high }
	const tiny, huge = 1e-12, 1e12
	k, unknown := findKind(kind)
	for _, rule := range []struct {
		key   string
		value any
		ok    bool
		want  string
	}{
		{"survival", s.Survival, within(s.Survival, 0, 1), "between 0 and 1"},
		{"L", s.L, s.L >= 1, "at least 1"},
		{"beta_prior", s.BetaPrior, within(s.BetaPrior[0], tiny, huge) && within(s.BetaPrior[1], tiny, huge), "two positive numbers, such as [8, 2]"},
		{"beta_inflation", s.BetaInflation, within(s.BetaInflation, 1, huge), "at least 1"},
		{"prune", s.Prune, s.Prune >= 0 && s.Prune < 1, "at least 0 and below 1"},
		{"absorb", s.Absorb, within(s.Absorb, 0, math.MaxFloat64), "at least 0"},
		{"absorb_covariance", s.AbsorbCovariance, s.AbsorbCovariance == "absorbed" || s.AbsorbCovariance == "heaviest", `"absorbed" or "heaviest"`},
		{"absorb_beta", s.AbsorbBeta, s.AbsorbBeta == "average" || s.AbsorbBeta == "heaviest", `"average" or "heaviest"`},
		{"max_components", s.MaxComponents, s.MaxComponents >= 1 && s.MaxComponents <= 1e6, "between 1 and 1000000"},
		{"max_cardinality", s.MaxCardinality, s.MaxCardinality >= 1 && s.MaxCardinality <= 1e4, "between 1 and 10000"},
		{"max_ancestries", s.MaxAncestries, s.MaxAncestries >= 1 && s.MaxAncestries <= 1e3, "between 1 and 1000"},
		{"pd_grid", s.PDGrid, s.PDGrid >= 2 && s.PDGrid <= 1e3, "between 2 and 1000"},
		{"pd_change", s.PDChange, within(s.PDChange, 0, 1), "between 0 and 1"},
		{"generator_birth", s.GeneratorBirth, within(s.GeneratorBirth, tiny, 1e4), "above 0 and at most 10000"},
		{"generator_survival", s.GeneratorSurvival, s.GeneratorSurvival >= 0 && s.GeneratorSurvival < 1, "at least 0 and below 1"},
		{"max_generators", s.MaxGenerators, s.MaxGenerators >= 1 && s.MaxGenerators <= 1e4, "between 1 and 10000"},
		{"linearisation", s.Linearisation, s.Linearisation == "extended" || s.Linearisation == "cubature", `"extended" or "cubature"`},
		{"max_hypotheses", s.MaxHypotheses, s.MaxHypotheses >= 1 && s.MaxHypotheses <= 1e6, "between 1 and 1000000"},
		{"hold_existence", s.HoldExistence, within(s.HoldExistence, 0, 1), "above 0 and at most 1"},
		{"phd_estimator", s.PHDEstimator, s.PHDEstimator == "count" || s.PHDEstimator == "weights", `"count" or "weights"`},
		{"coalescence", s.Coalescence, s.Coalescence == "avoid" || s.Coalescence == "allow", `"avoid" or "allow"`},
		{"confirm_score", s.ConfirmScore, within(s.ConfirmScore, 0, 30), "above 0 and at most 30"},
		{"delete_score", s.DeleteScore, within(s.DeleteScore, -100, 0), "below 0 and at least -100"},
		{"clutter_estimator", s.ClutterEstimator, slices.Contains([]string{"", "generators", "rate"}, s.ClutterEstimator), `"generators" or "rate"`},
		{"clutter_estimator", s.ClutterEstimator, s.ClutterEstimator != "generators" || !s.LearnClutter || unknown != nil || slices.Contains(k.Settings, "generator_birth"), `"rate" for ` + kind + ": only the PHD and CPHD kinds that learn pD have generators"},
		{"learn_clutter", true, !s.LearnClutter || unknown != nil || slices.Contains(k.Settings, "learn_clutter"), "false for " + kind + ", which cannot learn the clutter rate"},
		{"dense", true, !s.Dense || unknown != nil || slices.Contains(k.Settings, "dense") && !s.LearnClutter, "false here: only the gm- and bg-u- kinds with a known clutter rate have a dense form"},
	} {
		if !rule.ok {
			return &SettingError{rule.key, fmt.Sprintf("is %v, but must be %s", rule.value, rule.want)}
		}
	}
	return nil
}

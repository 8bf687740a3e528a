package filters

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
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

	// In the settings below, zero stands for the default unless ExactZeros is set.

	Linearisation string  `toml:"linearisation"`  // "extended" or "cubature"
	MaxHypotheses int     `toml:"max_hypotheses"` // in one cluster of TPMBM or GLMB
	HoldExistence float64 `toml:"hold_existence"` // above which TPMBM reports an established track
	PHDEstimator  string  `toml:"phd_estimator"`  // "count" or "weights"
	Coalescence   string  `toml:"coalescence"`    // in JIPDA: "avoid" or "allow"
	ConfirmScore  float64 `toml:"confirm_score"`  // GNN's log-odds, at least 0
	DeleteScore   float64 `toml:"delete_score"`   // at most 0

	// ClutterEstimator is "generators" or "rate". If empty, it is the first where the kind has that.
	ClutterEstimator string `toml:"clutter_estimator,omitempty"`

	// AllTrajectories asks for every trajectory so far. An experiment sets it from metric.trajectories.
	AllTrajectories bool `toml:"-"`

	// ExactZeros makes zero a value like any other. An experiment always sets it.
	ExactZeros bool `toml:"-"`
}

// field returns the setting that has a key. It is invalid for a key of the model.
func (s *Settings) field(key string) reflect.Value {
	index, ok := fieldIndex()[key]
	if !ok {
		return reflect.Value{}
	}
	return reflect.ValueOf(s).Elem().Field(index)
}

var fieldIndex = sync.OnceValue(func() map[string]int {
	index := map[string]int{}
	for field := range reflect.TypeFor[Settings]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		index[key] = field.Index[0]
	}
	return index
})

// Defaults returns the settings of the paper's first scenario.
func Defaults() (s Settings) {
	for _, row := range settingRows {
		if row.usual != nil {
			s.field(row.key).Set(reflect.ValueOf(row.usual))
		}
	}
	return s
}

// filled returns the settings with the default in place of each zero that stands for it.
func (s Settings) filled() Settings {
	for _, row := range settingRows {
		if row.optional && !s.ExactZeros && s.field(row.key).IsZero() {
			s.field(row.key).Set(reflect.ValueOf(row.usual))
		}
	}
	return s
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
	wrong := func(key, want string) error {
		return &SettingError{key, fmt.Sprintf("is %v, but must be %s", s.field(key), want)}
	}
	for _, row := range settingRows {
		if row.rule.holds != nil && !row.rule.holds(s.field(row.key)) {
			return wrong(row.key, row.rule.want)
		}
	}
	k, unknown := findKind(kind)
	switch {
	case unknown != nil:
	case s.LearnClutter && s.ClutterEstimator == "generators" && !k.declares("generator_birth"):
		return wrong("clutter_estimator", `"rate" for `+kind+": only the PHD and CPHD kinds that learn pD have generators")
	case s.LearnClutter && !k.declares("learn_clutter"):
		return wrong("learn_clutter", "false for "+kind+", which cannot learn the clutter rate")
	case s.Dense && (s.LearnClutter || !k.declares("dense")):
		return wrong("dense", "false here: only the gm- and bg-u- kinds with a known clutter rate have a dense form")
	}
	return nil
}

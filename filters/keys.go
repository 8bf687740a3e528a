package filters

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// settingRow is all that is known of one key of the tracking table. The default,
// the check, each kind's Settings and a cell's key follow from it.
type settingRow struct {
	key     string
	usual   any // the default, or nil for a key that changes the Model
	rule    rule
	readers func(parts) bool            // the built-in kinds that have it
	when    func(parts, *Settings) bool // if not nil, they read it only then

	// A program may have been written before the key existed, so its zero stands for the default.
	optional bool
}

const tiny, huge = 1e-12, 1e12

var settingRows = []settingRow{
	{key: "survival", usual: 0.99, rule: between(0, 1), readers: everyKind},
	{key: "L", usual: 5, rule: atLeast(1, math.MaxInt), readers: everyKind},
	{key: "beta_prior", usual: [2]float64{8, 2}, rule: positivePair, readers: learnsPD},
	{key: "beta_inflation", usual: 1.05, rule: atLeast(1, huge), readers: learnsPD, when: hasBetas},
	{key: "prune", usual: 1e-5, rule: belowOne, readers: everyKind},
	{key: "absorb", usual: 4.0, rule: atLeast(0, math.MaxFloat64), readers: isPHD},
	{key: "absorb_covariance", usual: "absorbed", rule: words("absorbed", "heaviest"), readers: isPHD},
	{key: "absorb_beta", usual: "average", rule: words("average", "heaviest"), readers: absorbsBetas},
	{key: "renormalize", usual: true, readers: families("tcphd"), when: lacksGenerators},
	{key: "max_components", usual: 100, rule: between(1, 1e6), readers: everyKind},
	{key: "max_cardinality", usual: 100, rule: between(1, 1e4), readers: families("tcphd")},
	{key: "max_ancestries", usual: 8, rule: between(1, 1e3), readers: families("tpmb", "tpmbm", "lmb", "glmb")},
	{key: "pd_grid", usual: 25, rule: between(2, 1e3), readers: keepsHistory},
	{key: "pd_change", usual: 0.01, rule: between(0, 1), readers: keepsHistory},
	{key: "learn_clutter", usual: false, readers: everyKind},
	{key: "clutter_estimator", usual: "", rule: words("", "generators", "rate"), readers: everyKind, when: learnsClutter},
	{key: "generator_birth", usual: 1.0, rule: between(tiny, 1e4), readers: canGenerate, when: hasGenerators},
	{key: "generator_survival", usual: 0.9, rule: belowOne, readers: canGenerate, when: hasGenerators},
	{key: "max_generators", usual: 300, rule: between(1, 1e4), readers: countsGenerators, when: hasGenerators},
	{key: "dense", usual: false, readers: hasDenseForm},
	{key: "linearisation", usual: "extended", rule: words("extended", "cubature"), readers: everyKind, optional: true},
	{key: "max_hypotheses", usual: 200, rule: between(1, 1e6), readers: families("tpmbm", "glmb"), optional: true},
	{key: "hold_existence", usual: 0.4, rule: between(0, 1), readers: families("tpmbm"), optional: true},
	{key: "phd_estimator", usual: "count", rule: words("count", "weights"), readers: families("tphd"), optional: true},
	{key: "coalescence", usual: "avoid", rule: words("avoid", "allow"), readers: families("jipda"), optional: true},
	{key: "confirm_score", usual: 2.2, rule: between(0, 30), readers: families("gnn"), optional: true},
	{key: "delete_score", usual: -7.0, rule: between(-100, 0), readers: families("gnn"), optional: true},

	{key: "assumed_motion", readers: everyKind},
	{key: "assumed_sensor", readers: everyKind},
	{key: "assumed_births", readers: everyKind},
	{key: "assumed_hotspots", readers: everyKind},
	{key: "assumed_pd", readers: isToldPD},
	{key: "assumed_by_range", readers: isToldPD},
	{key: "assumed_clutter_rate", readers: everyKind, when: isToldClutter},
	{key: "assumed_clutter_factor", readers: everyKind, when: isToldClutter},
	{key: "assumed_clutter_count", readers: families("tcphd"), when: isToldClutter},
	{key: "assumed_clutter_size", readers: families("tcphd"), when: isToldClutter},
}

func families(names ...string) func(parts) bool {
	return func(p parts) bool { return slices.Contains(names, p.family) }
}

func everyKind(parts) bool          { return true }
func isPHD(p parts) bool            { return p.family == "tphd" || p.family == "tcphd" }
func isToldPD(p parts) bool         { return p.detection == toldPD }
func learnsPD(p parts) bool         { return p.detection != toldPD }
func keepsHistory(p parts) bool     { return p.detection == historyPD }
func absorbsBetas(p parts) bool     { return isPHD(p) && p.detection == betaPD }
func hasDenseForm(p parts) bool     { return isPHD(p) && !keepsHistory(p) }
func canGenerate(p parts) bool      { return isPHD(p) && learnsPD(p) }
func countsGenerators(p parts) bool { return canGenerate(p) && p.family == "tcphd" }

func learnsClutter(_ parts, s *Settings) bool   { return s.LearnClutter }
func isToldClutter(_ parts, s *Settings) bool   { return !s.LearnClutter }
func lacksGenerators(p parts, s *Settings) bool { return !hasGenerators(p, s) }
func hasBetas(p parts, s *Settings) bool        { return p.detection == betaPD || hasGenerators(p, s) }

func hasGenerators(p parts, s *Settings) bool {
	return canGenerate(p) && s.LearnClutter && s.ClutterEstimator != "rate"
}

// rule is the values that a setting may have, as a test and in words.
type rule struct {
	holds func(reflect.Value) bool
	want  string
}

func within(v reflect.Value, low, high float64) bool {
	if v.CanInt() {
		return float64(v.Int()) >= low && float64(v.Int()) <= high
	}
	return v.Float() >= low && v.Float() <= high
}

func between(low, high float64) rule {
	return rule{func(v reflect.Value) bool { return within(v, low, high) }, fmt.Sprintf("between %v and %.0f", low, high)}
}

// atLeast has an upper limit that is too high to be worth stating.
func atLeast(low, high float64) rule {
	return rule{between(low, high).holds, fmt.Sprint("at least ", low)}
}

func words(choices ...string) rule {
	shown := slices.DeleteFunc(slices.Clone(choices), func(word string) bool { return word == "" })
	holds := func(v reflect.Value) bool { return slices.Contains(choices, v.String()) }
	return rule{holds, `"` + strings.Join(shown, `" or "`) + `"`}
}

var (
	belowOne     = rule{between(0, math.Nextafter(1, 0)).holds, "at least 0 and below 1"}
	positivePair = rule{
		func(v reflect.Value) bool { return within(v.Index(0), tiny, huge) && within(v.Index(1), tiny, huge) },
		"two positive numbers, such as [8, 2]",
	}
)

// keysOf returns the keys that a built-in kind has, in order.
func keysOf(p parts) (keys []string) {
	for _, row := range settingRows {
		if row.readers(p) {
			keys = append(keys, row.key)
		}
	}
	slices.Sort(keys)
	return keys
}

func findRow(key string) *settingRow {
	for i := range settingRows {
		if settingRows[i].key == key {
			return &settingRows[i]
		}
	}
	return nil
}

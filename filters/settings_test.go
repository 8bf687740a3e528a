package filters

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"trajbench/model"
)

// changes has for each key a value that is far enough from the default to show.
var changes = map[string]any{
	"survival": 0.8, "L": 2, "beta_prior": [2]float64{1, 1}, "beta_inflation": 1.5, "prune": 0.2, "absorb": 0.5,
	"absorb_covariance": "heaviest", "absorb_beta": "heaviest", "renormalize": false, "max_components": 2,
	"max_cardinality": 2, "max_ancestries": 1, "pd_grid": 3, "pd_change": 0.5, "learn_clutter": true,
	"generator_birth": 5.0, "generator_survival": 0.5, "max_generators": 1, "dense": true, "linearisation": "cubature",
	"max_hypotheses": 2, "hold_existence": 0.9, "phd_estimator": "weights", "coalescence": "allow",
	"confirm_score": 8.0, "delete_score": -0.5, "clutter_estimator": "rate",
}

func changed(s Settings, field reflect.StructField) (_ Settings, key string) {
	key, _, _ = strings.Cut(field.Tag.Get("toml"), ",")
	reflect.ValueOf(&s).Elem().FieldByIndex(field.Index).Set(reflect.ValueOf(changes[key]))
	return s, key
}

func TestASettingChangesTheResultJustWhereItsKindDeclaresIt(t *testing.T) {
	m := radarModel(-300, 40, 0, -9, 0.02)
	m.PD, m.Births = 0.7, slices.Repeat(m.Births, 3)
	m.Births[0].Weight = 0.3
	m.Births[1].Weight, m.Births[1].Mean = 0.2, []float64{-290, 45, 0, -9, 0}
	scans := anyScans(&m, rand.New(rand.NewPCG(1, 1)), 30)
	for i := range 4 {
		scans[15+i].Data = nil
	}
	everyEstimate := func(k Kind, s Settings) (all []model.Trajectory) {
		f := must(New(k.Name, m, s))
		for _, scan := range scans {
			_ = f.Update(scan)
			for _, e := range f.Estimate() {
				all = append(all, e.Clone())
			}
		}
		return all
	}
	for _, k := range Kinds() {
		for _, learning := range []bool{false, true} {
			usual := Defaults()
			usual.LearnClutter, usual.MaxCardinality, usual.MaxGenerators = learning, 8, 4
			before := everyEstimate(k, usual)
			for field := range reflect.TypeFor[Settings]().Fields() {
				if field.Tag.Get("toml") == "-" {
					continue
				}
				s, key := changed(usual, field)
				onlyChoice := key == "clutter_estimator" && !slices.Contains(k.Settings, "generator_birth")
				if s == usual || onlyChoice || s.Check(k.Name) != nil {
					continue
				}
				// The dense form differs only in its rounding, which this comparison sees.
				if differs := !sameEstimate(everyEstimate(k, s), before, 0); differs != k.Reads(key, &usual) {
					t.Errorf("%s, learning %v: %s changes the result %v, but is declared %v", k.Name, learning, key, differs, !differs)
				}
			}
		}
	}
}

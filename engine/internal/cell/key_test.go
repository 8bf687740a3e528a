package cell_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/engine/internal/world"
)

// unkeyed are the keys, or tables of them, that must leave a cell's key alone, with the reason.
var unkeyed = map[string]string{
	"name description filter.name filter.latex":  "only labels",
	"runs precision filter.max_runs":             "how many runs there are, and not what is in one",
	"report":                                     "drawn from the records, which list what they hold",
	"metric.measures metric.gospa metric.tm":     "listed in each record's contents",
	"metric.ospa2_window":                        "listed in each record's contents, with its value",
	"metric.rank_by metric.average metric.steps": "applied when the records are read",
	"tracking":                            "merged into each filter's entry, which is keyed, when the file is decoded",
	"filter.tune":                         "read only by tune, which then sets other keys",
	"scenario.scans_format":               "read only by track and tune, which store no run of it",
	"filter.file filter.watch filter.dir": "names of files, whose digests are keyed",
	"filter.timeout":                      "how long we wait for a tracker",
}

func isUnkeyed(key string) bool {
	for list := range unkeyed {
		if slices.ContainsFunc(strings.Fields(list), func(k string) bool { return key == k || strings.HasPrefix(key, k+".") }) {
			return true
		}
	}
	return false
}

// leaves calls visit with each key below a value, and a function that changes it. Lists get an entry, if they have none.
func leaves(of reflect.Type, key string, reach func(root reflect.Value) reflect.Value, visit func(string, func(reflect.Value))) {
	switch {
	case of.Kind() == reflect.Pointer:
		leaves(of.Elem(), key, func(root reflect.Value) reflect.Value {
			if v := reach(root); v.IsNil() {
				v.Set(reflect.New(of.Elem()))
			}
			return reach(root).Elem()
		}, visit)
	case of.Kind() == reflect.Slice || of.Kind() == reflect.Array:
		leaves(of.Elem(), key, func(root reflect.Value) reflect.Value {
			if v := reach(root); v.Len() == 0 {
				v.Set(reflect.MakeSlice(of, 1, 1))
			}
			return reach(root).Index(0)
		}, visit)
	case of.Kind() == reflect.Struct:
		for field := range of.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			if field.Anonymous || field.IsExported() && name != "" && name != "-" {
				inner := func(root reflect.Value) reflect.Value { return reach(root).FieldByIndex(field.Index) }
				leaves(field.Type, strings.Trim(key+"."+name, "."), inner, visit)
			}
		}
	default:
		visit(key, func(root reflect.Value) { change(reach(root)) })
	}
}

func change(v reflect.Value) {
	switch {
	case v.CanInt():
		v.SetInt(v.Int() + 2)
	case v.CanFloat():
		v.SetFloat(v.Float()/2 + 1.0/3)
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.Kind() == reflect.String:
		v.SetString(v.String() + "x")
	case v.Kind() == reflect.Map:
		table, value := reflect.MakeMap(v.Type()), reflect.New(v.Type().Elem()).Elem()
		change(value)
		table.SetMapIndex(reflect.ValueOf("x"), value)
		v.Set(table)
	default:
		v.Set(reflect.ValueOf("x"))
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func load(t *testing.T, sets ...string) *experiment.Experiment {
	return must(experiment.Load("scenario1", sets, t.Logf))
}

func keyOf(s *world.Setup) cell.Key {
	key, _, err := cell.NewKeyer(s).Keys(0, nil)
	return must(key, err)
}

// metricValues are valid ones. The key takes the metric from the built point, so a change to it must pass the checks.
var metricValues = map[string]string{
	"metric.p": "1", "metric.c": "11", "metric.gamma": "2", "metric.norm": "1",
	"metric.components": "[1, 2, 3, 4]", "metric.trajectories": "all",
}

func TestEveryLeafChangesTheKeyUnlessItIsListed(t *testing.T) {
	e := load(t, "filter=[{name='A', kind='gm-tphd'}]")
	// The filter is made an external one, which reads every setting.
	external := func() *world.Setup {
		s := must(e.Setup(0))
		s.Config = must(e.Config(0))
		s.Filters[0].Traits = schema.Traits{StartsProgram: true}
		return s
	}
	before, count := keyOf(external()), 0
	identity := func(root reflect.Value) reflect.Value { return root }
	leaves(reflect.TypeFor[schema.Config](), "", identity, func(key string, change func(reflect.Value)) {
		count++
		s := external()
		change(reflect.ValueOf(s.Config).Elem())
		changed := keyOf(s) != before
		if value, ok := metricValues[key]; ok {
			changed = load(t, "filter=[{name='A', kind='gm-tphd'}]", key+"="+value).Cells[0].Key != e.Cells[0].Key
		}
		if changed == isUnkeyed(key) {
			t.Errorf("%s: the key changes is %v, and the leaf is listed is %v", key, changed, isUnkeyed(key))
		}
	})
	if least := len(tree.Keys(reflect.TypeFor[schema.Filter]())) + 100; count < least {
		t.Errorf("only %d leaves were found", count)
	}
}

func TestAKindsKeyHasOnlyTheSettingsThatItReads(t *testing.T) {
	for _, c := range []struct {
		kind, set string
		changes   bool
	}{
		{"gm-tphd", "tracking.beta_prior=[3, 1]", false}, {"bg-u-tphd", "tracking.beta_prior=[3, 1]", true},
		{"gm-tphd", "tracking.assumed_pd=0.5", true}, {"gm-tphd", "tracking.L=2", true}, {"gm-tphd", "metric.norm=2", false},
	} {
		filter := "filter=[{name='A', kind='" + c.kind + "'}]"
		if got := load(t, filter, c.set).Cells[0].Key != load(t, filter).Cells[0].Key; got != c.changes {
			t.Errorf("%s with %s: the key changes is %v", c.kind, c.set, got)
		}
	}
}

func TestAProgramsDigestsAreKeyed(t *testing.T) {
	keyer := cell.NewKeyer(must(load(t, "filter=[{name='A', kind='gnn'}]").Setup(0)))
	a, passA, _ := keyer.Keys(0, []string{"one"})
	b, passB, _ := keyer.Keys(0, []string{"another"})
	if a == b || passA == passB {
		t.Error("two programs share a key")
	}
}

func TestOnlyTheWindowAndTheMetricsParametersShareAPass(t *testing.T) {
	for key, shared := range map[string]bool{
		"tracking.L=[1, 5]": true, "metric.c=[5, 10]": true, "tracking.prune=[1e-3, 1e-4]": false,
		"metric.trajectories=['alive', 'all']": false, "metric.components=[[1, 2], [1, 2, 3, 4]]": false,
	} {
		cells := load(t, "filter=[{name='A', kind='gm-tphd'}]", "sweep."+key).Cells
		if got := cells[0].Pass == cells[1].Pass; got != shared || cells[0].Key == cells[1].Key {
			t.Errorf("%s: a shared pass is %v", key, got)
		}
	}
}

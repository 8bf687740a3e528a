package schema_test

import (
	"testing"

	"trajbench/engine/internal/schema"
	"trajbench/filters"
	"trajbench/model"
)

const external = `kind = "external", command = ["x"]`

type pluginOptions struct {
	Gate  float64        `toml:"gate"`
	Depth int            `toml:"depth"`
	Turn  float64        `toml:"turn_rate"`
	Rate  model.Schedule `toml:"rate"`
}

func init() {
	unused := func(filters.Model, filters.Settings, any) (filters.Filter, error) { return nil, nil }
	must(0, filters.Register(filters.Kind{Name: "plugin", Options: pluginOptions{Gate: 9, Depth: 2}, New: unused}))
}

func TestRulesOfAFiltersEntry(t *testing.T) {
	hold(t, []rule{
		{entry(`kind = "@"`), "filter[1].kind: is", "oracle|plugin", "other"},
		{entry(`kind = "tpmb", L = @`), "filter[1].L", "1", "0"},
		{entry(`kind = "tpmb", L = 1`) + "tracking.L = @", "tracking.L", "", "0"},
		{entry(`kind = "tpmb", protocol = @`), "filter[1].protocol: needs", "0", "1"},
		{entry(external + ", protocol = @"), "filter[1].protocol: is", "0|2", "-1|3"},
		{entry(`kind = "external", command = @`), "filter[1].command", "", `[]|[""]`},
		{entry(`kind = "tpmb", @ = ["x"]`), "filter[1].kind: …command and watch", "", "command|watch"},
		{entry(`kind = "recorded"@`), "filter[1].file: is missing", `, file = "f"`, " "},
		{entry(`kind = "tpmb", file = @`), "filter[1].file: needs", "", `"f"`},
		{entry(external + ", timeout = @"), "filter[1].timeout", "0.001|1e6", "0|2e6"},
		{entry("@, options = {gate = 1}"), "filter[1].options: are given", external + `|kind = "plugin"`, `kind = "tpmb"`},
		{entry(`kind = "plugin", options = {@ = 1}`), `filter[1].options.gat: unknown key: did you mean "gate"`, "", "gat"},
		{"birth = [];" + entry("@"), `birth: is missing, so "A"`, external, `kind = "tpmb"`},
		{entry(`kind = "tpmb", sensors = @`), "filter[1].sensors: is", `["sensor"]`, `[]|["other"]`},
		{"sensor = [{}, {starts_tracks = false}];" + entry(`kind = "tpmb", sensors = @`), "sensor[2].starts_tracks",
			`["sensor1", "sensor2"]`, `["sensor2"]`},
	})
}

func TestRulesOfWhatAFilterAssumes(t *testing.T) {
	const placed = "birth = [{weight = 0.1, mean = [0, 0, 0, 0], std = [1, 1, 1, 1]}];"
	const motion, sensor = "tracking.assumed_motion", "tracking.assumed_sensor"
	matrices := func(n int) string {
		return `{model = "linear", F = ` + list(n, list(n, "0")) + ", Q = " + list(n, list(n, "0")) + "}"
	}
	own := entry(`kind = "tpmb", assumed_pd = 0.5, assumed_clutter_rate = 1`)
	hold(t, []rule{
		{own + "tracking.assumed_pd = @", "tracking.assumed_pd", "0|1", "-0.1|1.1"},
		{own + "tracking.assumed_clutter_rate = @", "tracking.assumed_clutter_rate", "0", "-1"},
		{"tracking.assumed_pd = 1;" + entry(`kind = "tpmb", assumed_pd = @`), "filter[1].assumed_pd", "0|1", "-0.1|1.1"},
		{"clutter.rate = 0; tracking.assumed_clutter_factor = @", "tracking.assumed_clutter_factor", "0|1e6", "-1|2e6"},
		{"tracking.assumed_clutter_factor = @", "filter[1].assumed_clutter_rate", "5000", "5001"},
		{`tracking = {assumed_clutter_count = "binomial", assumed_clutter_size = @}`, "tracking.assumed_clutter_size",
			"21", "20"},
		{"tracking.assumed_hotspots = [{weight = @, mean = [0, 0], std = [1, 1]}]", "tracking.assumed_hotspots[1].weight",
			"0.5", "1"},
		{"tracking.assumed_births = [{weight = 1, broad = true, speed_std = @}]", "tracking.assumed_births[1]: is broad",
			"1", "-1"},

		{motion + ".accel_variance = @", motion + ".accel_variance", "0", `-1|"x"`},
		{turn + "motion.turn_variance = 0.1;" + motion + ".model = @", "", `"cv"|"ct"`, ""},
		{motion + " = {mode_change = 0.1@}", motion + ".mode_change: needs modes", ", modes = []", " "},
		{motion + " = {modes = [{}], mode_change = @}", motion + ".mode_change: is", "0|1", "-0.1|1.1"},
		{motion + ".modes = @", motion + ".modes: lists", list(16, "{}"), list(17, "{}")},
		{motion + ".modes = [{@}]", motion + ".modes[1]: has modes", "", "modes = []|mode_change = 0"},
		{motion + ".modes = [{}, @]", motion + ".modes[1]: has a state of 4", `{model = "ca"}|` + matrices(4), matrices(5)},
		{placed + motion + " = @", "filter[1].assumed_births: is needed", `{model = "ct"}|` + matrices(4),
			`{model = "ca"}|` + matrices(5)},
		{"metric.components = @;" + turn + motion + `.model = "cv"`, motion + ": has a state that lacks component 5",
			"[4]", "[5]"},
		{"metric.components = @;" + turn + motion + ".accel_variance = 2", "", "[5]", ""},
		{"metric.components = @;" + motion + " = " + matrices(4), motion + ": has a state that lacks", "[1, 2]",
			"[2, 1]|[1, 2, 3]"},
		{"metric.components = @; motion = " + matrices(4) + ";" + motion + `.model = "cv"`,
			motion + ": has a state that lacks", "[1]", "[3]"},

		{sensor + " = @", sensor + ": has 2 entries", "[{}]", "[{}, {}]"},
		{sensor + " = [{noise_variance = @}]", sensor + "[1].noise_variance", "1", `0|"x"`},
		{sensor + `.model = "@"`, sensor + ".model: …another kind", "", "range-bearing"},
		{given + sensor + `.model = "@"`, "", "position|linear", ""},
		{sensor + ".measures = @", sensor + ".measures: differs", "", `["x"]`},
		{sensor + ".name = @", sensor + ".name", "", `"other"`},
		{sensor + ".@ = 2", sensor + ": sets every or first", "", "every|first"},
		{sensor + ".@", sensor + ": sets bias or outliers", "", "bias = [1, 1]|outliers = {share = 0.1, factor = 2}"},
	})
}

func TestOnlyAFilterThatFusesFollowsMoreThanOneStillSensor(t *testing.T) {
	const ranged = "detection.by_range = [[0, 0.9]];"
	for text, novelty := range map[string]string{
		"sensor = [{}, {}];":                         "several sensors",
		`scenario.times = "exponential";`:            "uneven",
		ranged + "sensor.velocity = [1, 0];":         "its sensor moves",
		measuring(`"y", "x"`):                        "measures neither",
		"sensor.every = 2;":                          "every step",
		"sensor.first = 2;":                          "every step",
		"sensor.scan_period = 2;":                    "beam turns",
		"sensor.std_by_range = [[0, 1]];":            "depends on the range",
		ranged + "tracking.assumed_by_range = true;": "depends on the range",
		radar + `clutter.uniform_in = "space";`:      "not uniform",
		"clutter.region = [[0, 1], [0, 1]];":         "not uniform",
	} {
		hold(t, []rule{
			{text + entry("@"), "filter[1].protocol: must be 2…" + novelty, external + ", protocol = 2", external},
			{text + entry(`kind = "gm-tphd", dense = @`), "filter[1].dense: …" + novelty, "false", "true"},
		})
		prints(t, "false", toldOf(text).Plain)
	}
	for _, text := range []string{"", radar, ranged, measuring(`"x", "y"`) + "sensor.velocity = [1, 0]"} {
		prints(t, "true", toldOf(text).Plain)
	}
	hold(t, []rule{
		{"sensor.every = @;" + entry(`kind = "plugin"`), "filter[1].kind: …filters.Fuser", "1", "2"},
		{"sensor.limited = true;" + entry("@, dense = true"), "filter[1].dense: …no limited", external, `kind = "gm-tphd"`},
		{"tracking.assumed_motion.modes = [{}];" + entry(`kind = "gm-tphd", dense = @`), "filter[1].dense: …no modes",
			"false", "true"},
	})
}

func TestAnEntrysAssumptionsLieOverThoseOfTheTrackingTable(t *testing.T) {
	truth := truthOf(`sensor = [{}, {detection.pd = 0.3}, {}]; motion.accel_variance = 3;` +
		`tracking = {assumed_motion = {mode_change = 0.2}, assumed_sensor = {noise_variance = 5, limited = true}, assumed_clutter_rate = 4};` +
		entry(`kind = "tpmb", sensors = ["sensor3", "sensor2"], assumed_pd = 0.5, assumed_clutter_factor = 3, `+
			`assumed_motion = {modes = [{accel_variance = 1}, {model = "ct"}, {model = "ct", accel_variance = 9}]}, `+
			`assumed_sensor = [{}, {noise_variance = 7, detection.by_range = [[0, 1]]}, {}]`))
	told := must(truth.Tell(0))
	prints(t, "0.2 5 ct 3 3 1", told.ModeChange, told.StateSize, told.MotionKeys.Model, told.MotionKeys.AccelVariance,
		len(told.Modes), told.Modes[0].AccelVariance)
	s := &told.Stations[1]
	prints(t, "5 7 true {[{1 0.3}] [[0 1]]}", told.Stations[0].R.At(0, 0), s.R.At(0, 0), s.Keys.Limited, s.Detection)
	prints(t, "2 1 2 0.5 [{1 12}]", len(told.Feeds), told.Feeds[0].Index, told.Feeds[1].Index, *told.Feeds[0].PD,
		told.Feeds[1].Clutter.Rate)
	prints(t, "4 2 20", truth.StateSize, truth.Stations[1].R.At(0, 0), truth.Stations[1].HighestRate())
	prints(t, "0.01", toldOf("tracking.assumed_motion.modes = [{}]").ModeChange)
	prints(t, "[0 1]", toldOf(given+`tracking.assumed_sensor.model = "position"`).Coordinates)
}

func TestAFilterSharesWhatItAssumesNothingOf(t *testing.T) {
	for text, want := range map[string]string{
		"tracking.assumed_pd = 0.5":                                             "false false 5",
		"tracking.assumed_sensor.noise_variance = 1":                            "true true 5",
		"tracking.assumed_motion.accel_variance = 2":                            "true true 5",
		"tracking.assumed_births = [{weight = 1, broad = true, speed_std = 8}]": "false true 8",
	} {
		told := toldOf(text)
		prints(t, want, told.OwnModels, told.OwnBirths, told.Births[0].SpeedStd)
	}
}

func TestPDByRangeIsToldOnlyToAFilterThatReadsItAndHasNoConstant(t *testing.T) {
	for keys, want := range map[string]string{`kind = "tpmb"`: "[[0 0.9]]", `kind = "bg-tpmb"`: "[]", `kind = "tpmb", assumed_pd = 1`: "[]"} {
		prints(t, want, toldOf("detection.by_range = [[0, 0.9]]; tracking.assumed_by_range = true;" + entry(keys)).Feeds[0].PDByRange)
	}
}

func TestWhatEachKindCanDo(t *testing.T) {
	for keys, want := range map[string]string{ // built in, has components, fuses, shares windows, reads prune, starts programs, is offline
		`kind = "gm-tphd"`:               "true true true true true false false",
		`kind = "gm-tphd", dense = true`: "true true false false true false false",
		`kind = "oracle"`:                "true false true true false false false",
		`kind = "plugin"`:                "false true false true false false false",
		`kind = "recorded"`:              "false false true true false false true",
		external:                         "false false false false true true false",
		external + ", protocol = 2":      "false false true false true true false",
	} {
		cfg := must(decode(entry(keys)))
		f := &cfg.Filters[0]
		prints(t, want, f.Traits.BuiltIn, f.Traits.HasComponents(), f.Fuses(), f.SharesWindows(), f.Reads("prune"),
			cfg.StartsPrograms(), cfg.HasOffline())
	}
}

func TestOptionsLieOverTheirDefaults(t *testing.T) {
	f := must(decode(entry(`kind = "plugin", options = {depth = 3, turn_rate = "2 rad", rate = [{from = 2, rate = 4}]}`))).Filters[0]
	prints(t, "{9 3 2 [{2 4}]}", must(f.OwnOptions("")))
}

func TestRulesOfTuning(t *testing.T) {
	tune := func(keys string) string { return entry(`kind = "tpmb", tune = {` + keys + "}") }
	hold(t, []rule{
		{tune("@ = [1]"), "filter[1].tune.…is not a setting", "L|options.x", "name|tune"},
		{tune("absorb = [1]@"), "filter[1].tune.absorb: has no effect",
			`, learn_clutter = [true]|, clutter_estimator = ["rate"]`, " "},
		{tune("L = @"), "filter[1].tune.L: is", "", "1|[]|{}"},
		{tune("L = @"), "filter[1].tune.L: has no", "", "{low = 1}|{high = 1}"},
		{tune("L = @"), "filter[1].tune.L.min: unknown", "", "{min = 1}"},
		{tune("prune = {high = 1, @}"), "filter[1].tune.prune: runs from", "low = 0|low = 0.1, log = true",
			"low = 1|low = 0, log = true"},
		{tune("options = {a=[1], b=[1], c=[1], d=[1], e=[1], f=[1], g=[1], h=[1], i=[1], j=[1], k=[1], l=[1]@}"),
			"filter[1].tune: has more", " ", ", m=[1]"},
	})
	ranges := must(must(decode("tracking.tune = {absorb = [1], L = [2], assumed_motion.accel_variance = [3]}")).Ranges(0))
	prints(t, "2 L assumed_motion.accel_variance", len(ranges), ranges[0].Key, ranges[1].Key)
}

func TestATunedKeyIsWholeByItsType(t *testing.T) {
	for keys, want := range map[string]bool{
		`kind = "tpmb", tune.L = {low = 1.0, high = 9.0}`:                         true,
		`kind = "tpmb", tune.assumed_clutter_factor = {low = 1, high = 9}`:        false,
		`kind = "tpmb", tune.assumed_motion.accel_variance = {low = 1, high = 9}`: false,
		`kind = "plugin", tune.options.depth = {low = 1, high = 9}`:               true,
		`kind = "plugin", tune.options.gate = {low = 1, high = 9}`:                false,
		external + ", tune.options.n = {low = 1, high = 3}":                       true,
		external + ", tune.options.n = {low = 1, high = 2}":                       false,
		external + ", tune.options.n = {low = 1.0, high = 9}":                     false,
		external + ", tune.options.n = {low = 1, high = 9.0}":                     false,
		external + ", tune.options.n = {low = 1, high = 9}, options = {n = 2.5}":  false,
	} {
		if must(must(decode(entry(keys))).Ranges(0))[0].Whole != want {
			t.Errorf("%s: want %v", keys, want)
		}
	}
}

func TestAValueAlongARange(t *testing.T) {
	choices, plain := schema.Range{Choices: []any{"a", "b"}}, schema.Range{Low: 1, High: 3}
	prints(t, "a a b b", choices.At(-1), choices.At(0.49), choices.At(0.5), choices.At(1))
	prints(t, "1 1.667 3", plain.At(-1), plain.At(1.0/3), plain.At(2))
	prints(t, "20 3 1000.3333", (&schema.Range{Low: 2, High: 200, Log: true}).At(0.5),
		(&schema.Range{Low: 1, High: 3, Whole: true}).At(0.8),
		(&schema.Range{Low: 1000.3, High: 1000.4}).At(1.0/3))
}

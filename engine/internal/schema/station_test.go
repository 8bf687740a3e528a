package schema_test

import (
	"testing"

	"trajbench/model"
)

func TestEachSpellingOfASensorGivesOneForm(t *testing.T) {
	for want, spellings := range map[string][]string{
		"[x y] [[0 1] [0 1]] [1 0 0 0 0 1 0 0] [0.25 0 0 0.25] true false false false": {
			"sensor.noise_variance = 0.25; scenario.region = [[0, 1], [0, 1]]", measuring(`"x", "y"`),
		},
		"[range bearing] [[0 1] [0 1]] [] [4 0 0 0.25] false true true true": {
			radar + "sensor = {range_std = 2, bearing_std = 0.5, coverage = [[0, 1], [0, 1]]}",
			measuring(`"range", "bearing"`) + "sensor.std = [2, 0.5]",
		},
		"[] [[-2000 2000] [0 2000]] [0 1 0 0 1 0 0 0] [2 1 1 2] true false false false": {given},
		"[y x] [[0 1] [0 1]] [] [0.25 0 0 0.25] true false false false":                 {measuring(`"y", "x"`)},
		"[range bearing] [[0 1] [0 1]] [] [0.25 0 0 0.25] false true false true": {
			measuring(`"range", "bearing"`) + "sensor.heading = 1", measuring(`"range", "bearing"`) + "sensor.velocity = [0, 1]",
		},
		"[range bearing] [[0 1] [0 1]] [] [0.25 0 0 0.25] false false false true": {space + measuring(`"range", "bearing"`)},
		"[range] [[0 1]] [] [0.25] false false false true":                        {measuring(`"range"`)},
	} {
		for _, text := range spellings {
			s := truthOf("birth = [];" + text).Stations[0]
			var h []float64
			if s.H != nil {
				h = s.H.RawMatrix().Data
			}
			prints(t, want, s.Quantities, s.Region, h, s.R.RawMatrix().Data, s.MeasuresPosition(), s.IsRadar(), s.IsPolar(),
				s.HasPlace())
		}
	}
	prints(t, "[x y z] []", truthOf(space).Stations[0].Quantities, truthOf(four).Stations[0].Quantities)
}

func TestASensorsOwnKeysOverrideTheSharedTables(t *testing.T) {
	stations := truthOf(`detection = {pd = 0.9, by_range = [[0, 0.8]]}; clutter = {rate = 5, count = "binomial", size = 50};` +
		`sensor = [{}, {name = "own", noise_variance = 7, detection = {pd = 0.5}, ` +
		`clutter = {rate = [{from = 1, rate = 9}, {from = 2, rate = 1}], region = [[0, 1], [2, 3]]}}]`).Stations
	for i, want := range []string{
		"0 sensor[1] sensor1 2 {[{1 0.9}] [[0 0.8]]} 5 binomial [[-2000 2000] [0 2000]]",
		"1 sensor[2] own 7 {[{1 0.5}] []} 9 binomial [[0 1] [2 3]]",
	} {
		s := &stations[i]
		prints(t, want, s.Index, s.Key, s.Keys.Label(), s.R.At(0, 0), s.Detection, s.HighestRate(), s.ClutterKeys.Count,
			s.ClutterKeys.Region)
	}
}

func TestASensorLooksByItsSchedule(t *testing.T) {
	keys, always := must(decode("sensor = {first = 4, every = 3}")).Sensors[0], must(decode("")).Sensors[0]
	for step := 1; step <= 8; step++ {
		if keys.LooksAt(step) != (step == 4 || step == 7) || !always.LooksAt(step) {
			t.Errorf("wrong at step %d", step)
		}
	}
	prints(t, "false", always.Moves())
	always.PoseIsRecorded = true
	prints(t, "true", always.Moves())
}

func TestClutterFillsSpaceOnlyWhereThatDiffers(t *testing.T) {
	for quantity, want := range map[model.Quantity]bool{model.Range: true, model.Elevation: true, model.Bearing: false} {
		text := "birth = [];" + measuring(`"`+quantity.String()+`"`)
		if truthOf(text + `clutter.uniform_in = "space"`).Stations[0].ClutterFillsSpace() != want || truthOf(text).Stations[0].ClutterFillsSpace() {
			t.Errorf("wrong for %s", quantity)
		}
	}
}

func TestRulesOfWhatASensorMeasures(t *testing.T) {
	listed := measuring(`"range", "bearing"`)
	const short = `motion = {model = "linear", F = [[1]], Q = [[1]]};`
	hold(t, []rule{
		{`sensor.model = "@"`, "sensor.model: is", "position", "sonar"},
		{"sensor.@", "sensor.model: …ignores range_std", "", "range_std = 1|bearing_std = 1|coverage = []"},
		{"sensor.std = @", "sensor.std: needs measures", "", "[1, 1]"},
		{"sensor.@ = [[1]]", "sensor.model: …ignores H and R", "", "H|R"},
		{"sensor.noise_variance = @", "sensor.noise_variance", "1e-50", "0"},
		{short + "@", "scenario.region: …only 1 components", line, "seed = 1"},
		{given + "sensor.H = @", "sensor.H: …2×4", "", "[[1, 0, 0, 0]]|[[1], [1]]"},
		{given + "sensor.R = @", "sensor.R: is singular", "", "[[1, 1], [1, 1]]"},

		{radar + "sensor.coverage = @", "sensor.coverage: must be", "", "[[0, 1]]"},
		{radar + "sensor.H = @", "sensor.model: …ignores H and R", "", "[[1]]"},
		{radar + "sensor.noise_variance = @", "sensor.noise_variance: has no effect", "2", "3"},
		{radar + "sensor.std = @", "sensor.std: needs measures", "", "[1, 1]"},
		{radar + "sensor.range_std = @", "sensor.range_std", "1e-25", "0"},
		{radar + "sensor.bearing_std = @", "sensor.bearing_std", "1e-25|0.99", "0|1"},
		{radar + "sensor.bearing_std = @", "sensor.bearing_std: is 2 radians, which is 115 degrees", "", "2"},
		{radar + "sensor.coverage = [@, [0, 1]]", "sensor.coverage: has the ranges", "[0, 1]", "[-0.1, 1]|[1, 1]"},
		{radar + "sensor.coverage = [[0, 1], @]", "sensor.coverage: has the bearings", "[-3.142, 3.142]|[6, 9]",
			"[1, 1]|[-3.2, 3.2]"},

		{listed + "sensor.@", "sensor.measures: takes the place", "",
			`model = "linear"|H = []|R = []|noise_variance = 1|range_std = 1|bearing_std = 1`},
		{listed + "sensor.measures = @", "sensor.measures: ", "", `[]|["rang", "bearing"]|["range", "range"]`},
		{listed + "sensor.coverage = @", "sensor.coverage: has 1 intervals", "", "[[0, 1]]"},
		{listed + "sensor.std = @", "sensor.std: has 1 values", "", "[1]"},
		{listed + "sensor.std = @", "sensor.std[2]: is", "[9, 1e-25]", "[1, 0]|[1, 1]"},
		{space + measuring(`"elevation"`) + "sensor.coverage = [@]", "sensor.coverage: has the elevations",
			"[-1.571, 1.571]", "[-1.6, 0]|[0, 1.6]|[1, 0]"},
		{measuring(`"x", "y"`) + "sensor.coverage = [[0, 1], @]", "sensor.coverage: has the interval", "[-9, 9]", "[1, 0]"},
		{"scenario.dimensions = 2;" + measuring(`"x", "@"`),
			"sensor.measures: has z, which needs 3 dimensions, but there are 2…= 3 ", "y", "z"},
		{four + "@", "sensor.measures: needs a state that begins", "", listed},
		{short + "@", "sensor.measures: needs a state that begins", "", listed},
		{line + short + measuring(`"x", "@"`), "sensor.measures: has range_rate, which needs a state", "range", "range_rate"},
		{line + measuring(`"x", "@"`), "", "range_rate", ""},
	})
}

func TestRulesOfWhereAndWhenASensorLooks(t *testing.T) {
	const placed = "detection.by_range = [[0, 0.9]];" + `scenario.region = [[0, 9], [0, 9]];`
	path := "sensor.waypoints = " + list(2, "{time = #, position = [0, #]}") + ";"
	hold(t, []rule{
		{"sensor = @", "sensor: has", "", "[]|" + list(257, "{}")},
		{"scenario.steps = 100000; clutter.rate = 0; sensor = @", "sensor: gives more",
			list(100, "{}") + "|" + list(256, "{every = 3}"), list(101, "{}")},
		{"scenario.steps = 100000; sensor = [{clutter.rate = 300}, {every = 2, clutter.rate = @}]",
			"sensor[2].clutter.rate: …limit", "400", "401"},
		{"sensor = [{}, {@ = 1}]", "sensor[2].evry: unknown key", "every", "evry"},
		{`sensor = [{name = "a"}, {name = "@"}]`, "sensor[2].name", "b", "a| "},
		{"@", "sensor.position: has no effect", "", "sensor.position = [0, 0]|sensor.velocity = [0, 0]|" + path},
		{"sensor.position = [0, 0]; @", "",
			"sensor.scan_period = 1|sensor.std_by_range = [[0, 1]]|" + placed + "|" + measuring(`"x", "y"`), ""},
		{placed + "sensor.position = @", "sensor.position: has", "", "[0]"},
		{placed + "sensor.velocity = @", "sensor.velocity: has", "[1, 1]", "[0]"},
		{placed + path + "@", "sensor.waypoints: take the place", `sensor.heading = "course"`,
			"sensor.position = [0, 0]|sensor.velocity = [0, 0]"},
		{placed + "sensor.waypoints = @", "sensor.waypoints: has 1", "", "[{time = 1, position = [0, 0]}]"},
		{placed + "sensor.waypoints = @", "sensor.waypoints[1].position", "", list(2, "{time = #, position = [0]}")},
		{placed + "sensor.waypoints = @", "sensor.waypoints[2].time", "", list(2, "{time = 1, position = [0, 0]}")},
		{placed + four + "sensor.@ = [1, 0, 0, 0]", "sensor.position: is for at most three", "", "position|velocity"},
		{placed + space + "sensor.@ = [1, 0, 0]", "", "position", ""},
		{"sensor.heading = @", "sensor.heading: is", `-6.284|"90 deg"`, `6.3|-6.3|"course"|"north"`},
		{"sensor.every = @", "sensor.every", "1", "0"},
		{"sensor.first = @", "sensor.first", "1", "0"},
		{"sensor.@", "sensor.scan_period: is", "", "scan_start = 0|clockwise = true|scan_period = 0"},
		{"sensor = {scan_period = 1, scan_start = @}", "sensor.scan_start", `6|"350 deg"`, "7"},
		{placed + "sensor.scan_period = 1;" + measuring("@"), "sensor.scan_period: needs", `"bearing"`, `"range"|"x"`},
		{"sensor.bias = @", "sensor.bias: has", "[1, 1]", "[1]"},
		{"sensor.outliers = {share = @, factor = 1}", "sensor.outliers.share", "0|1", "-0.1|1.1"},
		{"sensor.outliers = {share = 0, factor = @}", "sensor.outliers.factor", "0|1e6", "-1|2e6"},
		{"sensor.std_by_range = @", "sensor.std_by_range: ", "[[0, 1e-6], [1, 1e6]]",
			"[]|[[-0.5, 1]]|[[1, 1], [1, 1]]|[[0, 0]]|[[0, 2e6]]"},
	})
}

func TestRulesOfDetectionAndClutter(t *testing.T) {
	hold(t, []rule{
		{"detection.pd = @", "detection.pd: is", "0|1", "-0.1|1.1"},
		{"sensor.detection.pd = @", "sensor.detection.pd: is", "1", `2|"x"`},
		{"detection.by_range = @", "detection.by_range: ", "[[0, 1], [5, 0]]", "[]|[[0, 1.1]]|[[0, -0.1]]"},
		{"clutter.rate = @", "clutter.rate: is", "0|100000", "-1|100001"},
		{"sensor.clutter.@ = 1", "sensor.clutter.rat: unknown", "rate", "rat"},
		{`clutter.count = "@"`, "clutter.count", "", "normal"},
		{`clutter = {count = "negative-binomial", @}`, "clutter.size", "size = 0.01|rate = 5e4, size = 0.5",
			"size = 0.009|rate = 5e4, size = 0.4"},
		{`clutter = {count = "binomial", size = @}`, "clutter.size", "21|1e9", "20|21.5|2e9"},
		{"clutter.region = @", "clutter.region: has", "[[-9, 9], [-9, 9]]", "[[0, 1]]|[[0, 1], [1, 0]]"},
		{given + "clutter.region = @", "clutter.region: has the interval", "[[-9, 9], [-9, 9]]", "[[0, 1], [1, 0]]"},
		{radar + "clutter.region = @", "clutter.region: has the bearings", "", "[[0, 1], [0, 9]]"},
		{radar + "clutter.region = @", "clutter.region: …interval of sensor.coverage", "", "[[0, 1]]"},
		{`clutter.uniform_in = "@"`, "clutter.uniform_in", "space|measurements", "time"},
		{"clutter.hotspots = " + list(2, "{weight = @, mean = [0, 0], std = [1, 1]}"), "clutter.hotspots[2].weight",
			"0|0.49", "0.5"},
		{"clutter.hotspots = [{weight = @, mean = [0, 0], std = [1, 1]}]", "clutter.hotspots[1].weight", "", "-0.1"},
		{"clutter.hotspots = [{weight = 0.1, mean = @, std = [1, 1]}]",
			"clutter.hotspots[1].mean: …axis of scenario.region", "", "[0]"},
		{"clutter.hotspots = [{weight = 0.1, mean = [0, 0], std = @}]", "clutter.hotspots[1].std", "", "[1]|[1, 0]"},
	})
}

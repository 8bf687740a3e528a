package schema_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
)

func TestRulesOfTheOutline(t *testing.T) {
	hold(t, []rule{
		{`name = "@"`, "name: is", "x|" + strings.Repeat("x", 200), ` |a\tb|` + strings.Repeat("x", 201)},
		{"runs = @", "runs: is", "1|10000000", "0|10000001"},
		{"precision = @", "precision: is", "0|0.99", "-0.1|1"},
		{"filter = @", "filter: has", list(100, `{name = "#", kind = "gnn"}`),
			"[]|" + list(101, `{name = "#", kind = "gnn"}`)},
		{`filter = [{name = "A", kind = "gnn"}, {name = "@", kind = "gnn"}]`, "filter[2].name: ", "B", "A| "},
		{entry(`kind = "gnn", max_runs = @`), "filter[1].max_runs", "0|1", "-1"},
		{`metric.measures = ["@"]`, "metric.measures", "gospa", "nonsense"},
		{`metric.rank_by = "@"`, "metric.rank_by", "gospa", "nonsense"},
		{`report.focus = ["@"]`, "report.focus", "A", "B"},
		{`report.formats = ["@"]`, "report.formats", "svg", "gif"},
		{`report.length_unit = "@"`, "report.length_unit", "km", " "},
		{`report.time_unit = "@"`, "report.time_unit", "h", " "},
		{"report.snapshots = @", "report.snapshots", list(6, "#"), "[0]|" + list(7, "#")},
		{"report.zoom = @", "report.zoom", "[1, 2]", "[1]|[0, 2]|[2, 2]|[1, 2, 3]"},
		{`report.published = {source = "s", quantity = "tm", keys = ["@"], rows = []}`, "report.published.keys", "seed",
			"runs"},
		{`report.published = {source = "s", quantity = "tm", keys = ["seed"], rows = [@]}`, "report.published.rows[1]",
			`["A", 1, 2.5]`, `["A", 1]|[1, 1, 1]|["A", 1, "x"]|["A", 1, inf]`},
	})
}

func TestRulesOfTheScenario(t *testing.T) {
	const drawn, file = `scenario.truth = "population";`, `scenario.truth_file = "f";`
	hold(t, []rule{
		{"seed = @", "seed: is", "0", "-1"},
		{"scenario.steps = @", "scenario.steps: is", "1|100000", "0|100001"},
		{"scenario.dt = @", "scenario.dt: is", "1e-9|1e9", "0|9e-10|2e9"},
		{"scenario = {steps = 2, times = @}", "scenario.times: has", `[0, 1e6]|[0, 1, 9e9]|"exponential"`,
			"[0]|[1, 1]|[0, 2e6]"},
		{"scenario.times = @", "scenario.times: is", "", `[]|"even"`},
		{"scenario.times = @", "scenario.times[1]: is", "", `["a"]`},
		{`scenario.truth = "@"`, "scenario.truth: is", "fixed|random|population", "other"},
		{"scenario.survival = @", "scenario.survival: needs", "", "0.9"},
		{drawn + "scenario.survival = @", "scenario.survival: is", "0|1", "-0.1|1.1"},
		{drawn + "@", "scenario.truth: is a population", "", file},
		{"report.pd = true; @", "report.pd: needs", "seed = 1", drawn + "|" + file},
		{file + "target = @", "scenario.truth_file", "[]", "[{state = [0, 0, 0, 0]}]"},
		{"scenario.region = @", "scenario.region: has", list(6, "[0, 1]") + "|[[-2, -1]]",
			"[]|[[1, 1]]|" + list(7, "[0, 1]")},
		{"scenario.dimensions = @", "scenario.dimensions: is", "2", "1|4"},
		{"scenario.dimensions = 3; @", "scenario.region: has 2 axes", space, "seed = 1"},
		{"metric.components = @", "metric.components: holds", "[4, 1]", "[0]|[5]|[2, 2]"},
		{four + "metric.components = @", "metric.components: lists", list(6, "#"), list(7, "#")},
		{"metric.c = @", "metric.c: ", "1", "0"},
		{`metric.trajectories = "@"`, "metric.trajectories", "all", "some"},
		{"metric.ospa2_window = @", "metric.ospa2_window", "0", "-1"},
		{linear + `sensor = {model = "linear", R = [[1]], H = [@]}; birth = []; ` + entry(`kind = "external", command = ["x"]`),
			"metric.components: is needed", "[0, 1]", "[1, 1]|[2, 0]|[0, 0]"},
	})
}

func TestRulesOfTheMotion(t *testing.T) {
	hold(t, []rule{
		{`motion.model = "@"`, "motion.model: is", "cv|cv-continuous|ca|ct", "cw"},
		{"motion.accel_variance = @", "motion.accel_variance", "0", "-0.1"},
		{"motion.turn_variance = @", "motion.turn_variance: is given", "0", "0.1"},
		{turn + "scenario.dt = 2; motion.turn_variance = @", "motion.turn_variance", "0|0.06", "-0.01|0.0625"},
		{turn + "@", "motion.model: …turns in a plane", space, line + "|" + four},
		{"motion.@ = [[1]]", "motion.model: …ignores F and Q", "", "F|Q"},
		{linear + "scenario.times = @", "motion.model: …uneven", "", `"exponential"`},
		{linear + "motion.F = @", "motion.F: has", "", "[]|[[1, 1], [1]]|" + list(25, list(25, "0"))},
		{linear + "motion = {F = @, Q = @}", "", "[[1]]|" + list(24, list(24, "0")), ""},
		{linear + "motion.F = [[@, 0], [0, 1]]", "motion.F: makes a state grow", "3", "3.2"}, // 10^0.5 is 3.16.
		{linear + "motion.Q = @", "motion.Q: ", "[[1, 1], [1, 1]]", "[[1]]|[[1, 2], [2, 1]]|[[1, 0], [0.5, 1]]"},
	})
}

func TestEachMotionHasItsMatricesAndItsState(t *testing.T) {
	for name, want := range map[string]struct {
		size     int
		variance float64 // of a position, over 2 s at a noise of 3
		layout   string
	}{
		"cv":            {4, 3 * 16.0 / 4, "positions, then velocities, for 2 axes"},
		"cv-continuous": {4, 3 * 8.0 / 3, "positions, then velocities, for 2 axes"},
		"ca":            {6, 3 * 16.0 / 4, "then accelerations"},
		"ct":            {5, 3 * 16.0 / 4, "x, y, vx, vy and the turn rate"},
	} {
		text := `motion = {accel_variance = 3, model = "` + name + `"};`
		truth := truthOf(text)
		m := truth.MotionKeys.Over(2, 2)
		if n, _ := m.Q.Dims(); n != want.size || truth.StateSize != n {
			t.Errorf("%s has states of %d and %d values", name, n, truth.StateSize)
		}
		near(t, m.Q.At(0, 0), want.variance)
		hold(t, []rule{{text + "target = [{state = @}]", "target[1].state: has 1 values…" + want.layout, "", "[0]"}})
	}
	near(t, (&schema.Motion{Model: "ct", TurnVariance: 0.1}).Over(3, 2).Q.At(6, 6), 0.4)
	m := truthOf(linear+"motion.Q = [[4, 1], [1.000000000002, 4]]").MotionKeys.Over(1, 1)
	if !mat.Equal(m.Q, m.Q.T()) || m.F.At(0, 1) != 1 || m.F.At(1, 0) != 0 {
		t.Errorf("got F = %v and Q = %v", m.F, m.Q)
	}
	near(t, m.Q.At(0, 1), 1.000000000001)
}

func TestTheNumberOfAxes(t *testing.T) {
	const none = "birth = [];"
	for text, want := range map[string]int{
		line:                         1,
		space + radar:                2,
		space + measuring(`"range"`): 3,
		measuring(`"range"`):         2,
		measuring(`"elevation"`):     3,
		measuring(`"range"`) + "scenario.dimensions = 3":     3,
		measuring(`"range"`) + "sensor.position = [0]":       1,
		measuring(`"range"`) + "sensor.position = [0, 0, 0]": 3,
		measuring(`"range"`) + "sensor.waypoints = " + list(2,
			"{time = #, position = [0, 0, 0]}"): 3,
		space + "sensor = " + list(2,
			`{model = "range-bearing", range_std = 1, bearing_std = 0.1, coverage = [[0, 1], [0, 1]]}`): 3,
	} {
		if got := truthOf(none + text).Axes; got != want {
			t.Errorf("%s has %d axes, want %d", text, got, want)
		}
	}
}

func TestTheMetricComparesThePositionsUnlessItIsTold(t *testing.T) {
	prints(t, "[0 1]", truthOf("").Compared)
	prints(t, "[3 0]", truthOf("metric.components = [4, 1]").Compared)
	prints(t, "[0 1] [1 0]", truthOf(given).Compared, truthOf(given).Coordinates)
	prints(t, "[1]", truthOf(linear+`sensor = {model = "linear", H = [[0, 1]], R = [[1]]}`).Compared)
}

func TestAnUnevenClock(t *testing.T) {
	even, sc := must(decode("scenario.dt = 2")).Scenario, must(decode("scenario = {dt = 2, steps = 3, times = [5, 6, 10]}")).Scenario
	prints(t, "false 6 2 1", even.IsUneven(), even.Time(3), even.Interval(3), even.Length(3))
	prints(t, "true 5 10 14", sc.IsUneven(), sc.Time(1), sc.Time(3), sc.Time(5))
	prints(t, "2 1 4 2 0.5", sc.Interval(1), sc.Interval(2), sc.Interval(3), sc.Interval(4), sc.Length(2))
	sc.SetTimes([]float64{1, 8})
	prints(t, "2 8 [1 8]", sc.Steps, sc.Time(2), sc.Times.List)
}

func TestExponentialTimesHaveTheMeanDTAndFollowTheSeed(t *testing.T) {
	const text = `scenario = {dt = 2, steps = 10000, times = "exponential"};`
	a, again, other := must(decode(text)).Scenario, must(decode(text)).Scenario, must(decode(text+"seed = 2")).Scenario
	if last := a.Time(10000); a.Time(1) != 2 || last < 19400 || last > 20600 || last != again.Time(10000) || last == other.Time(10000) {
		t.Errorf("the times run from %v to %v, whose standard deviation is 200", a.Time(1), last)
	}
}

func TestRecordedScansAreNotHeldToTheLimitsOfASimulation(t *testing.T) {
	cfg := must(decode("scenario.steps = 20000000"))
	cfg.Scenario.Recorded = true
	if _, err := cfg.CheckTruth(); err != nil {
		t.Error(err)
	}
}

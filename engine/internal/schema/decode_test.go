package schema_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"trajbench/engine/internal/tree"
)

func TestAnAngleMayBeWrittenInAnyUnit(t *testing.T) {
	perUnit := map[string]float64{"deg": math.Pi / 180, "degrees": math.Pi / 180, "°": math.Pi / 180,
		"deg/s": math.Pi / 180, "rad": 1, "mrad": 0.001}
	rapid.Check(t, func(r *rapid.T) {
		v, gap := rapid.Float64Range(-400, 400).Draw(r, "value"), rapid.SampledFrom([]string{"", " "}).Draw(r, "gap")
		unit := rapid.SampledFrom([]string{"deg", "degrees", "°", "deg/s", "rad", "mrad"}).Draw(r, "unit")
		keys := must(decode(fmt.Sprintf(`sensor = {heading = "%v%s%s", bias = ["%[1]v %[3]s"]}`, v, gap, unit))).Sensors[0]
		if want := v * perUnit[unit]; keys.Heading.Angle != want || keys.Bias[0] != want {
			r.Fatalf("got %v and %v, want %v", keys.Heading.Angle, keys.Bias[0], want)
		}
	})
}

func TestOnlyAnAngleMayBeWrittenAsOne(t *testing.T) {
	const angle, first, second = `"1 deg"`, `["1 deg", 1]`, `[1, "1 deg"]`
	const ca = `motion.model = "ca";`
	hold(t, []rule{
		{"motion.accel_variance = @", "motion.accel_variance: …a finite number (at most", "", angle},
		{radar + "sensor.bearing_std = @", "sensor.bearing_std: …a number of radians", angle, `"1 dog"|"x deg"`},
		{"target = [{state = [@]}]", "target[1].state[1]: …or for an angle", "", `"north"`},

		{"@ target = [{state = [1, 2, 3, 4, '90 deg', 6]}]", "target[1].state[5]: is an angle", "", space + "|" + ca},
		{space + "target = [{state = [1, 2, 3, 4, 5, @]}]", "target[1].state[6]: is an angle", "6", angle},
		{turn + "target = [{state = [0, 0, 0, @]}]", "target[1].state[4]: is an angle", `0, "1 deg"`, `"1 deg", 0`},
		{turn + space + "target = [{state = [0, 0, 0, 0, 0, 0, 0], state_std = [0, 0, 0, 0, @]}]",
			"target[1].state_std[5]: is an angle", `0, 0, "1 deg"`, `"1 deg", 0, 0`},
		{line + "birth = [{weight = 1, mean = @, std = [1, 1]}]", "birth[1].mean[2]: is an angle", "", second},
		{line + "birth = [{weight = 1, mean = [1, 1], std = @}]", "birth[1].std[1]: is an angle", "", first},
		{line + "tracking.assumed_births = [{weight = 1, mean = [1, 1], std = @}]",
			"tracking.assumed_births[1].std[1]: is an angle", "", first},
		{turn + `tracking.assumed_motion.model = "cv"; birth = [{weight = 1, mean = [0, 0, 0, 0, @], std = [1, 1, 1, 1, @]}]`, "", angle, ""},
		{linear + "target = [{state = @}]; birth = [{weight = 1, mean = @, std = @}]", "", first + "|" + second, ""},

		{measuring(`"range", "bearing"`) + "sensor.std = @",
			"sensor.std[1]: is an angle, but belongs to range…order of measures", second, first},
		{measuring(`"range", "bearing"`) + "sensor.std = @", "sensor.std: has 3", "", `[1, 0.1, "1 deg"]`},
		{measuring(`"bearing", "range"`) + "sensor.coverage = [[0, '9 deg'], [0, @]]", "sensor.coverage[2]: is an angle",
			"1", angle},
		{radar + "sensor.coverage = [[0, @], [0, '9 deg']]", "sensor.coverage[1]: is an angle", "1", angle},
		{radar + "sensor.bias = @", "sensor.bias[1]: is an angle", second, first},
		{"sensor.bias = " + second + "; @", "sensor.bias[2]: is an angle, but belongs to y", given, "seed = 1"},
		{four + "sensor.bias = [@, 0, 0, 0]", "sensor.bias[1]: is an angle, but belongs to a position", "", angle},
		{linear + "sensor.bias = [@]; clutter.region = [[0, @]]", "", angle, ""},
		{linear + measuring(`"x"`) + "sensor.bias = [@]", "sensor.bias[1]: is an angle", "", angle},
		{radar + "clutter.region = [[0, @], [0, '9 deg']]", "clutter.region[1]: is an angle", "1", angle},
		{radar + "clutter.region = [[0, '9 deg'], [0, 1]]; sensor.clutter = @", "clutter.region[1]: is an angle",
			"{region = [[0, 1], [0, 1]]}", "{rate = 1}"},
		{radar + "clutter.hotspots = [{weight = 0.1, mean = @, std = [1, 1]}]",
			"clutter.hotspots[1].mean[1]: is an angle", second, first},
		{radar + "tracking.assumed_hotspots = [{weight = 0.1, mean = [1, 1], std = @}]",
			"tracking.assumed_hotspots[1].std[1]: is an angle", second, first},
	})
}

func TestEachScheduleHasItsOwnWord(t *testing.T) {
	hold(t, []rule{
		{"detection.pd = [{from = 1, @ = 1}]", "detection.pd: …pd = 0.9", "pd", "rate|pd = 1, rate"},
		{"target = [{state = [0, 0, 0, 0], pd = [{from = 1, @ = 1}]}]", "target[1].pd: …pd = 0.9", "pd", "rate"},
		{"clutter.rate = [{from = 1, @ = 1}]", "clutter.rate: …rate = 0.9", "rate", "pd"},
		{"tracking.assumed_clutter_rate = [{from = 1, @ = 1}]", "tracking.assumed_clutter_rate: …rate = 0.9", "rate", "pd"},
		{"birth = [{broad = true, speed_std = 1, weight = [{from = 1, @ = 1}]}]", "birth[1].weight: …weight = 0.9",
			"weight", "pd"},
		{"detection.pd = @", "detection.pd: …a number, or a list", "", "[]|[1]|[{step = 1, pd = 1}]"},
		{"detection.pd = [{from = @, pd = 1}]", "detection.pd[1].from", "2", "0|1.5"},
		{"detection.pd = [{from = 2, pd = 1}, {from = @, pd = 1}]", "detection.pd[2].from", "3", "2"},
		{"detection.pd = [{from = 1, pd = @}]", "detection.pd[1].pd", "", "true"},
	})
	prints(t, "[{2 0.9} {5 0.1}]",
		must(decode("detection.pd = [{from = 2, pd = 0.9}, {from = 5, pd = 0.1}]")).Detection.PD)
}

func TestANumberStandsForTextOnlyInTheFormatOfAFile(t *testing.T) {
	sc := must(decode("scenario.truth_format = {columns.x = 3, start_time = 1.5}; scenario.scans_format.select.run = 7")).Scenario
	prints(t, "map[x:3] 1.5 map[run:7]", sc.TruthFormat.Columns, sc.TruthFormat.StartTime, sc.ScansFormat.Select)
	hold(t, []rule{{"description = @", "description: …text in quotes", "", "3"}})
}

func TestAnUnknownKeyIsLookedForElsewhere(t *testing.T) {
	hold(t, []rule{
		{"motion.@ = 1", "motion.…belongs at the top", "", "runs|extends"},
		{"@ = 1", `…did you mean "extends"`, "", "extend"},
		{"@ = 1", `…did you mean "sensor.bearing_std"`, "", "bearing_std|motion.bearing_std"},
		{"motion.@ = 1", `…did you mean "motion.model"`, "", "mode"},
		{"motion.@ = 1", "…use one of F, Q, accel_variance, model, turn_variance", "", "zzzzz"},
		{"tracking.assumed_motion.@ = 1", "…use one of", "", "runs"},
	})
}

func TestAFilterInheritsTheTrackingTable(t *testing.T) {
	cfg := must(decode(`metric.trajectories = "all"; tracking = {L = 3, prune = 0.5};` + entry(`kind = "tpmb", L = 7`)))
	f := &cfg.Filters[0]
	prints(t, "7 0.5 true true 30 <nil>", f.L, f.Prune, f.AllTrajectories, f.ExactZeros, f.Timeout, f.AssumedSensor)
	f = &must(decode("tracking.assumed_sensor.limited = true;" + entry(`kind = "tpmb", assumed_sensor = [{}]`))).Filters[0]
	prints(t, "false [map[limited:true] [map[]]]", f.AllTrajectories, f.AssumedSensor)
}

// A cell's key is a hash of this form.
func TestCheckingLeavesTheConfigAsItWasWritten(t *testing.T) {
	cfg := must(decode(radar + "sensor.clutter.size = 1; tracking = {assumed_clutter_factor = 2, assumed_motion.modes = [{model = 'ct'}]}"))
	before := fmt.Sprint(tree.Encode(cfg))
	must(must(cfg.CheckTruth()).CheckFilters())
	prints(t, before, tree.Encode(cfg))
}

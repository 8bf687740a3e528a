package schema_test

import (
	"math"
	"testing"
)

func TestRulesOfTargets(t *testing.T) {
	target := func(keys string) string { return "target = [{state = [0, 0, 0, 0], " + keys + "}]" }
	path := "waypoints = " + list(2, "{time = #, position = [0, 0]}")
	const drawn = `scenario.truth = "population";`
	hold(t, []rule{
		{"target = [{@}]", "target[1]: has no state", path, "birth = 1"},
		{"target = [{" + path + ", @}]", "target[1].waypoints: take", "", "state = []|at = 1|state_std = []|legs = []"},
		{"target = [{waypoints = @}]", "target[1].waypoints: has 0", "", "[]"},
		{linear + "target = [{@}]", "target[1].waypoints: need", "", path},
		{linear + "target = [{state = [0, 0], @}]", "target[1].legs: need", "birth = 1", "legs = []"},
		{linear + "target = [{state = @}]", "target[1].state: …each row of motion.F", "", "[0]"},
		{target("birth = @"), "target[1].birth", "1|200", "0"},
		{target("birth = 5, death = @"), "target[1].death", "5", "4"},
		{target("pd = @"), "target[1].pd", "1", "1.1"},
		{target("at = @"), "target[1].at: is", "1|100000", "0|100001"},
		{linear + "motion.F = [[1, 0], [0, 0]]; target = [{state = [0, 0], birth = 2, at = @}]",
			"target[1].at: …no inverse", "1|2", "3"},
		{linear + "motion.F = [[1, 0], [0, 0.2]]; target = [{state = [0, 0], birth = 9, at = @}]",
			"target[1].at: …overflows", "80", "81"}, // 5^71.5 is 1e50.
		{target("state_std = @"), "target[1].state_std", "[0, 0, 0, 9]", "[]|[1, 1, 1, -0.1]"},
		{turn + "scenario.dt = 2; target = [{at = 3, state = [0, 0, 0, 0, @]}]", "target[1].state: has the turn rate",
			"0.99", "1|-1"},
		{turn + "target = [{state = [0, 0, 0, 0, 0], state_std = [0, 0, 0, 0, @]}]", "target[1].state_std: has the turn",
			"1", "2"},
		{target("legs = [{from = @}]"), "target[1].legs[1].from", "1", "0"},
		{target("legs = [{from = 2}, {from = @}]"), "target[1].legs[2].from", "3", "2"},
		{"scenario.dt = 2;" + target("legs = [{from = 1, turn_rate = @}]"), "target[1].legs[1].turn_rate",
			`0.49|"3 deg/s"`, "0.5|-0.5"},
		{line + "target = [{state = [0, 0], legs = [{from = 1, turn_rate = @}]}]",
			"target[1].legs[1].turn_rate: needs two", "0", "0.1"},
		{"scenario.steps = 100000; target = @", "target: has 501", list(500, "{state = [0, 0, 0, 0]}"), list(501, "{}")},
		{drawn + "birth = @", "birth: is missing, but scenario.truth", "", "[]"},
		{drawn + "scenario = {survival = 0, steps = 5000}; birth = [{broad = true, speed_std = 1, weight = @}]",
			"birth: would give", "5000", "5001"},
	})
}

func TestLivesAreCutToTheScenario(t *testing.T) {
	text := "scenario = {steps = 10, dt = 2}; target = [{state = [1], death = 50, at = 3, state_std = [2], legs = [{from = 4, acceleration = 1}]}, " +
		"{birth = 11}, {birth = 10}, {waypoints = [{time = 4, position = []}, {time = 12, position = []}]}, " +
		"{waypoints = [{time = 4.1, position = []}, {time = 11.9, position = []}]}];"
	lives := must(decode(text)).Lives()
	var spans [][2]int
	for _, life := range lives {
		spans = append(spans, [2]int{life.Birth, life.Death})
	}
	prints(t, "[[1 10] [10 10] [2 6] [3 5]]", spans)
	prints(t, "[1] 3 0 [2] 2 [{4 0 1}]", lives[0].State, lives[0].At, lives[1].At, lives[0].Spread, lives[0].Flight.DT,
		lives[0].Flight.Legs)
	prints(t, "[]", must(decode(text+`scenario.truth = "population"`)).Lives())
}

func TestWhichTargetsManoeuvreAndWhen(t *testing.T) {
	for targets, want := range map[string]string{
		"[]": "[]", "[{}]": "[0]", "[{}, {legs = [{from = 1}]}]": "[1]", list(7, "{legs = [{from = 1}]}"): "[0 1 2 3 4 5]",
	} {
		prints(t, want, must(decode("target = "+targets)).Manoeuvring())
	}
	target := must(decode("target = [{legs = [{from = 2, turn_rate = 0.1}, {from = 3}, {from = 4, acceleration = 1}]}]")).Targets[0]
	prints(t, "false true false true", target.Manoeuvres(2), target.Manoeuvres(3), target.Manoeuvres(4),
		target.Manoeuvres(5))
}

func TestTheExpectedPopulation(t *testing.T) {
	// 8 are born. A double step leaves 2 and adds 1 + 0.5. The next leaves 1.75 and adds 1.
	cfg := must(decode("scenario = {steps = 3, times = [0, 2, 3], survival = 0.5}; birth = [{weight = [{from = 1, weight = 8}, {from = 2, weight = 1}]}]"))
	prints(t, "{8 8 14.25}", cfg.ExpectedPopulation())
	size := must(decode("scenario.steps = 2; birth = [{weight = 1}]")).ExpectedPopulation()
	near(t, size.Alive, 1.99)
	near(t, size.Held, 0.99+1.99)
}

func TestRulesOfBirths(t *testing.T) {
	birth := func(keys string) string { return "birth = [{weight = 0.1, " + keys + "}];" }
	const mean = "mean = [0, 0, 0, 0], "
	hold(t, []rule{
		{"birth = [{broad = true, speed_std = 1, weight = @}]", "birth[1].weight", "0|1e4", "-1|10001"},
		{birth("broad = true@"), "birth[1]: is broad, so it needs", ", speed_std = 0", " |, speed_std = -0.1"},
		{birth("broad = true, speed_std = 1, @ = []"), "birth[1]: is broad, so it takes", "", "mean|std|covariance"},
		{"scenario.dt = 2;" + birth("broad = true, speed_std = 1, turn_std = @"), "birth[1].turn_std", `0|0.49|"9 deg"`,
			"-0.1|0.5"},
		{birth("speed_std = @"), "birth[1].speed_std", "", "1"},
		{birth("mean = @"), "birth[1].mean: has", "", "[0]"},
		{birth(mean + "std = @"), "birth[1].std", "[0, 0, 0, 9]", "[1]|[1, 1, 1, -1]"},
		{birth(mean + "covariance = @"), "birth[1].covariance", list(4, "[1, 1, 1, 1]"), "[[1]]"},
		{birth(mean + "covariance = [], @"), "birth[1]: has both", "", "std = []"},
		{birth(mean + "std = [1, 1, 1, 1], @"), "", "turn_std = 0.1", ""},
		{turn + birth("mean = [0, 0, 0, 0, @], std = [1, 1, 1, 1, 1]"), "birth[1].mean: has the turn rate", "1", "2"},
		{turn + birth("mean = [0, 0, 0, 0, 0], std = [1, 1, 1, 1, @]"), "birth[1].std: has the turn rate", "1", "2"},
		{turn + birth("mean = [0, 0, 0, 0, 0], std = [1, 1, 1, 1, 1], @"), "birth[1].turn_std: needs broad", "",
			"turn_std = 0.1"},
		{given + "sensor.H = [[1, @, 0, 0], [0, 1, 0, 0]]", "birth[1].broad: needs a sensor.H", "0", "1"},
		{radar + "sensor.velocity = [1, 0]; @", "birth[1].broad: needs to know",
			"scenario.region = [[0, 1], [0, 1]]|sensor.velocity = [0, 0]", "seed = 1|" + space},
		{measuring(`"bearing"`) + "@", "birth[1].broad: needs to know", space, "seed = 1"},
	})
}

func TestABroadBirthUsesTheDefaultRegionIfThatWasGiven(t *testing.T) {
	cfg := must(decode(radar + "sensor.velocity = [1, 0]"))
	cfg.Scenario.RegionGiven = true
	if truth, err := cfg.CheckTruth(); err != nil || truth.SensorsBoundBirths() {
		t.Error(err)
	}
}

func TestABirthIsCheckedIntoOneForm(t *testing.T) {
	births := truthOf(line + "scenario.dt = 2; birth = [{weight = 0.5, mean = [1, 2], std = [3, 4]}, " +
		"{weight = 0.5, mean = [1, 2], covariance = [[9, 0], [0, 16]]}, {weight = 1, broad = true, speed_std = 7, turn_std = 0.25}]").Births
	for _, b := range births[:2] {
		prints(t, "[{1 0.5}] false [1 2] [9 0 0 16]", b.Weight, b.Broad, b.Mean, b.Cov.RawMatrix().Data)
		near(t, b.TurnStd, math.Pi/60)
	}
	prints(t, "true 7 0.25", births[2].Broad, births[2].SpeedStd, births[2].TurnStd)
}

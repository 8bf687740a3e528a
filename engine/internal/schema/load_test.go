package schema_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
)

// refused loads an experiment as the commands do. An error that is the input's fault gives the exit status 2.
func refused(t *testing.T, name string, sets []string, parts ...string) {
	t.Helper()
	_, err := experiment.Load(name, sets, input.Quiet)
	for _, part := range parts {
		if !input.AtFault(err) || !strings.Contains(err.Error(), part) {
			t.Errorf("%s %q gives %v, want %q", name, sets, err, part)
		}
	}
}

func TestABadFileIsNamedWithItsKeyAndAMend(t *testing.T) {
	const base = "extends = \"scenario1\"\n"
	path := filepath.Join(t.TempDir(), "bad.toml")
	for _, c := range [][]string{ // a file, and the parts of its error
		{base + "[clutter]\nrat = 3", "clutter.rat", `did you mean "clutter.rate"`},
		{base + "[tracking]\nl = 3", `did you mean "tracking.L"`},
		{base + "pd = 0.5", `did you mean "detection.pd"`},
		{base + "[detection]\nruns = 5", "top of the file"},
		{base + "[detection]\npd = 1.2", "detection.pd", "between 0 and 1"},
		{base + "[detection]\npd = nan", "detection.pd", "finite"},
		{base + "[detection]\npd = 0,9", "line 3"},
		{base + "[tracking]\nL = 0", "tracking.L", "at least 1"},
		{base + "[sensor]\nnoise_variance = -1", "sensor.noise_variance", "positive"},
		{base + "[motion]\naccel_variance = -1", "motion.accel_variance"},
		{base + "target = [{ state = [0, 0, 1] }]", "target[1].state", "needs 4"},
		{base + "target = [{ state = [0, 0, 1, 1], birth = 9, death = 3 }]", "target[1].death", "before its birth"},
		{base + `filter = [{ name = "A", kind = "bg-tphd" }]`, "filter[1].kind", "did you mean"},
		{base + `filter = [{ name = "A", kind = "tpmb" }, { name = "A", kind = "tpmb" }]`, "used twice"},
		{base + `filter = [{ name = "A", kind = "gm-tphd", learn_clutter = true, clutter_estimator = "generators" }]`,
			"filter[1].clutter_estimator"},
		{base + `filter = [{ name = "A", kind = "external", command = ["no-such"] }]`, "filter[1].command", "cannot start"},
		{base + "[sweep]\n\"detection.pd\" = [0.9, 1.2]", "detection.pd = 1.2"},
		{base + "[sweep]\n\"detection.pdd\" = [0.9]", `did you mean "detection.pd"`},
		{base + "[scenario]\nsteps = 1000000000", "scenario.steps", "limit"},
		{base + "[sensor]\nmodel = 'linear'\nH = [[1, 0, 0, 0]]", "sensor.H", "2×4"},
		{base + "[sensor]\nmodel = 'linear'\nH = [[1,0,0,0], [0,1,0,0]]\nR = [[1,2], [2,1]]", "sensor.R", "definite"},
		{base + "runs = 10000000\n[sweep]\nseed = " + list(100, "#"), "past the limit"},
		{`extends = "bad.toml"`, "cycle"},
		{`extends = "scenaro1"`, `did you mean "scenario1"`},
		{`name = “curly quotes”`, "line 1", "typographic"},
		{"", "filter"},
	} {
		must(0, os.WriteFile(path, []byte(c[0]), 0o600))
		refused(t, path, nil, append(c[1:], "bad.toml")...)
	}
}

func TestRadarKeysThatDoNotFit(t *testing.T) {
	for set, want := range map[string]string{
		"target[1].state=[0,0,1,1]":              "target[1].state: has 4 values, but needs 5",
		"sensor.bearing_std=2":                   `write "2 deg"`,
		"sensor.bearing_std='2 dog'":             `text such as "2 deg"`,
		"sensor.coverage=[[0,2000],[0,180]]":     `"180 deg"`,
		"sensor.noise_variance=9":                "no effect on a range-bearing",
		"sensor.model=position":                  "ignores range_std",
		"motion.model=cv":                        "motion.turn_variance",
		"target[1].legs=[{from=5,turn_rate=3}]":  `write "3 deg"`,
		"tracking.assumed_sensor.range_sd=1":     `tracking.assumed_sensor.range_sd: unknown key: did you mean "range_std"`,
		"tracking.assumed_sensor.model=position": "another kind of measurement",
		"tracking.assumed_motion.model=ca":       "assumed_births: is needed",
		"detection.by_range=[[0.9,100]]":         "each pair is [range, pd]",
		"scenario.survival=0.9":                  "population",
		"birth[1].weight=[{from=1,rate=1}]":      "weight = 0.9",
		"filter[2].linearisation=unscented":      "filter[2].linearisation",
	} {
		refused(t, "turning", []string{set}, want)
	}
}

func TestModesThatDoNotFit(t *testing.T) {
	for set, want := range map[string]string{
		"modes=[{accel_variance=-1}]":       "tracking.assumed_motion.modes[1].accel_variance",
		"modes=[{},{accel_varience=1}]":     `did you mean "accel_variance"`,
		"modes=[{model='ca'},{model='ct'}]": "modes[2]: has a state of 5 values",
		"mode_change=0.1":                   "needs modes",
	} {
		refused(t, "scenario1", []string{"tracking.assumed_motion." + set}, want)
	}
}

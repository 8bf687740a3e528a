package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/schema"
)

func TestBadExperimentsAreNamedBeforeAnyRun(t *testing.T) {
	const base = "extends = \"scenario1\"\n"
	for text, want := range map[string][]string{
		base + "[clutter]\nrat = 3":                                                      {"clutter.rat", `did you mean "clutter.rate"`},
		base + "[tracking]\nl = 3":                                                       {`did you mean "tracking.L"`},
		base + "pd = 0.5":                                                                {`did you mean "detection.pd"`},
		base + "[detection]\nruns = 5":                                                   {"top of the file"},
		base + "[detection]\npd = 1.2":                                                   {"detection.pd", "between 0 and 1"},
		base + "[detection]\npd = nan":                                                   {"detection.pd", "finite"},
		base + "[detection]\npd = 0,9":                                                   {"line 3"},
		base + "[tracking]\nL = 0":                                                       {"tracking.L", "at least 1"},
		base + "[sensor]\nnoise_variance = -1":                                           {"sensor.noise_variance", "positive"},
		base + "[motion]\naccel_variance = -1":                                           {"motion.accel_variance"},
		base + "target = [{ state = [0, 0, 1] }]":                                        {"target[1].state", "needs 4"},
		base + "target = [{ state = [0, 0, 1, 1], birth = 9, death = 3 }]":               {"target[1].death", "before its birth"},
		base + `filter = [{ name = "A", kind = "bg-tphd" }]`:                             {"filter[1].kind", "did you mean"},
		base + `filter = [{ name = "A", kind = "tpmb" }, { name = "A", kind = "tpmb" }]`: {"used twice"},
		base + `filter = [{ name = "A", kind = "gm-tphd", learn_clutter = true, clutter_estimator = "generators" }]`: {"filter[1].clutter_estimator"},
		base + `filter = [{ name = "A", kind = "external", command = ["no-such"] }]`:                                 {"filter[1].command", "cannot start"},
		base + "[sweep]\n\"detection.pd\" = [0.9, 1.2]":                                                              {"detection.pd = 1.2"},
		base + "[sweep]\n\"detection.pdd\" = [0.9]":                                                                  {`did you mean "detection.pd"`},
		base + "[scenario]\nsteps = 1000000000":                                                                      {"scenario.steps", "limit"},
		base + "[sensor]\nmodel = 'linear'\nH = [[1, 0, 0, 0]]":                                                      {"sensor.H", "2×4"},
		base + "[sensor]\nmodel = 'linear'\nH = [[1,0,0,0], [0,1,0,0]]\nR = [[1,2], [2,1]]":                          {"sensor.R", "definite"},
		base + "runs = 10000000\n[sweep]\nseed = [" + numbers(100) + "]":                                             {"past the limit"},
		`extends = "bad.toml"`:  {"cycle"},
		`extends = "scenaro1"`:  {`did you mean "scenario1"`},
		`name = “curly quotes”`: {"line 1", "typographic"},
		"":                      {"filter"},
	} {
		dir := t.TempDir()
		_, stderr := expect(t, 2, "-exp", write(t, dir, "bad.toml", text), "-out", filepath.Join(dir, "out"))
		contains(t, stderr, append(want, "bad.toml")...)
		if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
			t.Errorf("%q made a result folder", text)
		}
	}
}

func TestBadCommandLines(t *testing.T) {
	for line, want := range map[string]string{
		"-exp lowpd -run 3":                   `did you mean "-runs"`,
		"-exp lowpd -runs 0":                  "at least 1",
		"-exp lowpd -shard 4/4":               "from 0 to N−1",
		"-exp lowpd -set detection.pd":        "KEY=VALUE",
		"-exp lowpd -set tracking.L=0":        "-set tracking.L=0",
		"-exp lowdp":                          `did you mean "lowpd"`,
		"-runs 3":                             "-exp is missing",
		"scor":                                `did you mean "score"`,
		"score -truth none.csv -estimate x":   "none.csv",
		"score -c 0":                          "-c",
		"track -exp lowpd -filter BG-TPHD":    "did you mean",
		"report nowhere":                      "holds no results",
		"slurm -exp lowpd":                    "-shards is missing",
		"slurm -exp lowpd -shards 2 -- -a0-3": "cannot be passed on",
	} {
		_, stderr := expect(t, 2, strings.Fields(line)...)
		contains(t, stderr, want)
	}
}

func TestHelpListAndCheck(t *testing.T) {
	for _, cmd := range commands() {
		contains(t, succeed(t, "help", cmd.name), "Examples:", cmd.summary)
	}
	kinds := schema.KindNames()
	contains(t, succeed(t, "list"), append(kinds, experiment.Shipped()...)...)
	contains(t, succeed(t, "-version"), "result format 2")
	contains(t, succeed(t, "check", "lowpd"), "18 cells of 1500 runs", "Estimated CPU time")
	for _, name := range experiment.Shipped() {
		resolved, warnings := expect(t, 0, "check", name, "-resolved")
		if again := succeed(t, "check", write(t, t.TempDir(), "copy.toml", resolved), "-resolved"); warnings != "" || again != resolved {
			t.Errorf("%s warns %q, or changes when it is resolved twice", name, warnings)
		}
	}
}

func TestInitKeepsWhatIsThere(t *testing.T) {
	path := write(t, t.TempDir(), "experiment.toml", "mine")
	if expect(t, 2, "init", path); read(path) != "mine" {
		t.Error("init overwrote a file")
	}
}

func TestASettingThatNoFilterReadsIsAWarning(t *testing.T) {
	const two = "filter=[{name='A',kind='gm-tphd'},{name='B',kind='bg-u-tphd'}]"
	for set, want := range map[string]string{
		"filter[1].beta_prior=[1,1]":             "filter[1].beta_prior has no effect",
		"filter[2].assumed_pd=0.5":               "filter[2].assumed_pd has no effect",
		"filter[2].generator_birth=2":            "filter[2].generator_birth has no effect",
		"filter[2].timeout=2":                    "filter[2].timeout has no effect",
		"sweep.filter[1].pd_grid=[5,9]":          "filter[1].pd_grid has no effect",
		"sweep.tracking.max_cardinality=[50,60]": "tracking.max_cardinality is swept, but no filter",
		"filter[2].beta_prior=[1,1]":             "",
		"sweep.tracking.beta_inflation=[1,2]":    "",
		"tracking.pd_grid=5":                     "",
	} {
		if _, stderr := expect(t, 0, "check", "scenario1", "-resolved", "-set", two, "-set", set); !strings.Contains(stderr, want) || want == "" && stderr != "" {
			t.Errorf("%s warns %q, want %q", set, stderr, want)
		}
	}
}

package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func small(sets ...string) (*Experiment, error) {
	base := []string{"runs=10", "filter=[{name='A',kind='gnn'},{name='B',kind='gm-tphd',max_runs=4}]"}
	return Load("scenario1", append(base, sets...), input.Quiet)
}

func expect(t *testing.T, given, got any, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		t.Errorf("%v gives %v, want %q", given, got, want)
	}
}

func TestAWrongFlagIsNamed(t *testing.T) {
	for sets, want := range map[string]string{
		"seed":                          "KEY=VALUE",
		"=1":                            "KEY=VALUE",
		"seed=":                         "not a TOML value",
		"seed=[1":                       "not a TOML value",
		"extends=a":                     "by a flag",
		"sweep=1":                       "by a flag",
		"sweep.seed=[1,1]":              "twice",
		"sweep.runs=[1]":                "cannot be swept",
		"sweep.filter[1]=[1]":           "cannot be swept",
		"sweep.filter[1].name=['a']":    "cannot be swept",
		"detection.pd=2 seed=3":         "-set detection.pd=2:",
		"add_filter={name='C'} seed=3":  "-set add_filter",
		"sweep.detection.pd=[1,2]":      "with detection.pd = 2",
		"sweep.seed=[1] detection.pd=2": "-set detection.pd=2:",

		"sweep.metric.c=[1] sweep.metric=[{p=1}]": "overwrite",
	} {
		_, err := small(strings.Fields(sets)...)
		expect(t, sets, err, want)
	}
}

func TestAWrongFileIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"extends = 'e.toml'":   "cycle",
		"extends = 'none'":     "e.toml: extends:",
		"extends = 1":          "in quotes",
		"sweep = 1":            "dotted keys",
		"seed = 1\nname = “a”": "typographic",
		`name = "C:\data"`:     "Windows",
	} {
		_, err := Load(save(t, t.TempDir(), "e.toml", text), nil, input.Quiet)
		expect(t, text, err, want)
	}
}

func TestTheLastAxisRunsFastest(t *testing.T) {
	e := must(small("sweep.seed=[1,2]", "sweep.clutter.rate=[5,6,7]"))
	expect(t, "the runs", e.TotalRuns(), "84")
	expect(t, "the source", e.Source(), "scenario1")
	for sets, want := range map[string]string{
		"seed=2": "3 <nil>", "seed=2 clutter.rate=7": "5 <nil>", "seed=3": "lacks", "runs=1": "not swept",
	} {
		expect(t, sets, fmt.Sprint(e.Find(strings.Fields(sets))), want)
	}
}

func TestDifferences(t *testing.T) {
	old := must(small())
	for _, c := range []struct {
		set         string
		before, now map[string]string
		want        string
	}{
		{"runs=11", map[string]string{"a": "1"}, map[string]string{"a": "1"}, "[]"},
		{"filter[1].L=3", nil, nil, "was unset, and is now 3]"},
		{"seed=1", map[string]string{"a": "1"}, map[string]string{"a": "2"}, "a has changed]"},
		{"seed=1", map[string]string{"a": "1"}, map[string]string{"b": "1"}, "no longer used the file b is newly"},
		{"seed=2", map[string]string{"a": "1"}, nil, "now 2]"},
	} {
		e := must(small(c.set))
		e.Inputs = c.now
		expect(t, c, e.Differences(old.Resolved(), c.before), c.want)
	}
}

func TestARestoredExperimentGetsItsKeysAgain(t *testing.T) {
	e := must(small("sweep.seed=[1,2]", "filter[2].kind=tpmb"))
	_, err := Restore("m", e.Resolved(), make([]cell.Key, 3), make([]int, 3), 0)
	expect(t, "three keys", err, "lists 3 cells")
	restored := must(Restore("m", e.Resolved(), make([]cell.Key, 4), make([]int, 4), 0))
	expect(t, "Afresh", must(restored.Afresh()).Cells[3].Key, fmt.Sprint(e.Cells[3].Key))
	expect(t, "Rekey", restored.Rekey(nil, 0)[2:], "[[] [belief propagation")
	expect(t, "the last key", restored.Cells[3].Key, fmt.Sprint(e.Cells[3].Key))
}

func TestATunedKeyMayNotBeSwept(t *testing.T) {
	for key, want := range map[string]string{
		"tracking.L": "also swept", "filter[2].L": "also swept", "filter[1].L": "<nil>", "seed": "<nil>",
	} {
		_, err := must(small("sweep."+key+"=[1,2]")).With(nil, []Setting{{Filter: 1, Key: "L", Value: int64(3)}})
		expect(t, key, err, want)
	}
}

func TestPathsFromFlagsAreAbsolute(t *testing.T) {
	for _, set := range []string{
		"scenario.truth_file=here", "filter[1].dir=here", "filter[1].file=here", "sweep.scenario.truth_file=['here']",
		"add_filter={kind='external',dir='here'}", "add_filter={file='here'}",
	} {
		e := must(small())
		must(0, e.set(set))
		expect(t, set, e.Resolved(), must(filepath.Abs("here")))
	}
}

func TestPathsFollowAMovedFolderOnlyToFilesThatExist(t *testing.T) {
	home, now := t.TempDir(), t.TempDir()
	save(t, now, "manifest.json", fmt.Sprintf(`{"home":%q}`, home))
	must(0, os.Mkdir(filepath.Join(now, "moved"), 0o700))
	save(t, home, "copied", "")
	save(t, now, "copied", "")
	for name, dir := range map[string]string{"moved": now, "copied": now, "lost": home} {
		path := save(t, now, "resolved.toml", fmt.Sprintf("scenario.truth_file = %q", filepath.Join(home, name)))
		expect(t, name, must(read(path, "", nil, input.Quiet)).values, filepath.Join(dir, name))
	}
}

func TestSweptMetricsMustShareTheirAverageAndRanking(t *testing.T) {
	for second, want := range map[string]string{
		"average='mean'": "differ", "rank_by='gospa'": "differ", "gospa=true": "<nil>",
	} {
		_, err := small("sweep.metric=[{c=5,p=2,gamma=1},{c=5,p=2,gamma=1," + second + "}]")
		expect(t, second, err, want)
	}
}

func TestOnlyACommandThatRunsFiltersNeedsTheirOutputs(t *testing.T) {
	sets := []string{fmt.Sprintf("filter=[{name='A',kind='recorded',file=%q}]", filepath.Join(t.TempDir(), "none.csv"))}
	_, err := Load("scenario1", sets, input.Quiet)
	expect(t, "Load", err, "none.csv")
	_, err = LoadWorld("scenario1", sets, input.Quiet)
	expect(t, "LoadWorld", err, "<nil>")
}

func TestTheMemoryIsThatOfTheLargestCell(t *testing.T) {
	short, long := must(small("scenario.steps=10")), must(small("scenario.steps=100"))
	both := must(small("sweep.scenario.steps=[100,10]"))
	if both.Memory != long.Memory || both.Memory <= short.Memory {
		t.Errorf("%v and %v give %v", short.Memory, long.Memory, both.Memory)
	}
}

func TestAnInheritedFocusLosesTheFiltersThatAreLeftOut(t *testing.T) {
	e := must(small("report.focus=['A','B']", "filter=[{name='B',kind='gnn'}]"))
	expect(t, "the focus", e.Resolved(), `focus = ["B"]`)
}

func TestRewrittenTellsTheProgramFromOtherWords(t *testing.T) {
	e := must(small())
	must(0, e.set("add_filter={name='C',kind='external',command=['a','b'],watch=['c']}"))
	text := must(e.Rewritten(
		func(string) string { return "there" },
		func(_, word string, first bool) string { return fmt.Sprint(word, " ", first) }))
	for _, want := range []string{`["a true", "b false"]`, `["c false"]`, `dir = "there"`} {
		expect(t, "Rewritten", text, want)
	}
}

func TestAFilesAxesKeepTheirOrderInEverySpelling(t *testing.T) {
	const text = "extends = 'scenario1'\n[sweep]\nseed = [1]\nmetric = { c = [5] }\n[sweep.clutter]\nrate = [5]"
	e := must(Load(save(t, t.TempDir(), "e.toml", text), nil, input.Quiet))
	expect(t, text, e.SweptKeys(), "[seed metric.c clutter.rate]")
}

package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/schema"
)

func TestBadExperimentsAreNamedBeforeAnyRun(t *testing.T) {
	for text, want := range map[string][]string{
		"extends = 'scenario1'\n[clutter]\nrat = 3":                   {"clutter.rat", `did you mean "clutter.rate"`},
		"extends = 'scenario1'\n[sweep]\n'detection.pd' = [0.9, 1.2]": {"detection.pd = 1.2"},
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
	t.Parallel()
	overview := succeed(t, "help")
	contains(t, succeed(t, "help", "run"), "Examples:", "Run an experiment")
	_, others, _ := strings.Cut(overview, "Other commands")
	commands := regexp.MustCompile(`(?m)^  (\w+) +(.+)$`).FindAllStringSubmatch(others, -1)
	if len(commands) < 15 {
		t.Errorf("the help lists %d commands:\n%s", len(commands), overview)
	}
	for _, command := range commands {
		name, summary := command[1], command[2]
		contains(t, succeed(t, "help", name), "Examples:", summary)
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

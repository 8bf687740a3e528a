package slurm

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAnOptionIsKnownInEachOfItsForms(t *testing.T) {
	for arg, want := range map[string]string{
		"--output=a=b": "output a=b", "--ou": "output ", "-olog": "output log", "-Hvelog": "error log", "-D": "chdir ",
		"--o": "", "--outputs": "", "--hold": "", "-H": "", "output": "", "--wai": "", "-": "",
	} {
		got := ""
		if at, value := identify(arg); at >= 0 {
			got = known[at].name + " " + value
		}
		if got != want {
			t.Errorf("%s is %q, want %q", arg, got, want)
		}
	}
}

func TestLogsAreAnchoredWhereTheUserIs(t *testing.T) {
	top := t.TempDir()
	t.Chdir(top)
	// TOP is the working folder.
	spell := func(text string) []string {
		words := strings.Fields(text)
		for i, word := range words {
			words[i] = strings.ReplaceAll(word, "TOP", filepath.ToSlash(top))
		}
		return words
	}
	same := func(got, want string) bool { return filepath.ToSlash(got) == want }
	for _, c := range []struct{ variable, options, anchored, folders string }{
		{"", "--time=5 -p short", "--time=5 -p short", ""},
		{"", "-o logs/%j.out", "-o TOP/logs/%j.out", "TOP/logs"},
		{"", "--error=TOP/e/x -olog", "--error=TOP/e/x -oTOP/log", "TOP TOP/e"},
		{"", "--output=%j/x", "--output=TOP/%j/x", ""},
		{"", "-o logs/x --chdir 5%", "-o TOP/5%%/logs/x --chdir 5%", "TOP/5%/logs"},
		{"site/x", "--time=5", "--output=TOP/site/x --time=5", "TOP/site"},
	} {
		t.Setenv("SBATCH_OUTPUT", c.variable)
		t.Setenv("SBATCH_ERROR", "")
		anchored, folders := anchorLogs(spell(c.options))
		slices.Sort(folders)
		if !slices.EqualFunc(anchored, spell(c.anchored), same) || !slices.EqualFunc(folders, spell(c.folders), same) {
			t.Errorf("%+v: got %q and %q", c, anchored, folders)
		}
	}
}

func TestVariablesThatChangeSlurmsCommandsAreDropped(t *testing.T) {
	for name, kept := range map[string]bool{
		"SQUEUE_STATES": false, "SBATCH_ARRAY_INX": false, "SBATCH_WAIT": false, "SBATCH_OUTPUT": false,
		"SBATCH_ERROR": false, "SBATCH_ACCOUNT": true, "SBATCH_WAIT_ALL_NODES": true,
	} {
		t.Setenv(name, "x")
		if slices.Contains(environment(), name+"=x") != kept {
			t.Errorf("%s is kept: %v", name, !kept)
		}
	}
}

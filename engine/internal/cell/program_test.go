//go:build unix

package cell_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
)

func TestAFingerprintCoversTheProgramItsScriptAndWhatIsWatched(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"sh", "own", "script", "a.bin", "b.bin"} {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(name), 0o700))
	}
	for keys, want := range map[string]string{
		"command=['./sh','script']":         "2 files, 1 interpreters",
		"command=['./own'],watch=['*.bin']": "3 files, 0 interpreters",
		"command=['./own'],watch=['*.py']":  "matches no file",
		"command=['./none']":                "cannot start",
	} {
		entry := fmt.Sprintf("filter=[{name='A',kind='external',dir=%q,%s}]", dir, keys)
		e, err := experiment.Load("scenario1", []string{entry}, input.Quiet)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%d files, %d interpreters", len(e.Inputs), len(e.Interpreters))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", keys, got, want)
		}
	}
}

func TestOnlyKnownInterpretersThatDifferAreAdopted(t *testing.T) {
	p := cell.Programs{Interpreters: map[string]string{"sh": "1", "lua": "1", "node": "1"}}
	changed := p.Adopt(map[string]string{"sh": "2", "lua": "1", "perl": "2"})
	if !slices.Equal(changed, []string{"sh"}) || p.Interpreters["sh"] != "2" {
		t.Errorf("%v changed, to %v", changed, p.Interpreters)
	}
}

func TestSameFiles(t *testing.T) {
	p := cell.Programs{Inputs: map[string]string{"a": "1"}}
	for digest, want := range map[string]bool{"1": true, "2": false, "": false} {
		if p.SameFiles(map[string]string{"a": digest, "b": "1"}) != want {
			t.Errorf("with the digest %q, want %v", digest, want)
		}
	}
}

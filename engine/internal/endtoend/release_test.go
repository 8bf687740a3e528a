package endtoend

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"

	"trajbench/internal/escape"
)

// These tests hold every commit to what the releases wrote, as those of the same file in engine/cli do.
const (
	release1 = "../../testdata/release-1"
	release2 = "../../testdata/release-2"
	release3 = "../../testdata/release-3"
)

func TestReleasedPlugin(t *testing.T) {
	need(t, "sh")
	long(t)
	dir := ownModule(t, release2+"/plugin")
	shell(t, dir, "go run "+quickLink+" . -exp experiment.toml -out out -set "+escape.Shell(clitest.NoFigures))
	keepsTables(t, filepath.Join(dir, "out"), release2+"/expected/plugin", 1e-6)
}

// includes reports whether got has all that want has. An object may have more fields.
func includes(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		fields, ok := got.(map[string]any)
		for key, v := range want {
			ok = ok && includes(fields[key], v)
		}
		return ok
	case []any:
		items, ok := got.([]any)
		for i, v := range want {
			ok = ok && len(items) == len(want) && includes(items[i], v)
		}
		return ok
	}
	return reflect.DeepEqual(got, want)
}

func TestReleasedProtocol(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	for _, release := range []string{release1, release2, release3} {
		dir := copyOf(t, release)
		succeed(t, "-exp", filepath.Join(dir, "external.toml"), "-out", filepath.Join(dir, "out"), "-workers", "1",
			"-set", clitest.NoFigures)
		keepsTables(t, filepath.Join(dir, "out"), filepath.Join(release, "expected/external"), 1e-6)
		told := strings.Split(read(dir, "told.log"), "\n")
		for i, line := range strings.Split(strings.TrimSpace(read(release, "expected/told.jsonl")), "\n") {
			var got, want any
			if json.Unmarshal([]byte(told[i]), &got) != nil || json.Unmarshal([]byte(line), &want) != nil || !includes(got, want) {
				t.Errorf("message %d is\n%s\nand lacks some of\n%s", i+1, told[i], line)
			}
		}
	}
}

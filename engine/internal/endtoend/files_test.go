package endtoend

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trajbench/tm"
)

func TestAwkwardFiles(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	bin := t.TempDir()
	if err := os.Symlink(must(os.Executable()), filepath.Join(bin, "trajbench")); err != nil {
		t.Skip(err)
	}
	for _, entry := range must(os.ReadDir("../../testdata/files")) {
		t.Run(entry.Name(), func(t *testing.T) {
			var want struct {
				Exit      int
				Matches   string `json:"stderr_matches"`
				Lines     int    `json:"stdout_lines"`
				JSON      map[string]float64
				Tolerance float64
				Steps     []int
			}
			var stdout, stderr bytes.Buffer
			cmd := exec.Command("sh", "cmd")
			cmd.Dir, cmd.Stdout, cmd.Stderr = copyOf(t, "../../testdata/files/"+entry.Name()), &stdout, &stderr
			cmd.Env = append(os.Environ(), asProgram+"=1", "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
			must(0, json.Unmarshal([]byte(read(cmd.Dir, "expected.json")), &want))
			_ = cmd.Run()
			var parts map[string]any
			var got struct{ Steps []tm.Instant }
			_, _ = json.Unmarshal(stdout.Bytes(), &parts), json.Unmarshal(stdout.Bytes(), &got)
			ok := cmd.ProcessState.ExitCode() == want.Exit && regexp.MustCompile(want.Matches).Match(stderr.Bytes()) &&
				(want.Lines == 0 || want.Lines == strings.Count(stdout.String(), "\n")) &&
				(want.Steps == nil || slices.EqualFunc(got.Steps, want.Steps, func(i tm.Instant, step int) bool { return i.Step == step }))
			for name, v := range want.JSON {
				number, isNumber := parts[name].(float64)
				ok = ok && isNumber && math.Abs(number-v) <= want.Tolerance
			}
			if !ok {
				t.Errorf("want %+v, got %v\n%s%s", want, cmd.ProcessState, &stdout, &stderr)
			}
		})
	}
}

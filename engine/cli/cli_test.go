package cli

import (
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// asProgram makes the test binary act as trajbench, for tests that need a real process.
const asProgram = "TRAJBENCH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "fake-tracker" {
		fakeTracker(os.Args[2])
		return
	}
	if os.Getenv(asProgram) != "" {
		Main()
	}
	os.Exit(m.Run())
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// program returns trajbench as a process that is yet to start.
func program(args ...string) *exec.Cmd {
	cmd := exec.Command(must(os.Executable()), args...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

// expect runs a command line, checks its status, and returns its two streams.
func expect(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := Run(args, &out, &errs); got != status {
		t.Fatalf("trajbench %q: status %d, want %d\n%s", args, got, status, &errs)
	}
	return out.String(), errs.String()
}

func succeed(t *testing.T, args ...string) (stdout string) {
	t.Helper()
	stdout, _ = expect(t, 0, args...)
	return stdout
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.2000s", part, text)
		}
	}
}

func read(elements ...string) string { return string(must(os.ReadFile(filepath.Join(elements...)))) }

// write makes a file, and returns its path.
func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// record is a CSV row by column name.
type record map[string]string

func (r record) number(column string) float64 { return must(strconv.ParseFloat(r[column], 64)) }

func parseCSV(text string) (records []record) {
	rows := must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for _, row := range rows[1:] {
		r := record{}
		for i, name := range rows[0] {
			r[name] = row[i]
		}
		records = append(records, r)
	}
	return records
}

// sameTables checks that two result folders have the same bytes.
func sameTables(t *testing.T, a, b string) {
	t.Helper()
	for _, name := range []string{"summary.csv", "curves.csv", "paired.csv"} {
		if read(a, name) != read(b, name) {
			t.Errorf("%s differs between %s and %s", name, a, b)
		}
	}
}

// missing skips a test for lack of something. Under .ci/run, which installs it all, it fails.
func missing(t *testing.T, why any) {
	t.Helper()
	if os.Getenv("TRAJBENCH_TEST_ALL") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
}

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		missing(t, err)
	}
}

// small is a quick experiment with a sweep and shared passes.
const small = `
extends = "scenario1"
runs = 37
filter = [{ name = "A", kind = "bg-u-tphd" }, { name = "B", kind = "bg-u-tcphd" }]
[scenario]
steps = 60
truth = "random"
[sweep]
"tracking.L" = [1, 5]
`

func long(t *testing.T) {
	t.Helper()
	if t.Parallel(); testing.Short() {
		t.Skip("thousands of runs")
	}
}

package cli

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/filters"
	"trajbench/model"
)

// faulty is a registered filter that goes wrong at step 2.
type faulty struct {
	Fault string `toml:"fault"`
	step  int
}

func (f *faulty) Reset()                  { f.step = 0 }
func (f *faulty) Update(model.Scan) error { f.step++; return nil }

func (f *faulty) Estimate() []model.Trajectory {
	switch {
	case f.step < 2 || f.Fault == "":
		return nil
	case f.Fault == "panic":
		panic("its own bug")
	}
	return []model.Trajectory{{Start: 1}}
}

func init() {
	err := filters.Register(filters.Kind{Name: "test-faulty", Options: faulty{}, New: func(_ filters.Model, _ filters.Settings, o any) (filters.Filter, error) {
		return new(o.(faulty)), nil
	}})
	must(0, err)
}

func TestARegisteredKindsFaultsAreNamed(t *testing.T) {
	t.Parallel()
	for options, want := range map[string][]string{
		"fault='panic'": {"run 0, step 2", "its own bug", "Replay that run"},
		"fault='empty'": {"run 0, step 2", "a state of 2 or 4 values for each step"},
		"falt='x'":      {"filter[1].options.falt", `did you mean "fault"`},
		"fault=3":       {"filter[1].options.fault", "text in quotes"},
	} {
		status := 2
		if strings.HasPrefix(want[0], "run") {
			status = 1
		}
		_, stderr := expect(t, status, "-exp", "scenario1", "-runs", "1", "-out", t.TempDir(), "-set", "filter=[{name='F',kind='test-faulty',options={"+options+"}}]")
		contains(t, stderr, want...)
	}
}

func TestPluginFromAnotherModule(t *testing.T) {
	need(t, "sh")
	long(t)
	dir := ownModule(t, "../../docs/examples/plugin")
	shell(t, dir, "go build -o mine .")
	contains(t, shell(t, dir, "./mine list"), "my-nearest", "bg-tpmb")
	contains(t, shell(t, dir, "./mine track -exp experiment.toml -filter mine -run 0"), "\n100,")
	const run = "./mine -exp experiment.toml -runs 8 "
	shell(t, dir, run+"-out whole; "+run+"-out parts -shard 0/2; "+run+"-out parts -shard 1/2")
	succeed(t, "merge", "-out", filepath.Join(dir, "parts")) // which needs none of its code
	sameTables(t, filepath.Join(dir, "whole"), filepath.Join(dir, "parts"))
	// Reporting nothing scores 13.77 here, and a track that ends at its first miss loses its past.
	if rows := parseCSV(read(dir, "whole", "summary.csv")); rows[2].number("tm") > 7 || rows[2].number("tm") > rows[0].number("tm") {
		t.Errorf("it scores %v", rows)
	}
	if testCluster() {
		shell(t, dir, "./mine slurm -exp experiment.toml -runs 8 -shards 2 -out cluster -wait")
		sameTables(t, filepath.Join(dir, "whole"), filepath.Join(dir, "cluster"))
	}

	write(t, dir, "nearest.go", strings.Replace(read(dir, "nearest.go"), "d <= least", "d < least", 1))
	shell(t, dir, "go build -o mine .")
	cmd := exec.Command("sh", "-c", run+"-out whole")
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput()
	contains(t, string(out), "different experiment", "program itself")
	contains(t, shell(t, dir, run+"-out whole -replace"), "16 runs to compute")
}

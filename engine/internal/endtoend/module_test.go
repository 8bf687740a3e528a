package endtoend

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"trajbench/internal/escape"
)

// quickLink leaves out the debugging information, which takes much of the linker's time.
const quickLink = "-ldflags=-s"

// commandsOf returns the shell blocks of a page.
func commandsOf(page string) (script string) {
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(read("../../../docs", page), -1) {
		script += block[1]
	}
	return script
}

// ownModule copies an example into a new module, by the steps in the docs.
func ownModule(t *testing.T, example string) string {
	t.Helper()
	dir := copyOf(t, example)
	write(t, dir, "go.sum", read("../../../go.sum"))
	// -mod=mod stands in for tidy, which would fetch the tests' dependencies.
	shell(t, dir, strings.NewReplacer("PATH/TO/CHECKOUT", escape.Shell(must(filepath.Abs("../../.."))), "go mod tidy", "go list -mod=mod -deps . >/dev/null").Replace(commandsOf("library.md")))
	return dir
}

func TestLibraryFromAnotherModule(t *testing.T) {
	need(t, "sh")
	long(t)
	contains(t, shell(t, ownModule(t, "../../../docs/examples/library"), "go run "+quickLink+" ."), "trajectory from step 1 to 50", "distance")
}

func TestPluginFromAnotherModule(t *testing.T) {
	need(t, "sh")
	long(t)
	dir := ownModule(t, "../../../docs/examples/plugin")
	const build = "go build " + quickLink + " -o mine ."
	shell(t, dir, build)
	contains(t, shell(t, dir, "./mine list"), "my-nearest", "bg-tpmb")
	contains(t, shell(t, dir, "./mine track -exp experiment.toml -filter mine -run 0"), "\n100,")
	const flags = "-exp experiment.toml -runs 8 -set 'report.formats=[]' "
	const run = "./mine " + flags
	shell(t, dir, run+"-out whole; "+run+"-out parts -shard 0/2; "+run+"-out parts -shard 1/2")
	succeed(t, "merge", "-out", filepath.Join(dir, "parts")) // which needs none of its code
	sameTables(t, filepath.Join(dir, "whole"), filepath.Join(dir, "parts"))
	// Reporting nothing scores 13.77 here, and a track that ends at its first miss loses its past.
	if rows := parseCSV(read(dir, "whole", "summary.csv")); rows[2].Number("tm") > 7 || rows[2].Number("tm") > rows[0].Number("tm") {
		t.Errorf("it scores %v", rows)
	}
	if testCluster() {
		shell(t, dir, "./mine slurm "+flags+"-shards 2 -out cluster -wait")
		sameTables(t, filepath.Join(dir, "whole"), filepath.Join(dir, "cluster"))
	}

	write(t, dir, "nearest.go", strings.Replace(read(dir, "nearest.go"), "d <= least", "d < least", 1))
	shell(t, dir, build)
	cmd := exec.Command("sh", "-c", run+"-out whole")
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput()
	contains(t, string(out), "different experiment", "program itself")
	contains(t, shell(t, dir, run+"-out whole -replace"), "16 runs to compute")
}

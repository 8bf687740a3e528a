package clitest

import "testing"

// Tiny is the quickest experiment that is worth cutting into shards.
const Tiny = `
extends = "scenario1"
runs = 24
scenario.steps = 30
report.formats = []
filter = [{ name = "A", kind = "gm-tphd" }]
`

// Small is a quick experiment with a sweep and shared passes.
const Small = `
extends = "scenario1"
runs = 37
report.formats = []
filter = [{ name = "A", kind = "bg-u-tphd" }, { name = "B", kind = "bg-u-tcphd" }]
[scenario]
steps = 60
truth = "random"
[sweep]
"tracking.L" = [1, 5]
`

// Precise is an experiment that needs several rounds to reach its precision.
const Precise = `
extends = "scenario1"
runs = 5000
precision = 0.02
report.formats = []
filter = [{ name = "A", kind = "gm-tphd" }, { name = "B", kind = "tpmb" }, { name = "C", kind = "gnn", max_runs = 10 }]
scenario = { steps = 15 }
sweep = { "tracking.L" = [1, 5], "detection.pd" = [0.99] }
`

// AwkwardFilters is a value for -set, with names that LaTeX must escape, and one that it must not.
const AwkwardFilters = `filter=[{ name = "TPMB", kind = "tpmb" }, { name = "a_b & c", kind = "gnn" }, ` +
	`{ name = "G", kind = "glmb", latex = '$\delta$-GLMB' }]`

// Reference runs Small in one go on one worker, and returns its file and its folder.
func Reference(t *testing.T, flags ...string) (exp, dir string) {
	t.Helper()
	exp, dir = Write(t, t.TempDir(), "small.toml", Small), t.TempDir()
	Succeed(t, append([]string{"-exp", exp, "-out", dir, "-workers", "1"}, flags...)...)
	return exp, dir
}

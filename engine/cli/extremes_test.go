package cli_test

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestExtremesStayFinite(t *testing.T) {
	t.Parallel()
	notFinite := regexp.MustCompile(`NaN|Inf`)
	for name, sets := range map[string][]string{
		"empty scans":    {"clutter.rate=0", "detection.pd=0"},
		"no clutter":     {"clutter.rate=0", "detection.pd=1"},
		"heavy clutter":  {"clutter.rate=1000"},
		"no targets":     {"target=[]"},
		"no noise":       {"motion.accel_variance=0", "scenario.truth=random", "tracking.L=500"},
		"one step":       {"runs=1", "scenario.steps=1"},
		"one dimension":  {"scenario.region=[[0,500]]", "target=[{state=[100,3]}]", "birth=[{weight=0.1,broad=true,speed_std=5}]", "report.snapshots=[9]"},
		"three and ca":   {"scenario.region=[[0,500],[0,500],[0,99]]", "motion.model=ca", "target=[{state=[9,9,9,3,2,1,0,0,0]}]", "birth=[{weight=0.1,broad=true,speed_std=5}]", "report.snapshots=[9]"},
		"bursty clutter": {"clutter={count='negative-binomial',size=2,hotspots=[{weight=0.5,mean=[1000,1400],std=[90,90]}]}", "metric.gospa=true"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rows, dir := summarise(t, "leaderboard", append([]string{clitest.OnlySVG, "runs=2", "scenario.steps=15", "detection.pd=0.9"}, sets...)...)
			if found := notFinite.FindString(read(dir, "tm.svg")); len(rows) != 15 || found != "" {
				t.Errorf("%d rows, and the figure holds %q", len(rows), found)
			}
			// NaN is written as an empty field. Only a single run may leave its limits so.
			for _, row := range slices.Concat(rows, parseCSV(read(dir, "curves.csv")), parseCSV(read(dir, "paired.csv"))) {
				for column, text := range row {
					limit := strings.HasSuffix(column, "_low") || strings.HasSuffix(column, "_high")
					if notFinite.MatchString(text) || text == "" && column != "better" && (name != "one step" || !limit) {
						t.Fatalf("%s is %q in %v", column, text, row)
					}
				}
			}
		})
	}
}

// With nothing detected, every state is missed and costs c²/2, at each of k steps.
func TestUnseenTargetsHaveAClosedForm(t *testing.T) {
	t.Parallel()
	rows, _ := summarise(t, "lowpd", "runs=2", "scenario.steps=9", "detection.pd=0", "clutter.rate=0", "tracking.beta_prior=[8,2]")
	for _, row := range rows {
		if math.Abs(row.Number("tm")-math.Sqrt(50)) > 1e-6 || row["missed"] != row["tm"] {
			t.Errorf("got %v", row)
		}
	}
}

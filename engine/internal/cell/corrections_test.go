package cell_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
)

func TestARecordNamesACorrectionByItsNumberFromOne(t *testing.T) {
	if needs := contents(t, "metric.measures=['nees']").Needs; !strings.Contains(needs, "corrected=5") {
		t.Errorf("NEES needs %q", needs)
	}
}

func TestWhichCellsACorrectionConcerns(t *testing.T) {
	const heavy, broad = "heavy labelled births", "a broad birth's acceleration"
	const accelerating = "motion.model=ca birth=[{weight=0.1,broad=true,speed_std=9}] "
	for _, c := range []struct {
		kind, sets, name string
		want             bool
	}{
		{"glmb", "birth[1].weight=0.5", heavy, true},
		{"glmb", "birth[1].weight=0.5 tracking.prune=0", heavy, false},
		{"glmb", "birth[1].weight=0.01", heavy, false},
		{"gm-tphd", "birth[1].weight=0.5", heavy, false},
		{"gm-tphd", accelerating + "scenario.dt=2", broad, true},
		{"gm-tphd", accelerating + "scenario.dt=1", broad, false},
		{"gm-tphd", accelerating + "scenario.dt=2 motion.model=cv", broad, false},
		{"gm-tphd", accelerating + "scenario.dt=2 motion.model=cv scenario.truth=population", broad, false},
	} {
		sets := strings.Fields(fmt.Sprintf("target=[] filter=[{name='A',kind=%q}] %s", c.kind, c.sets))
		setup := must(must(experiment.Load("scenario1", sets, input.Quiet)).Setup(0))
		if got := cell.CorrectedSince(setup, 0, 0); slices.Contains(got, c.name) != c.want {
			t.Errorf("%+v gives %q", c, got)
		}
	}
}

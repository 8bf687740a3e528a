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
	const gap, beam = "births over a gap", "learning clutter under a beam"
	const generators, uninformed = "clutter generators over a gap", "states that no measurement informed"
	const anywhere, learns = "birth=[{weight=0.1,broad=true,speed_std=9}] ", "tracking.learn_clutter=true "
	const radar = "sensor=[{name='a',measures=['range','bearing'],std=[9,0.01],coverage=[[0,3000],[0,3]]}] "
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
		{"tpmb", "scenario.times=[1,2,30]", gap, true},
		{"tpmb", "scenario.times=[1,2,9]", gap, false},
		{"tpmb", "scenario.times=[1,2,30] tracking.survival=1", gap, false},
		{"oracle", "scenario.times=[1,2,30]", gap, false},
		{"oracle", "scenario.times=[1,2,30] scenario.truth=population", gap, true},
		{"tpmb", radar + anywhere + "sensor[1].scan_period=30", gap, true},
		{"tpmb", radar + anywhere + "sensor[1].scan_period=4", gap, false},
		{"tpmb", radar + learns + "sensor[1].scan_period=4", beam, true},
		{"tpmb", radar + learns + "sensor[1].scan_period=0.5", beam, false},
		{"tpmb", radar + "sensor[1].scan_period=4", beam, false},
		{"bg-u-tcphd", learns + "scenario.times=[1,2,3000]", generators, true},
		{"bg-u-tcphd", learns + "scenario.times=[1,2,300]", generators, false},
		{"bg-u-tphd", learns + "scenario.times=[1,2,3000]", generators, false},
		{"oracle", anywhere + "scenario.times=[1,2,4]", uninformed, true},
		{"gnn", anywhere + radar + "sensor[1].scan_period=4", uninformed, true},
		{"gnn", anywhere, uninformed, false},
		{"gnn", "scenario.times=[1,2,4]", uninformed, false},
	} {
		sets := strings.Fields(fmt.Sprintf("target=[] filter=[{name='A',kind=%q}] %s", c.kind, c.sets))
		setup := must(must(experiment.Load("scenario1", sets, input.Quiet)).Setup(0))
		if got := cell.CorrectedSince(setup, 0, 0); slices.Contains(got, c.name) != c.want {
			t.Errorf("%+v gives %q", c, got)
		}
	}
}

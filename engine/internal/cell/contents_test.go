package cell_test

import (
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
)

func serves(holds, needs string) bool {
	return !slices.ContainsFunc(strings.Fields(needs), func(word string) bool { return !slices.Contains(strings.Fields(holds), word) })
}

func contents(t *testing.T, sets ...string) cell.Contents {
	return load(t, append(sets, "filter=[{name='A', kind='gnn'}]")...).Cells[0].Contents
}

func TestARecordServesEveryAverageAndAnySteps(t *testing.T) {
	for _, measured := range []string{"metric.gospa=true", "metric.measures=['all']", "metric.ospa2_window=3"} {
		holds := contents(t, measured).Holds
		for _, average := range measure.AverageNames {
			if needs := contents(t, measured, "metric.average="+average, "metric.steps=[3, 9]").Needs; !serves(holds, needs) {
				t.Errorf("%s: %q does not serve %q", measured, holds, needs)
			}
		}
	}
}

func TestARecordDoesNotServeWhatItLacks(t *testing.T) {
	holds := contents(t, "metric.ospa2_window=3").Holds
	for _, set := range []string{"metric.ospa2_window=4", "metric.gospa=true", "report.pd=true", "metric.measures=['nees']"} {
		if serves(holds, contents(t, set).Needs) {
			t.Errorf("%q serves %s", holds, set)
		}
	}
	if got := contents(t, "report.snapshots=[9, 2, 9]").Drawn; got != "snapshot=2 snapshot=9" {
		t.Errorf("the snapshots are %q", got)
	}
}

func TestACorrectionToAMeasureConcernsOnlyThatMeasure(t *testing.T) {
	const third = 4 // the corrections that the third release knew
	for name, stale := range map[string]bool{"nees": true, "fragmentations": true, "completeness": false, "spuriousness": false} {
		config := load(t, "filter=[{name='A', kind='gnn'}]", "metric.measures=['"+name+"']").First
		old, now := cell.ContentsOf(config, third), cell.ContentsOf(config, cell.Corrections())
		named := cell.MeasuresCorrectedSince(config.Plan().Requests, third)
		if serves(old.Holds, now.Needs) == stale || (len(named) == 1) != stale {
			t.Errorf("%s: an old record holds %q, and %q is needed; the corrections are %q", name, old.Holds, now.Needs, named)
		}
	}
	if cell.KeysChangedSince(cell.Corrections()) || !cell.KeysChangedSince(third) {
		t.Error("some keys have changed since the third release, and none since the last correction")
	}
}

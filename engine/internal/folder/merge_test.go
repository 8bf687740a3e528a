package folder

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

func TestMerge(t *testing.T) {
	// Shard 0 of 2 has blocks 0 and 2, and shard 1 has blocks 1 and 3, of 4 runs each.
	shard := func(index int, set string) string {
		c := Claim{Dir: t.TempDir(), Shard: store.Shard{Index: index, Count: 2}, Shards: 2}
		must(0, compute(t, load(t, set), c))
		return c.Dir
	}
	even, odd, foreign := shard(0, "runs=12"), shard(1, "runs=20"), shard(1, "seed=2")
	for want, others := range map[string][]string{
		"12 runs, 2 shards, 4 missing": {even},
		"20 runs, 2 shards, 4 missing": {even, odd},
		"-replace -shard 1/2":          {even, foreign},
		"left out":                     {even, t.TempDir()},
		"none of the folders":          {t.TempDir()},
		"holds no results":             nil,
	} {
		said := ""
		got := state(Merge(filepath.Join(t.TempDir(), "all"), others, noteIn(&said)))
		if !strings.Contains(got+said, want) {
			t.Errorf("got %q and the warnings %q, want %q", got, said, want)
		}
	}
}

func TestAtMostTenMissingShardsAreListed(t *testing.T) {
	for shards, listed := range map[int]int{0: 0, 10: 10, 11: 10} {
		got := fmt.Sprint(claimed(t, Claim{Dir: t.TempDir(), Shards: shards}, "runs=200").CheckComplete())
		if !strings.Contains(got, "200 runs") || strings.Count(got, fmt.Sprintf("/%d\n", shards)) != listed ||
			strings.Contains(got, "so on") != (shards > listed) {
			t.Errorf("%d shards: %s", shards, got)
		}
	}
}

func TestTheShortfallAddsUpThePointsThatNeedMore(t *testing.T) {
	f := &Folder{Experiment: load(t, "filter=[{name='A',kind='gnn'},{name='B',kind='gnn'}]")}
	f.progress = []stats.Progress{{Runs: 32, Needed: 50}, {Runs: 32, Needed: 32, Done: true}, {Runs: 32, Needed: 40}}
	for _, want := range []string{"2 of 3", "52 more", "up to 50"} {
		if got := f.Shortfall(); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
	f.progress[0].Runs = 0
	if got := f.Shortfall(); got != "" {
		t.Errorf("with a point that has no runs: %s", got)
	}
}

func TestAShardThatHasDoneItsRoundGoesOnUnlessItIsQueued(t *testing.T) {
	sets := []string{"runs=2000", "precision=1e-4"}
	c := Claim{Dir: t.TempDir(), Shard: store.Shard{Count: 2}, Shards: 2}
	first := claimed(t, c, sets...)
	if done := must(first.Plan()); done {
		t.Fatal("an empty folder is done")
	}
	round := first.Experiment.TotalRuns()
	must(0, compute(t, first.Experiment, c))
	for queued, want := range map[bool]int{true: round, false: stats.Look(4 * round)} {
		f := must(Prepare(load(t, sets...), c, input.Quiet))
		must(0, f.PlanShard(c.Shard, queued))
		_ = f.Store.Close()
		if got := f.Experiment.TotalRuns(); got != want {
			t.Errorf("queued %v: %d runs, want %d", queued, got, want)
		}
	}
}

func TestTheNextRoundFollowsTheEstimatedNeed(t *testing.T) {
	for _, c := range []struct{ shards, needed, aim int }{
		{0, 40, 33}, {0, 150, 100}, {0, 900, 128}, {2, 10, 33}, {2, 900, 990},
	} {
		f := claimed(t, Claim{Dir: t.TempDir(), Shards: c.shards}, "runs=2000", "precision=0.01")
		f.progress = []stats.Progress{{Runs: 32, Needed: c.needed}}
		if done := must(f.Plan()); done || f.Experiment.TotalRuns() != stats.Look(c.aim) {
			t.Errorf("%+v gives %d runs, done %v", c, f.Experiment.TotalRuns(), done)
		}
	}
}

func TestAPointThatReachesItsPrecisionStopsAtTheFirstLook(t *testing.T) {
	c := Claim{Dir: t.TempDir()}
	first := stats.Look(1)
	must(0, compute(t, load(t, fmt.Sprint("runs=", first)), c))
	f := claimed(t, c, "runs=2000", "precision=0.9")
	if done := must(f.Plan()); !done || f.Experiment.TotalRuns() != first {
		t.Errorf("%d runs, done %v", f.Experiment.TotalRuns(), done)
	}
}

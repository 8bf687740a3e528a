package folder

import (
	"strings"
	"sync/atomic"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/pool"
	"trajbench/engine/internal/store"
)

func load(t *testing.T, sets ...string) *experiment.Experiment {
	t.Helper()
	e, err := experiment.Load("scenario1", append([]string{"runs=12", "scenario.steps=3", "filter=[{name='A',kind='gm-tphd'}]"}, sets...), input.Quiet)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// compute runs a claim to its end.
func compute(t *testing.T, e *experiment.Experiment, c Claim) error {
	t.Helper()
	f, err := Prepare(e, c, input.Quiet)
	if err != nil {
		return err
	}
	defer func() { _ = f.Store.Close() }()
	return pool.Run(t.Context(), e, f.Store, c.Shard, 1, new(atomic.Int64))
}

func TestGapsAreNamedByShard(t *testing.T) {
	dir := t.TempDir()
	if err := compute(t, load(t), Claim{Dir: dir, Shard: store.Shard{Index: 1, Count: 3}, Shards: 3}); err != nil {
		t.Fatal(err)
	}
	f, err := Open(dir, input.Quiet)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Store.Close() }()
	if err := f.CheckComplete(); err == nil || !strings.Contains(err.Error(), "8 runs are missing, from shards 0,2 of 3") {
		t.Errorf("got %v", err)
	}
}

func TestAnotherExperimentIsRefused(t *testing.T) {
	c := Claim{Dir: t.TempDir()}
	if err := compute(t, load(t), c); err != nil {
		t.Fatal(err)
	}
	if err := compute(t, load(t, "seed=2"), c); err == nil || !strings.Contains(err.Error(), "seed was 1, and is now 2") {
		t.Errorf("got %v", err)
	}
	if err := compute(t, load(t, "sweep.seed=[1,2]"), c); err != nil {
		t.Errorf("more cells give %v", err)
	}
}

func TestRanges(t *testing.T) {
	if got := Ranges([]int{0, 1, 2, 3, 7, 9, 10}); got != "0-3,7,9-10" {
		t.Errorf("got %s", got)
	}
}

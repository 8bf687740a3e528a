// Package reporttest makes result folders from values that a test writes down. No filter is run.
package reporttest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/world"
)

// The cut-off is a power of 2, so that the store keeps small whole numbers exactly.
const base = `
runs = 2
scenario = { steps = 3, dt = 2 }
metric.c = 64
target = [{ state = [0, 100, 10, 0], birth = 1, death = 2 }]
birth = [{ weight = 0.01, mean = [0, 100, 0, 0], std = [50, 50, 50, 50] }]
filter = [{ name = "A", kind = "gm-tphd" }]
`

// Run is some series of one run, by step. A distance is given as it is, and not
// squared. A single value holds at every step, and a series that is left out is 0.
type Run map[string][]float64

// Data gives each run of each cell. All runs of a cell must have the same series.
type Data func(point, filter, run int) Run

// Levels gives each cell a constant TM, by point and then filter. So a lower one always wins, and equal ones tie.
func Levels(levels ...[]float64) Data {
	return func(point, filter, _ int) Run { return Run{"tm": {levels[point][filter]}} }
}

// Runs gives every cell the same runs.
func Runs(runs ...Run) Data { return func(_, _, run int) Run { return runs[run] } }

// Uneven gives every cell two runs of a distance, whose averages all differ:
//
//	step    1   2   3
//	run 0  14   1   7
//	run 1  34   7  17
//	mean   24   4  12
//	RMS    26   5  13
func Uneven(name string) Data { return Runs(Run{name: {14, 1, 7}}, Run{name: {34, 7, 17}}) }

// Filters returns a line of TOML with an entry for each name. One called "oracle" is of that kind.
func Filters(names ...string) string {
	var entries []string
	for i, name := range names {
		// Entries that differ only in name would share their records.
		entry := fmt.Sprintf(`{ name = %q, kind = "gm-tphd", survival = %v }`, name, 1-float64(i+1)/64)
		if name == "oracle" {
			entry = `{ name = "oracle", kind = "oracle" }`
		}
		entries = append(entries, entry)
	}
	return "filter = [" + strings.Join(entries, ", ") + "]"
}

// Folder stores the runs of an experiment, or none if data is nil. Unless the lines of TOML say otherwise,
// it is called "tiny", and has the filter A, 2 runs and 3 steps of 2 s. A run of filter i takes i+1 ms.
func Folder(t testing.TB, data Data, lines ...string) *folder.Folder {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "tiny.toml")
	Check(t, os.WriteFile(filepath.Join(dir, "base.toml"), []byte(base), 0o600))
	Check(t, os.WriteFile(path, []byte("extends = 'base.toml'\n"+strings.Join(lines, "\n")), 0o600))
	e, err := experiment.Load(path, nil, input.Quiet)
	Check(t, err)
	f := &folder.Folder{Dir: dir, Experiment: e, Manifest: folder.NewManifest(e, "trajbench -exp tiny.toml", 0)}
	f.Store, err = store.Open(dir, store.Shard{})
	Check(t, err)
	t.Cleanup(func() { Check(t, f.Store.Close()) })
	for _, c := range e.Cells {
		setup, err := e.Setup(c.Point)
		Check(t, err)
		for block := 0; data != nil && store.BlockStart(block) < c.Runs; block++ {
			if f.Store.Have(c, block) == 0 {
				Check(t, f.Store.Append(record(t, setup, c, block, data)))
			}
		}
	}
	return f
}

// Results is Folder, read.
func Results(t testing.TB, data Data, lines ...string) *results.Results {
	t.Helper()
	f := Folder(t, data, lines...)
	r := results.New(f.Experiment)
	Check(t, r.Read(t.Context(), f.Store, 1, nil))
	return r
}

func record(t testing.TB, setup *world.Setup, c cell.Cell, block int, data Data) *store.Record {
	plan, steps := setup.Plan(), setup.Scenario.Steps
	scorer, err := measure.NewScorer(plan, setup.Scene(c.Filter))
	Check(t, err)
	r := &store.Record{Key: c.Key, Block: block, Contents: c.Holds, Steps: steps, Processor: true}
	r.Runs = store.BlockRuns(block, c.Runs)
	r.Nanos = int64(r.Runs*(c.Filter+1)) * 1e6
	names := slices.Concat(scorer.SeriesNames, []string{measure.CountTrue, measure.Count, measure.CountSquared})
	names = slices.AppendSeq(names, maps.Keys(data(c.Point, c.Filter, 0)))
	slices.Sort(names)
	r.Sums.Names, r.Errors.Names, r.Totals.Names = slices.Compact(names), plan.ByRun(), scorer.TotalNames
	r.Sums.Values = make([]float64, len(r.Sums.Names)*steps)
	for i := range r.Runs {
		run := data(c.Point, c.Filter, store.BlockStart(block)+i).stored(r.Sums.Names, steps)
		for j, name := range r.Sums.Names {
			for k, v := range run[name] {
				r.Sums.Values[j*steps+k] += v
			}
		}
		for _, name := range r.Errors.Names {
			for _, v := range run[name] {
				r.Errors.Values = append(r.Errors.Values, float32(v/plan.Scale(name)))
			}
		}
		for _, name := range r.Totals.Names {
			total := 0.0
			for _, v := range run[name] {
				total += v
			}
			r.Totals.Values = append(r.Totals.Values, total)
		}
	}
	return r
}

// stored returns the named series as a scorer has them, with each distance both squared and plain.
func (r Run) stored(names []string, steps int) Run {
	out := Run{}
	for _, name := range names {
		out[name] = make([]float64, steps)
	}
	for name, given := range r {
		for k := range steps {
			v := given[k%len(given)]
			out[name][k] = v
			if plain := out[measure.Plain(name)]; plain != nil {
				out[name][k], plain[k] = v*v, v
			}
		}
	}
	return out
}

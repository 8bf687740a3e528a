package bundle

import (
	"archive/zip"
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
)

// Try unpacks the bundle, and has each tracker repeat one run there. That finds
// a file which the tracker reads, and which is neither named nor watched.
func (b *Bundle) Try(ctx context.Context, warn input.Warn) error {
	if !b.fresh.First.StartsPrograms() {
		return nil
	}
	root, err := os.MkdirTemp("", "trajbench-bundle-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(root) }()
	if err := b.unpack(root); err != nil {
		return err
	}
	for filter, f := range b.fresh.First.Filters {
		if f.Traits.StartsProgram {
			if err := b.try(ctx, root, filter, warn); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *Bundle) unpack(root string) error {
	var packed bytes.Buffer
	if err := b.Write(&packed); err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		return err
	}
	return os.CopyFS(root, archive)
}

func (b *Bundle) try(ctx context.Context, root string, filter int, warn input.Warn) error {
	setup, err := b.fresh.Setup(0)
	if err != nil {
		return err
	}
	stored, err := stats.RunsOf(b.from.Store, b.from.Experiment.Cells[filter], setup.Plan())
	if err != nil {
		return err
	}
	f := &setup.Filters[filter]
	dir, command := f.Dir, f.Command
	f.Dir, f.Command = filepath.Join(root, b.inside(dir)), slices.Clone(command)
	for i, word := range command {
		if i > 0 || !isInstalled(word) {
			f.Command[i] = b.word(dir, word, false)
		}
	}
	unpacked, errUnpacked := firstRun(ctx, setup, filter)
	if errUnpacked == nil && !store.Differs(unpacked, stored.Values[0]) {
		return nil
	}
	f.Dir, f.Command = dir, command
	switch own, err := firstRun(ctx, setup, filter); {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		warn("%q does not run on this machine, so we could not check that the bundle has all its files: %v", f.Name, err)
		return nil
	case store.Differs(own, stored.Values[0]):
		return input.Errorf("%q now scores %.6g in run 0, and %.6g is stored, so the tables would not repeat: "+
			"list every file that it reads in its watch, or give it a fixed seed, and run the experiment again", f.Name, own, stored.Values[0])
	}
	return input.Errorf("%q does not repeat its run 0 from the bundle, so it reads a file that is not there: "+
		"list that file in its watch, and run the experiment again with -replace", f.Name)
}

// firstRun returns the ranking measure of a filter's run 0.
func firstRun(ctx context.Context, setup *world.Setup, filter int) (float64, error) {
	source, err := simulate.New(setup)
	if err != nil {
		return 0, err
	}
	how := tracker.Scoring{Plan: setup.Plan().Ranking().PerRun(), Scene: setup.Scene(filter)}
	return tracker.Score(ctx, setup, filter, source.Run(0), how)
}

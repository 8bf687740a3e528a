package cli

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/memory"
	"trajbench/engine/internal/offline"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/world"
)

var simulateCommand = command{
	name: "simulate", usage: "simulate -exp FILE|NAME [-run N | -runs N] -out DIR [FLAGS]", define: defineSimulate,
	summary: "Write the truth.csv and scans.csv of one run, or of many",
	examples: `simulate -exp scenario1 -run 0 -out run0
simulate -exp scenario1 -runs 100 -out runs`,
}

type simulator struct {
	*console
	experimentFlags
	index, runs int
	dir         string
	replace     bool
}

func defineSimulate(c *console, flags *flag.FlagSet) action {
	s := &simulator{console: c, index: -1}
	s.define(flags, false)
	number(flags, "run", "simulate run `N`, counting from 0 (default 0)", 0, math.MaxInt32, func(n int) { s.index = n })
	number(flags, "runs", "simulate the first `N` runs, and add a run column", 1, math.MaxInt32, func(n int) { s.runs = n })
	flags.StringVar(&s.dir, "out", "", "write the two files in `DIR`")
	flags.BoolVar(&s.replace, "replace", false, "overwrite a truth.csv or scans.csv that simulate did not write")
	c.defineQuiet(flags)
	return s.simulate
}

func (s *simulator) simulate(_ context.Context, args []string) error {
	switch err := noArguments(args); {
	case err != nil:
		return err
	case s.dir == "":
		return input.Errorf("-out is missing: give a folder for truth.csv and scans.csv")
	case s.index >= 0 && s.runs > 0:
		return input.Errorf("-run and -runs are both given: remove one")
	}
	s.worldOnly = true
	setup, err := s.firstPoint(s.console)
	if err != nil {
		return err
	}
	source, err := simulate.New(setup)
	if err != nil {
		return err
	}
	out := s.folder()
	if err := out.Check(truthFile, scansFile); err != nil {
		return err
	}
	var truth, scans bytes.Buffer
	if err := s.write(setup, source, &truth, &scans); err != nil {
		return err
	}
	which := fmt.Sprint("run ", max(s.index, 0))
	if s.runs > 0 {
		which = fmt.Sprint("runs 0 to ", s.runs-1)
	}
	err = out.Deliver(func(dir string) error {
		return errors.Join(store.WriteText(filepath.Join(dir, truthFile), truth.String()), store.WriteText(filepath.Join(dir, scansFile), scans.String()))
	}, nil, s.warn)
	if err == nil {
		err = s.noteScans(offline.Stamp(source))
	}
	if err != nil {
		return err
	}
	s.say("Wrote truth.csv and scans.csv of %s in %s", which, s.dir)
	return nil
}

func (s *simulator) write(setup *world.Setup, source *simulate.Simulator, truth, scans *bytes.Buffer) error {
	const mostBytes = 2 << 30
	var first []string
	if s.runs > 0 {
		first = []string{"run"}
	}
	size := setup.StateSize
	if setup.Recording != nil {
		size = len(setup.Metric.Components)
	}
	tracks := datafile.NewTrackWriter(truth, setup.FileColumns(&setup.Physics), size, first...)
	looks := datafile.NewScanWriter(scans, setup.FileSensors(), setup.Axes, first...)
	_, _ = tracks.Flush(), looks.Flush() // A buffer cannot fail.
	headers := truth.Len() + scans.Len()
	available, _ := memory.Limit()
	for i := range max(s.runs, 1) {
		run, prefix := source.Run(max(s.index, i)), ""
		if s.runs > 0 {
			prefix = strconv.Itoa(i) + ","
		}
		tracks.Write(prefix, run.Truth)
		for k, step := range run.Steps {
			for j := range step.Looks {
				looks.Write(prefix, k+1, &step.Looks[j])
			}
		}
		if err := errors.Join(tracks.Flush(), looks.Flush()); err != nil {
			return err
		}
		// The first run may be a small one, so the estimate is made again after each.
		size := float64(truth.Len()+scans.Len()-headers) / float64(i+1) * float64(s.runs)
		if s.runs > 1 && size > min(mostBytes, available/4) {
			return input.Errorf("-runs %d would write about %s, which is too much to hold at once: ask for fewer runs", s.runs, memory.Format(size))
		}
	}
	return nil
}

const truthFile, scansFile = "truth.csv", "scans.csv"

// folder is strict, since a user's recording may well be called truth.csv.
func (s *simulator) folder() outdir.Dir {
	out := outdir.Dir{
		Path: s.dir, Command: "simulate", Then: time.Now(), Strict: true, Overwrite: s.replace, Mend: ", or add -replace to overwrite it",
	}
	listed, _ := os.ReadFile(filepath.Join(s.dir, offline.ListFile)) // The first three releases put the files' digests there.
	if bytes.Count(listed, []byte("\n")) < 2 {                       // It has only the stamp.
		return out
	}
	for _, name := range []string{truthFile, scansFile} {
		data, _ := os.ReadFile(filepath.Join(s.dir, name))
		if bytes.Contains(listed, fmt.Appendf(nil, "%x\n", sha256.Sum256(data))) {
			out.Earlier = append(out.Earlier, name)
		}
	}
	return out
}

// noteScans records whose scans the folder has. If it had others, it warns of the files that may have been made from those.
func (s *simulator) noteScans(stamp string) error {
	path := filepath.Join(s.dir, offline.ListFile)
	before, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(s.dir)
	for _, entry := range entries {
		name := entry.Name()
		if before != nil && !bytes.Contains(before, []byte(stamp)) && filepath.Ext(name) == ".csv" && name != truthFile && name != scansFile {
			s.warn("%s had the scans of another seed or scenario: if %s has tracks of those, track again", s.dir, name)
		}
	}
	return store.WriteText(path, stamp)
}

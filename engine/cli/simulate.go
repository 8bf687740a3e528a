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

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
)

var simulateCommand = command{
	name: "simulate", usage: "simulate -exp FILE|NAME -run N -out DIR [FLAGS]", define: defineSimulate,
	summary:  "Write one run's truth.csv and scans.csv",
	examples: "simulate -exp scenario1 -run 0 -out run0",
}

func defineSimulate(c *console, flags *flag.FlagSet) action {
	var x experimentFlags
	var index int
	x.define(flags, false)
	number(flags, "run", "simulate run `N`, counting from 0 (default 0)", 0, math.MaxInt32, func(n int) { index = n })
	out := flags.String("out", "", "write the two files in `DIR`")
	replace := flags.Bool("replace", false, "overwrite a truth.csv or scans.csv that simulate did not write")
	c.defineQuiet(flags)
	return func(_ context.Context, args []string) error {
		if err := noArguments(args); err != nil {
			return err
		}
		if *out == "" {
			return input.Errorf("-out is missing: give a folder for truth.csv and scans.csv")
		}
		setup, err := x.firstPoint(c)
		if err != nil {
			return err
		}
		simulator, err := simulate.New(setup)
		if err != nil {
			return err
		}
		run := simulator.Run(index)
		var truth, scans bytes.Buffer
		if err := errors.Join(datafile.WriteTrajectories(&truth, run.Truth, setup.Columns(&setup.Physics)), datafile.WriteScans(&scans, run.Scans, len(setup.Region), setup.Clutter.Polar)); err != nil {
			return err
		}
		if err := writeOwn(*out, map[string][]byte{"truth.csv": truth.Bytes(), "scans.csv": scans.Bytes()}, *replace); err != nil {
			return err
		}
		c.say("Wrote truth.csv and scans.csv of run %d in %s", index, *out)
		return nil
	}
}

// writeOwn writes files, but not over ones that it did not write: a user's
// recording may well be called truth.csv. It knows its own by their digests.
func writeOwn(dir string, files map[string][]byte, replace bool) error {
	digest := func(data []byte) []byte { return fmt.Appendf(nil, "%x\n", sha256.Sum256(data)) }
	list := filepath.Join(dir, ".simulated")
	known, _ := os.ReadFile(list)
	for name, data := range files {
		path := filepath.Join(dir, name)
		if old, err := os.ReadFile(path); err == nil && !replace && !bytes.Equal(old, data) && !bytes.Contains(known, digest(old)) {
			return input.Errorf("%s exists, and simulate did not write it: choose another folder with -out, or add -replace to overwrite it", path)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return input.Errorf("-out: %w: choose another folder", err)
	}
	known = nil
	for name, data := range files {
		if err := store.WriteText(filepath.Join(dir, name), string(data)); err != nil {
			return err
		}
		known = append(known, digest(data)...)
	}
	return store.WriteText(list, string(known))
}

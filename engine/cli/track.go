package cli

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"io"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/advice"
	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/plots"
)

var trackCommand = command{
	name: "track", usage: "track -exp FILE|NAME -filter NAME -scans FILE [FLAGS]", saves: true, define: defineTrack,
	summary: "Run one filter over a file of scans, and print its trajectories",
	examples: `track -exp scenario1 -filter BG-U-TCPHD -scans scans.csv > tracks.csv
track -exp pedestrians -filter BG-TPMB -scans det.txt -plot tracks.png
track -exp experiment.toml -filter mine -run 17 -format jsonl`,
}

type follower struct {
	*console
	experimentFlags
	dataFlags
	filter, scans, format, plot string
	run                         int
	covariance, allSteps        bool
	source                      *datafile.Table // the file of scans, if any
}

func defineTrack(c *console, flags *flag.FlagSet) action {
	t := &follower{console: c, run: -1}
	t.experimentFlags.define(flags, false)
	t.dataFlags.define(c, flags)
	flags.StringVar(&t.filter, "filter", "", "the `NAME` of one of the experiment's filters")
	flags.StringVar(&t.scans, "scans", "", "a `FILE` with columns such as step,x,y or time,sensor,range,bearing, or MOTChallenge detections")
	flags.StringVar(&t.format, "format", "csv", "the `FORM`: csv for each trajectory once, jsonl for the estimate at every step")
	flags.StringVar(&t.plot, "plot", "", "also draw the trajectories in a .png, .svg or .pdf `FILE`")
	flags.BoolVar(&t.covariance, "covariance", false, "also give the covariance that each state had when it was the present one")
	flags.BoolVar(&t.allSteps, "all-steps", false, "also write a row with no track for each step that has no estimate, and for the last")
	number(flags, "run", "replay simulated run `N`, from 0, in place of -scans", 0, math.MaxInt32, func(n int) { t.run = n })
	return t.track
}

func (t *follower) track(ctx context.Context, args []string) error {
	if err := errors.Join(noArguments(args), checkChoice("-format", t.format, "csv", "jsonl")); err != nil {
		return err
	}
	if t.plot != "" && !slices.Contains(figureFormats, formatOf(t.plot)) {
		return input.Errorf("-plot %s: end the file's name with .png, .svg, .pdf or .tex", t.plot)
	}
	setup, err := t.firstPoint(t.console)
	if err != nil {
		return err
	}
	index, err := findFilter(setup.Config, t.filter)
	if err != nil {
		return err
	}
	setup, run, err := t.data(setup, index)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(t.out)
	collection, err := t.follow(ctx, out, setup, index, run)
	found, covariances := collection.Trajectories()
	if err == nil && t.format == "csv" {
		columns := setup.FileColumns(setup.Told[index])
		columns.Source = t.source
		if t.allSteps {
			columns.Steps = len(run.Steps)
		}
		if t.covariance {
			columns.Covariance = covariances
		}
		err = datafile.WriteTrajectories(out, found, columns)
	}
	if err = errors.Join(err, out.Flush()); err != nil || t.plot == "" {
		return err
	}
	return t.draw(setup, setup.Filters[index].Name, run, found)
}

func findFilter(setup *schema.Config, name string) (int, error) {
	var names []string
	for _, f := range setup.Filters {
		names = append(names, f.Name)
	}
	switch index := slices.Index(names, name); {
	case index >= 0, name == "" && len(names) == 1:
		return max(index, 0), nil
	case name == "":
		return 0, input.Errorf("-filter is missing: use one of %s", strings.Join(names, ", "))
	}
	return 0, input.Errorf("-filter: the experiment has no filter %q: %s", input.Clip(name), input.Suggest(name, names))
}

// data returns the scans of the file or of the simulated run, and the setup that fits them.
func (t *follower) data(setup *world.Setup, index int) (*world.Setup, *simulate.Run, error) {
	switch {
	case t.run >= 0 && t.scans != "":
		return nil, nil, input.Errorf("-scans and -run are both given: remove one")
	case t.run >= 0 && t.given():
		return nil, nil, input.Errorf("-run reads no file, so the flags that describe one have no effect: remove them, or give -scans")
	case t.run >= 0:
		simulator, err := simulate.New(setup)
		if err != nil {
			return nil, nil, err
		}
		return setup, simulator.Run(t.run), nil
	case setup.Filters[index].Traits.SeesTruth:
		return nil, nil, input.Errorf("the oracle needs the truth, which a file of scans lacks: choose another -filter, or give -run N in place of -scans")
	case setup.Filters[index].Traits.Offline:
		return nil, nil, input.Errorf("%q is a file of tracks, and cannot follow other scans: choose another -filter, or give -run N in place of -scans", t.filter)
	}
	t.inherit(setup.Scenario.ScansFormat)
	t.options = setup.ScanOptions(t.options)
	tables, err := t.read(t.console, datafile.File{Path: t.scans})
	if err != nil {
		return nil, nil, err
	}
	t.source = tables[0]
	return t.fit(setup.Config, index)
}

func (t *follower) fit(config *schema.Config, index int) (*world.Setup, *simulate.Run, error) {
	setup, err := world.ForScans(config, index, t.source)
	if err != nil {
		return nil, nil, err
	}
	if dt := setup.Scenario.DT; t.options.StepLength > 0 && t.options.StepLength != dt {
		t.warn("-step-length is %v, but the motion model uses scenario.dt = %v: add -set scenario.dt=%v if they share a unit", t.options.StepLength, dt, t.options.StepLength)
	}
	last, _ := t.source.LastStep(datafile.MaxSteps) // ForScans has checked it.
	if warning := advice.StreakWarning(&setup.Filters[index], last/world.StepsPerScan(setup.Config)); warning != "" {
		t.warn("%s", warning)
	}
	run, err := simulate.Recorded(setup, t.source, t.warn)
	return setup, run, err
}

func (t *follower) draw(setup *world.Setup, title string, run *simulate.Run, found []model.Trajectory) error {
	columns, last := setup.Columns(&setup.Physics), len(run.Steps)
	scene := figures.Scene{Setup: setup, Now: last, Looks: map[int][]model.Look{}, Distinct: true}
	scene.Truth, scene.Estimate = columns.Paths(run.Truth, last), columns.Paths(found, last)
	for k, step := range run.Steps {
		scene.Looks[k+1] = step.Looks
	}
	figure := plots.Figure{Columns: 2, Panels: scene.Panels(title)}
	return store.WriteFile(t.plot, 0o666, func(w io.Writer) error { return figure.Write(w, formatOf(t.plot)) })
}

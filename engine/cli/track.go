package cli

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"io"
	"math"
	"path/filepath"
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
	source                      *datafile.Table // the file of scans, if any
}

func defineTrack(c *console, flags *flag.FlagSet) action {
	t := &follower{console: c, run: -1}
	t.experimentFlags.define(flags, false)
	t.dataFlags.define(c, flags)
	flags.StringVar(&t.filter, "filter", "", "the `NAME` of one of the experiment's filters")
	flags.StringVar(&t.scans, "scans", "", "a `FILE` with columns step,x,y, or MOTChallenge detections")
	flags.StringVar(&t.format, "format", "csv", "the `FORM`: csv for each trajectory once, jsonl for the estimate at every step")
	flags.StringVar(&t.plot, "plot", "", "also draw the trajectories in a .png, .svg or .pdf `FILE`")
	number(flags, "run", "replay simulated run `N`, from 0, in place of -scans", 0, math.MaxInt32, func(n int) { t.run = n })
	return t.track
}

func (t *follower) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(t.plot), "."))
}

func (t *follower) track(ctx context.Context, args []string) error {
	if err := errors.Join(noArguments(args), checkChoice("-format", t.format, "csv", "jsonl")); err != nil {
		return err
	}
	if t.plot != "" && !slices.Contains([]string{"png", "svg", "pdf"}, t.plotFormat()) {
		return input.Errorf("-plot %s: end the file's name with .png, .svg or .pdf", t.plot)
	}
	setup, err := t.firstPoint(t.console)
	if err != nil {
		return err
	}
	index, err := findFilter(setup, t.filter)
	if err != nil {
		return err
	}
	run, err := t.data(setup, index)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(t.out)
	found, err := t.trajectories(ctx, out, setup, index, run)
	if err == nil && t.format == "csv" {
		columns := setup.Columns(setup.Told[index])
		columns.Source = t.source
		err = datafile.WriteTrajectories(out, found, columns)
	}
	if err = errors.Join(err, out.Flush()); err != nil || t.plot == "" {
		return err
	}
	return t.draw(setup, setup.Filters[index].Name, run, found)
}

func findFilter(setup *world.Setup, name string) (int, error) {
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

// data returns the scans of the file, or of the simulated run.
func (t *follower) data(setup *world.Setup, index int) (*simulate.Run, error) {
	switch {
	case t.run >= 0 && t.scans != "":
		return nil, input.Errorf("-scans and -run are both given: remove one")
	case t.run >= 0 && t.given():
		return nil, input.Errorf("-run reads no file, so the flags that describe one have no effect: remove them, or give -scans")
	case t.run >= 0:
		simulator, err := simulate.New(setup)
		if err != nil {
			return nil, err
		}
		return simulator.Run(t.run), nil
	case setup.Filters[index].Kind == schema.KindOracle:
		return nil, input.Errorf("the oracle needs the truth, which a file of scans lacks: choose another -filter, or give -run N in place of -scans")
	}
	t.options.Unit, t.options.Axes, t.options.Polar = setup.Report.LengthUnit, len(setup.Region), setup.Clutter.Polar
	tables, err := t.read(t.console, datafile.File{Path: t.scans})
	if err != nil {
		return nil, err
	}
	table := tables[0]
	t.source = table
	table.CheckRegion(map[bool]string{false: "scenario.region", true: "sensor.coverage"}[setup.Clutter.Polar], setup.Region, func(z []float64) bool {
		return setup.Physics.Sensor.Fold(slices.Clone(z), setup.Region)
	})
	last, err := table.LastStep(datafile.MaxSteps)
	if err != nil {
		return nil, err
	}
	if dt := setup.Scenario.DT; t.options.StepLength > 0 && t.options.StepLength != dt {
		t.warn("-step-length is %v, but the motion model uses scenario.dt = %v: add -set scenario.dt=%v if they share a unit", t.options.StepLength, dt, t.options.StepLength)
	}
	if warning := advice.StreakWarning(&setup.Filters[index], last); warning != "" {
		t.warn("%s", warning)
	}
	return &simulate.Run{Scans: table.Scans(max(last, setup.Scenario.Steps))}, nil
}

func (t *follower) draw(setup *world.Setup, title string, run *simulate.Run, found []model.Trajectory) error {
	var measurements [][]float64
	for k, scan := range run.Scans {
		for _, z := range datafile.Rows(scan) {
			measurements = append(measurements, append([]float64{float64(k + 1)}, z...))
		}
	}
	columns, last := setup.Columns(&setup.Physics), len(run.Scans)
	panel := figures.Scene(setup.Config, last, measurements, columns.Paths(run.Truth, last), columns.Paths(found, last), true)
	panel.Title = title
	figure := plots.Figure{Panels: []plots.Panel{panel}}
	return store.WriteFile(t.plot, 0o666, func(w io.Writer) error { return figure.Write(w, t.plotFormat()) })
}

package cli

import (
	"context"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/replay"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
)

var viewCommand = command{
	name: "view", usage: "view DIR -filter NAME [-filter NAME] -run N|worst -out FILE.html", saves: true, define: defineView,
	summary: "Replay one stored run as a page that plays it",
	examples: `view results/comparison -filter BG-U-TPHD -run worst -out worst.html
view results/leaderboard -filter GNN -filter TPMBM -run 17 -set detection.pd=0.73 -out run.html`,
}

type viewer struct {
	*console
	filters, sets []string
	run, page     string
}

func defineView(c *console, flags *flag.FlagSet) action {
	v := &viewer{console: c}
	list(flags, "filter", "the `NAME` of a filter; give it twice for two side by side", &v.filters)
	list(flags, "set", "choose a point of the sweep, as `KEY=VALUE`; may be repeated", &v.sets)
	flags.StringVar(&v.run, "run", "worst", "the run's number `N`, from 0, or the first filter's worst by metric.rank_by")
	flags.StringVar(&v.page, "out", "run.html", "the `FILE` to write")
	c.defineQuiet(flags)
	return v.view
}

func (v *viewer) view(ctx context.Context, args []string) error {
	switch ending := strings.ToLower(filepath.Ext(v.page)); {
	case len(args) != 1:
		return input.Errorf("view needs one result folder, as in: trajbench view results/lowpd -filter BG-U-TPHD")
	case len(v.filters) > 2:
		return input.Errorf("-filter is given %d times: a page shows one or two", len(v.filters))
	case ending != ".html" && ending != ".htm":
		return input.Errorf("-out %s: end the file's name with .html", v.page)
	case v.filters == nil:
		v.filters = []string{""}
	}
	f, err := folder.Open(args[0], v.warn)
	if err != nil {
		return err
	}
	defer func() { _ = f.Store.Close() }() // it is only read
	if _, err := f.Plan(); err != nil {
		return err
	}
	point, err := v.point(f.Experiment)
	if err != nil {
		return err
	}
	setup, err := f.Experiment.Setup(point)
	if err != nil {
		return err
	}
	var indices []int
	var stored []stats.Runs
	for _, name := range v.filters {
		index, err := findFilter(setup.Config, name)
		if err != nil {
			return err
		}
		runs, _ := stats.RunsOf(f.Store, f.Experiment.CellsAt(point)[index], setup.Plan()) // as many as are stored
		indices, stored = append(indices, index), append(stored, runs)
	}
	run, err := strconv.Atoi(v.run)
	switch runs := f.Experiment.CellsAt(point)[indices[0]].Runs; {
	case v.run == "worst" && len(stored[0].Values) < runs:
		return fmt.Errorf("the worst run is not known yet: give -run a number. %w", f.CheckComplete())
	case v.run == "worst" && stored[0].WorstFirst() == nil:
		return input.Errorf("no run of this filter has a value of %s, so none is the worst: give -run a number", setup.Plan().RankBy.Name)
	case v.run == "worst":
		run = stored[0].WorstFirst()[0]
	case err != nil || run < 0 || run >= runs:
		return input.Errorf("-run %s: give worst, or a number from 0 to %d", input.Clip(v.run), runs-1)
	}
	return v.replay(ctx, strings.Join(append([]string{setup.Name, "run " + strconv.Itoa(run)}, f.Experiment.Sets(point)...), ", "), setup, run, indices, stored)
}

// point returns the first point of the sweep that has the values of -set.
func (v *viewer) point(e *experiment.Experiment) (int, error) {
	point, err := e.Find(v.sets)
	if err == nil && e.Points() > 1 && len(v.sets) < len(e.Sweep) {
		v.warn("the experiment has a sweep, and the point %s is used: choose another with -set", strings.Join(e.Sets(point), " and "))
	}
	return point, err
}

func (v *viewer) replay(ctx context.Context, title string, setup *world.Setup, index int, filters []int, stored []stats.Runs) error {
	simulator, err := simulate.New(setup)
	if err != nil {
		return err
	}
	run := simulator.Run(index)
	page := replay.New(title, setup, run)
	for i, filter := range filters {
		shown, err := page.AddFilter(filter)
		if err == nil {
			err = tracker.Follow(ctx, setup, filter, run, tracker.Want{Covariances: true}, shown.Add)
		}
		if err != nil {
			return err
		}
		value, by := shown.Finish(), setup.Plan().RankBy
		if values := stored[i].Values; index < len(values) && store.Differs(value, values[index]) {
			v.warn("%q scores %.6g in this replay, and %.6g is stored: its files have changed, or it does not repeat exactly", shown.Name, value, values[index])
		}
		if math.IsNaN(value) {
			v.say("%s has no %s in run %d.", shown.Name, by.Label, index)
		} else {
			v.say("%s scores %.4g in run %d, by %s.", shown.Name, value, index, by.Label)
		}
	}
	if err := store.WriteFile(v.page, 0o666, page.Write); err != nil {
		return err
	}
	v.say("Open %s", v.page)
	return nil
}

package world_test

import (
	"fmt"
	"testing"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/world"
)

func TestARecordedTruthIsCutToTheScenarioAndReadOnce(t *testing.T) {
	const rows = "2,a,1,2\n3,a,3,4\n4,a,5,6\n3,b,7,8\n4,c,9,9\n"
	file := func(text string) string { return fmt.Sprintf("scenario.truth_file = %q;", save(t, text)) }
	first, all := file("step,track,x,y\n1,z,0,0\n"+rows), &world.Recordings{Warn: input.Quiet}
	s, whole := must(world.New(config(first+"scenario.steps = 3"), all)), must(world.New(config(first), all))
	prints(t, "3 2 [1 2 3 4] [7 8] 4 {2 4 3}", len(s.Recorded), s.Recorded[1].Start, s.Recorded[1].States.Data,
		s.Recorded[2].States.Data, s.Recording.Steps, s.Census())
	prints(t, "4 3 1", len(whole.Recorded), whole.Recorded[1].States.Len(), len(all.Readings))

	digest := func(text string) string { return must(world.New(config(file(text)), all)).Recording.Digest }
	same, moved := digest("frame,id,x,y\n1,other,0,0.0\n"+rows), digest("step,track,x,y\n1,z,0,1\n"+rows)
	prints(t, "true false 24", same == s.Recording.Digest, moved == same, len(same))

	timed := setUp(file("time,track,x [km],y [km]\n10,a,1,2\n25,a,3,4\n") + "scenario = {steps = 2, times = [10, 25], truth_format.own_times = true}")
	prints(t, "1 [1000 2000 3000 4000]", timed.Recorded[0].Start, timed.Recorded[0].States.Data)

	for text, want := range map[string]string{
		first + "metric.components = [1]":    "scenario.truth_file: has 2 dimensions",
		first + measuring(2, "vx", "x", "y"): "gives positions alone, but sensor measures vx",
		"scenario.truth_file = 'absent.csv'": "cannot read",
	} {
		_, err := build(text)
		fails(t, err, want)
	}
}

func TestAnOfflineTrackersFileMustFitTheExperiment(t *testing.T) {
	path := save(t, "run,step,track,x,y\n0,1,a,1,2\n1,3,a,3,4\n")
	entry := func(path, keys string) string {
		return fmt.Sprintf("scenario.steps = 3; filter = [{name = 'A', kind = 'tpmb'}, {name = 'B', kind = 'recorded', file = %q%s}];", path, keys)
	}
	all := &world.Recordings{Warn: input.Quiet}
	for _, text := range []string{entry(path, ""), entry(path, ", max_runs = 2") + "runs = 3"} {
		s := must(world.New(config(text), all))
		prints(t, "1 3 [3 4]", len(s.Outputs), s.Outputs[1][1][0].Start, s.Outputs[1][1][0].States.Data)
	}
	for text, want := range map[string]string{
		entry(path, "") + "runs = 3":                "has no row for run 2 of runs 0 to 2",
		entry(path, "") + "scenario.steps = 2":      "has step 3 in run 1",
		entry(path, "") + "metric.components = [1]": "has positions of 2 values",
		entry("absent.csv", ""):                     "filter[2].file: cannot read",
	} {
		_, err := world.New(config(text), all)
		fails(t, err, want)
		must(world.New(config(text), &world.Recordings{SkipOutputs: true}))
	}
}

func forScans(t *testing.T, text string, filter int, o datafile.Options, rows string) (*world.Setup, error) {
	t.Helper()
	s := setUp(text)
	table := must(datafile.Load(s.ScanOptions(o), input.Quiet, datafile.File{Path: save(t, rows)}))[0]
	before := fmt.Sprint(*s.Config)
	defer func() { prints(t, before, *s.Config) }()
	return world.ForScans(s.Config, filter, table)
}

func TestASetupFitsAFileOfScans(t *testing.T) {
	const (
		rows  = "step,x,y\n1,0,0\n5,1,1\n"
		times = "time,x,y\n10,0,0\n10.5,1,1\n11,1,1\n"
		two   = "filter = [{name = 'A', kind = 'gm-tphd', dense = true}, {name = 'B', kind = 'tpmb', L = 3}];"
	)
	steps, own := datafile.Options{}, datafile.Options{OwnTimes: true}
	s := must(forScans(t, "scenario.steps = 2; report.pd = true; target = [{state = [0, 0, 0, 0]}]", 0, steps, rows))
	prints(t, "5 true [] false false", s.Scenario.Steps, s.Scenario.Recorded, s.Config.Targets, s.Report.PD,
		s.Sensors[0].Moves())
	prints(t, "100", must(forScans(t, "", 0, steps, rows)).Scenario.Steps)
	prints(t, "5", must(forScans(t, "scenario = {steps = 5, times = 'exponential'}", 0, steps, rows)).Scenario.Steps)
	_, err := forScans(t, "scenario = {steps = 4, times = 'exponential'}", 0, steps, rows)
	fails(t, err, "has 5 steps, but scenario.times has 4")

	s = must(forScans(t, two, 1, own, times))
	prints(t, "3 0.5 2 true 3", s.Scenario.Steps, s.Scenario.Interval(2), len(s.Told), s.Models[1].Dynamics != nil,
		s.Filters[1].L)
	_, err = forScans(t, two, 0, own, times)
	fails(t, err, "data.csv: filter[1].dense")

	for _, pose := range []string{"step,x,y,sensor_x,sensor_y\n1,0,0,1,1\n", "step,x,y,sensor_heading\n1,0,0,1\n"} {
		prints(t, "true", must(forScans(t, "", 0, steps, pose)).Sensors[0].Moves())
	}
	// L counts turns of a beam. One turn takes 2 steps here, or all 3.
	for keys, want := range map[string]string{
		"sensor.scan_period = 1": "10", "sensor.scan_period = 9": "15",
		"sensor.scan_period = 1; tracking.L = 1500": "2000", "sensor.scan_period = 1; tracking.L = 2500": "2500",
	} {
		prints(t, want, must(forScans(t, keys, 0, own, times)).Filters[0].L)
	}
	prints(t, "1", world.StepsPerScan(config("sensor.scan_period = 9")))
}

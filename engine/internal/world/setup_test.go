package world_test

import (
	"strings"
	"testing"

	"trajbench/engine/internal/world"
)

func TestEachStageOfTheChecksCanRefuse(t *testing.T) {
	for text, want := range map[string]string{"seed = -1": "seed", "target = [{}]": "target[1]", "tracking.L = 0": "tracking.L"} {
		_, err := build(text)
		fails(t, err, want)
		if _, err := world.Outline(config(text)); (err != nil) != (want == "seed") {
			t.Errorf("%s: the outline gives %v", text, err)
		}
	}
}

func TestEachFilterIsToldItsOwnWorld(t *testing.T) {
	s := setUp(plane + `scenario.dt = 2; sensor = [{name = "a"}, {name = "b", limited = true, detection.by_range = [[0, 0.7]]}];` +
		`filter = [{name = "A", kind = "tpmb", sensors = ["b"], assumed_pd = 0.5, assumed_clutter_factor = 2, assumed_sensor.noise_variance = 9, ` +
		`assumed_motion.accel_variance = 3, assumed_births = [{weight = 0.25, broad = true, speed_std = 1}]}, {name = "B", kind = "tpmb", assumed_by_range = true}]`)
	a, b := &s.Models[0], &s.Models[1]
	prints(t, "0.5 [{1 40}] 9 12 0.25 true 2 [] <nil>", a.PD, a.Clutter.Rate, a.Sensor.R.At(0, 0), a.Motion.Q.At(2, 2),
		a.Births[0].Weight, a.Limited, a.DT, a.Sensors, a.Dynamics)
	o := b.Sensors[1]
	prints(t, "0.7 [[0 0.7]] [{1 20}] 2 4 1", o.PD, o.PDByRange, o.Clutter.Rate, o.Sensor.R.At(0, 0),
		b.Motion.Q.At(2, 2), b.Births[0].Weight)
	prints(t, "1 40 2 []", s.Told[0].Stations[0].Index, s.Told[0].Stations[0].HighestRate(), len(s.Stations),
		s.Stations[1].PDByRange)
}

func TestModesShareTheLongestState(t *testing.T) {
	const modes = `scenario = {dt = 2, times = "exponential"}; tracking.assumed_motion = {mode_change = 0.5, modes = [{accel_variance = 3}, {model = `
	m := setUp(modes + `"ct"}]}`).Models[0]
	usual, double := m.Motion.Switching, m.Dynamics.Over(4).Switching
	near(t, []float64{usual.Change, double.Change}, 0.5, 0.75)
	near(t, double.Modes[0].F.RawRowView(0), 1, 0, 4, 0, 0)
	near(t, double.Modes[0].Q.RawRowView(2), 3*8*4, 0, 3*16, 0, 0)
	near(t, usual.Modes[0].Q.RawRowView(4), 0, 0, 0, 0, square(3*degree))
	prints(t, "{2} {4}", usual.Modes[1].Function, double.Modes[1].Function)
	near(t, setUp(modes + `"ca"}]}`).Models[0].Motion.Switching.Modes[0].Q.RawRowView(5), 0, 0, 0, 0, 0, 0)
	prints(t, "<nil>", setUp("").Models[0].Motion.Switching)
}

func TestBirthsEnterAheadOfABeamOnlyIfAllAreBroadAndItIsAlone(t *testing.T) {
	for text, want := range map[string]string{
		"sensor.scan_period = 4":           "4",
		"seed = 1":                         "0",
		"sensor = [{scan_period = 4}, {}]": "0",
		"sensor.scan_period = 4; tracking.assumed_births = [{weight = 1, mean = [0, 0, 0, 0], std = [1, 1, 1, 1]}]": "0",
	} {
		prints(t, want, setUp(text).Told[0].Stations[0].BirthPeriod)
	}
}

func TestHowStatesBecomeColumns(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "[0 1] true false false [2 4]",
		turn:                                   "[0 1] true true false [2 5]",
		"metric.components = [3]":              "[2] false false false [1 4]",
		"scenario.times = 'exponential'":       "[0 1] true false true [2 4]",
		"tracking.assumed_motion.model = 'ct'": "[0 1] true true false [2 5]",
		line + "motion = {model = 'linear', F = [[1]], Q = [[1]]}": "[0] false false false [1 1]",
	} {
		s := setUp(text)
		c := s.Columns(s.Told[0])
		prints(t, want, c.Position, c.Preset, c.Turning, c.Times != nil, s.EstimateSizes(0))
	}
}

func TestACourseIsANaturalSpline(t *testing.T) {
	// With u = t − 2, x = 2u, and y = 1.5u − u³/8 up to u = 2, about which it is even.
	const target = "target = [{birth = 200, state = @}, {birth = 1, death = 7, waypoints = " +
		"[{time = 2, position = [0, 0]}, {time = 4, position = [4, 2]}, {time = 6, position = [8, 0]}]}];"
	course := func(motion, state string) []float64 {
		targets := setUp(motion + strings.Replace(target, "@", state, 1)).Targets
		prints(t, "1 2", len(targets), targets[0].Flight.Axes)
		return targets[0].Course
	}
	states := course("motion.model = 'ca';", "[0, 0, 0, 0, 0, 0]")
	near(t, states[:6], -2, -1.5, 2, 1.5, 0, 0)
	near(t, states[12:18], 2, 1.375, 2, 1.125, 0, -0.75)
	near(t, states[36:], 10, -1.5, 2, -1.5, 0, 0)
	near(t, course(turn, "[0, 0, 0, 0, 0]")[10:15], 2, 1.375, 2, 1.125, 2*-0.75/(4+1.125*1.125))

	mirrored := setUp(turn + "target = [{waypoints = [{time = 2, position = [0, 0]}, {time = 4, position = [2, 4]}, {time = 6, position = [0, 8]}]}]")
	near(t, mirrored.Targets[0].Course[5:10], 1.375, 2, 1.125, 2, 2*0.75/(4+1.125*1.125))
	still := setUp(turn + "target = [{waypoints = [{time = 0.5, position = [1, 2]}, {time = 1.5, position = [1, 2]}]}]")
	near(t, still.Targets[0].Course, 1, 2, 0, 0, 0)
}

package world_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"trajbench/model"
)

func TestEachSensorHasItsOwnModel(t *testing.T) {
	s := setUp(plane + `sensor = [{name = "a", noise_variance = 3}, {name = "b", noise_variance = 7, limited = true, starts_tracks = false, ` +
		`std_by_range = [[0, 2]], detection.pd = 0.5, clutter = {rate = 4, count = "binomial", size = 9, hotspots = [{weight = 0.5, mean = [1, 2], std = [3, 4]}]}}]`)
	for i, want := range []string{
		"a 3 0.98 [] false [] {[{1 20}] poisson 0 [[0 8] [10 14]] [] false [x y] 0}",
		"b 7 0.5 [[0 8] [10 14]] true [[0 2]] {[{1 4}] binomial 9 [[0 8] [10 14]] [{0.5 [1 2] [3 4]}] false [x y] 0}",
	} {
		for _, o := range []model.Observer{s.Stations[i].Observer, s.Models[0].Sensors[i]} {
			prints(t, want, o.Name, o.Sensor.R.At(1, 1), o.PD, o.Coverage, o.OnlyFollows, o.StdByRange, o.Clutter)
		}
	}
	prints(t, "1 -1 <nil>", s.StationNamed("b"), s.StationNamed("c"), s.Stations[0].Sensor.Function)
}

func TestARadarHasTheFastFormOnlyIfItIsPlain(t *testing.T) {
	plain, turned := stationOf(radar+`clutter.uniform_in = "space"`), stationOf(radar+"sensor.heading = 1")
	prints(t, "{10 20 4} true 2 0", plain.Sensor.Function, plain.Clutter.Polar, plain.Clutter.Dimensions,
		turned.Clutter.Dimensions)
	z := make([]float64, 2)
	turned.Sensor.Function.Apply(z, []float64{10, 25, 0, 0})
	near(t, z, 5, math.Pi/2-1)
}

func TestAFilterIsToldTheMeanPD(t *testing.T) {
	for keys, want := range map[string]float64{
		"pd = [{from = 1, pd = 0.9}, {from = 26, pd = 0.5}]": 0.25*0.9 + 0.75*0.5,
		"by_range = [[100, 1], [200, 0.8], [500, 0.2]]":      (100*0.9 + 300*0.5) / 400,
		"by_range = [[0, 0.2], [10, 0.6]]":                   0.4,
		"by_range = [[100, 0.7]]":                            0.7,
	} {
		near(t, []float64{stationOf("detection." + keys).PD}, want)
	}
}

func TestThePoseOfAMovingSensor(t *testing.T) {
	const path = "sensor = {heading = 'course', waypoints = [{time = 4, position = [0, 0]}, {time = 8, position = [8, 0]}, {time = 12, position = [8, -4]}]}"
	for _, c := range []struct {
		keys string
		step int
		want []float64 // x, y, vx, vy, heading
	}{
		{"sensor = {position = [1, 2], velocity = [3, 4], heading = 0.5}", 3, []float64{13, 18, 3, 4, 0.5}},
		{path, 1, []float64{-4, 0, 2, 0, 0}},
		{path, 3, []float64{4, 0, 2, 0, 0}},
		{path, 4, []float64{8, 0, 0, -1, -math.Pi / 2}},
		{path, 7, []float64{8, -6, 0, -1, -math.Pi / 2}},
	} {
		s := setUp(plane + "scenario.dt = 2; detection.by_range = [[0, 1]];" + c.keys)
		pose := s.Stations[0].PoseAt(&s.Scenario, c.step)
		near(t, slices.Concat(pose.Position[:2], pose.Velocity[:2], []float64{pose.Heading}), c.want...)
		prints(t, fmt.Sprint(s.Stations[0].PoseAt(&s.Scenario, 1)), s.Stations[0].Pose)
	}
}

func TestTheArcOfATurningBeam(t *testing.T) {
	const clock = "scenario = {steps = 3, times = [10, 12, 18]};"
	const beam = clock + "sensor = {scan_period = 36, scan_start = '5 deg'};" // 10 degrees a second
	for text, want := range map[string][3][2]float64{
		clock:                            {},
		beam:                             {{-5, 20}, {15, 40}, {55, 60}},
		beam + "sensor.clockwise = true": {{-5, 20}, {-45, 40}, {-105, 60}},
		clock + "sensor.scan_period = 3": {{-120, 240}, {120, 360}, {-120, 360}},
	} {
		s := setUp(text)
		for k, arc := range want {
			got := s.Stations[0].ArcAt(&s.Scenario, k+1)
			near(t, []float64{got.From / degree, got.Width / degree}, arc[:]...)
		}
	}
}

func TestLocateUndoesAMeasurement(t *testing.T) {
	texts := []string{
		line, plane, space, radar, radar + "sensor.heading = 2", measuring(2, "y", "range", "x"),
		measuring(3, "elevation", "bearing", "range"),
	}
	rapid.Check(t, func(t *rapid.T) {
		s := stationOf(rapid.SampledFrom(texts).Draw(t, "sensor"))
		x, z := rapid.SliceOfN(rapid.Float64Range(-99, 99), 2*s.Axes, 2*s.Axes).Draw(t, "state"), make([]float64,
			len(s.Region))
		s.Sensor.Map().Apply(z, x)
		got := s.Locate(z, &s.Pose)
		if !slices.EqualFunc(got, x[:s.Axes], func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Fatalf("%v is located at %v", x, got)
		}
	})
}

func TestLocateWithoutAWholePosition(t *testing.T) {
	locate := func(text string, z ...float64) []float64 {
		s := stationOf(text)
		return s.Locate(z, &s.Pose)
	}
	near(t, locate(given, 1, 2), 1, 2)
	near(t, locate(measuring(3, "range", "bearing"), 5, 0), 15, 20)
	near(t, locate(measuring(2, "x"), 1))
	near(t, locate(measuring(2, "bearing"), 1))
}

func TestPositionsAreSeenFromWhereTheSensorIs(t *testing.T) {
	s := setUp(plane + radar + "sensor.velocity = [1, 0]")
	prints(t, "[[17 20] [19 20]]", s.Positions(3, []model.Look{{Scan: model.Scan{Dim: 2, Data: []float64{5, 0, 7, 0}}}}))
	s = setUp(plane + measuring(2, "bearing"))
	prints(t, "[]", s.Positions(3, []model.Look{{Scan: model.Scan{Dim: 1, Data: []float64{1}}}}))
}

func TestTheBearingOfAMeasurement(t *testing.T) {
	bearing, position := stationOf(measuring(2, "bearing")), stationOf(measuring(2, "y", "x"))
	near(t, []float64{bearing.BearingOf([]float64{0.3}, &bearing.Pose), position.BearingOf([]float64{25, 10}, &position.Pose)}, 0.3, math.Pi/2)
	pose := model.Pose{Position: [3]float64{1, 2}, Heading: 1}
	near(t, slices.Concat(bearing.Ray([]float64{math.Pi/2 - 1}, &pose, 5)...), 1, 2, 1, 7)
	prints(t, "[]", position.Ray(nil, &pose, 5))
}

func TestTheBorderOfTheCoverage(t *testing.T) {
	border := func(text string) [][][]float64 {
		s := stationOf(text)
		return s.Border(&s.Pose, 5)
	}
	prints(t, "[]", border(line))
	for _, text := range []string{plane, plane + given, measuring(3, "y", "x") + "sensor.coverage = [[10, 14], [0, 8]]"} {
		prints(t, "[[[0 10] [8 10] [8 14] [0 14] [0 10]]]", border(text))
	}
	near(t, slices.Concat(border(measuring(2, "bearing") + "sensor.coverage = [['90 deg', '180 deg']]")[0]...), 10, 25,
		10, 20, 5, 20)
	prints(t, "[]", border(measuring(2, "bearing")+"sensor.coverage = [[-3.14, 3.14]]"))

	sector := border(radar + "sensor.coverage = [[100, 200], ['90 deg', '180 deg']]")
	edge := sector[0]
	prints(t, "1 183", len(sector), len(edge))
	near(t, slices.Concat(edge[0], edge[90], edge[91], edge[181], edge[182]), -90, 20, 10, 120, 10, 220, -190, 20, -90, 20)
	rings := border(measuring(2, "range"))
	near(t, slices.Concat(rings[0][45], rings[1][45], rings[1][0]), 10.25, 20, 11, 20, 9, 20)
}

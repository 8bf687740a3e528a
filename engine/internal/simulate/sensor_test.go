package simulate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// gather returns each measured value of a sensor, over some runs.
func gather(s *Simulator, sensor, runs int) (values [4][]float64) {
	for i := range runs {
		for _, step := range s.Run(i).Steps {
			for _, look := range step.Looks {
				for j := 0; look.Sensor == sensor && j < len(look.Scan.Data); j++ {
					values[j%look.Scan.Dim] = append(values[j%look.Scan.Dim], look.Scan.Data[j])
				}
			}
		}
	}
	return values
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

const space = "birth=[{weight=1,mean=[0,0,0,0,0,0],std=[1,1,1,1,1,1]}]"

func TestNoiseBiasOutliersAndSchedulesHaveTheirLaws(t *testing.T) {
	s := simulator(t, "scenario1", space, "target=[{state=[300,400,1200,0,0,0]}]", "detection.pd=1", "clutter.rate=0",
		"sensor=[{measures=['range','elevation'],std=[2,0.01],coverage=[[0,2000],[0,1.5]],bias=[5,0],std_by_range=[[300,1],[2300,3]]},"+
			"{measures=['z'],std=[1],coverage=[[0,2000]],every=3,first=5,detection={pd=0.5},outliers={share=0.1,factor=10}}]")
	radar, height := gather(s, 0, 200), gather(s, 1, 1000)[0]
	near(t, "the mean range", stat.Mean(radar[0], nil), 1305, 0.1)
	near(t, "the range's deviation", stat.StdDev(radar[0], nil), 4, 0.08)
	near(t, "the mean elevation", stat.Mean(radar[1], nil), math.Atan2(12, 5), 5e-4)
	near(t, "the elevation's deviation", stat.StdDev(radar[1], nil), 0.02, 4e-4)
	near(t, "the second sensor's detections", float64(len(height)), 1000*32*0.5, 300)
	near(t, "the variance with outliers", stat.Variance(height, nil), 0.9+0.1*100, 1.3)
}

func TestClutterIsUniformInSpace(t *testing.T) {
	z := gather(simulator(t, "scenario1", space, "target=[]", "clutter.uniform_in='space'",
		"sensor=[{measures=['range','bearing','elevation'],std=[1,0.1,0.1],coverage=[[0,100],[0,1],[0,'90 deg']]}]"), 0, 20)
	// In a half ball, the mean distance from the centre is 3/4 of the radius, and the mean height 3/8.
	heights := slices.Clone(z[0])
	for i, elevation := range z[2] {
		heights[i] *= math.Sin(elevation)
	}
	near(t, "the mean range", stat.Mean(z[0], nil), 75, 0.4)
	near(t, "the mean height", stat.Mean(heights, nil), 37.5, 0.4)
}

func TestABeamSeesEachBearingOnceInATurn(t *testing.T) {
	s := simulator(t, "scenario1", "target=[{state=[0,500,0,0]}]", "detection.pd=1", "clutter.rate=40", "scenario.steps=96",
		"sensor=[{measures=['range','bearing'],std=[1,1e-6],coverage=[[0,900],['-180 deg','180 deg']],scan_period=8,scan_start='180 deg',clockwise=true}]")
	near(t, "the measurements in 12 turns", float64(len(gather(s, 0, 50)[0]))/50, 12*41, 10)
	for k, step := range s.Run(0).Steps {
		if seen := slices.Contains(step.Origins[0], 0); seen != (k%8 == 2) {
			t.Errorf("at step %d the target is seen: %v", k+1, seen)
		}
	}
}

func TestTargetsPassTheirWaypointsAndEndOutside(t *testing.T) {
	run := simulator(t, "scenario1", "scenario={times=[0,1,2.5,4,7,9,12],death_outside=true}",
		"target=[{waypoints=[{time=1,position=[0,5]},{time=4,position=[30,60]},{time=9,position=[10,90]}]},{state=[0,-15,0,10]},{state=[1950,9,10,0]}]").Run(0)
	course := run.Truth[0]
	if course.Start != 2 || course.End() != 6 || !floats.EqualApprox(slices.Concat(course.States.At(2)[:2], course.States.At(4)[:2]), []float64{30, 60, 10, 90}, 1e-9) {
		t.Errorf("the course is %v", course)
	}
	if run.Truth[1].End() != 7 || run.Truth[2].End() != 4 || run.Truth[2].States.At(3)[0] != 1990 {
		t.Errorf("the target that comes in is %v, and the one that leaves is %v", run.Truth[1], run.Truth[2])
	}
}

func TestAPopulationAtUnevenTimesFollowsTheClock(t *testing.T) {
	s := simulator(t, "scenario1", "target=[]", "clutter.rate=0", "scenario={truth='population',survival=0.8,dt=2,times=[0,1,7]}", "birth=[{weight=1,mean=[7,0,0,0],std=[3,1,1,1]}]")
	alive := 0.0
	for i := range 4000 {
		for _, truth := range s.Run(i).Truth {
			if truth.End() == 3 {
				alive++
			}
		}
	}
	near(t, "the number alive", alive/4000, math.Pow(0.8, 3.5)+0.5*0.8*0.8*0.8+(1+0.8+0.64), 0.1)
}

func TestAMovingSensorMeasuresFromWhereItIs(t *testing.T) {
	// It is at x = 0, 70 and 140. The target is at (100, 40), and the bias takes the last bearing across the seam.
	s := simulator(t, "scenario1", "target=[{state=[100,40,0,0]}]", "scenario.steps=3", "detection.pd=1", "clutter.rate=0",
		"sensor=[{measures=['range','bearing'],std=[1e-9,1e-9],coverage=[[0,900],['-180 deg','180 deg']],velocity=[70,0],bias=[0,1]}]")
	z := gather(s, 0, 1)
	prints(t, "the ranges", z[0], "[108 50 56.6]")
	prints(t, "the bearings", z[1], "[1.38 1.93 -2.93]")
}

func TestADetectionTakesAnyPlaceInItsScan(t *testing.T) {
	run := simulator(t, "scenario1", "target=[{state=[0,500,0,0]},{state=[9,500,0,0]}]", "scenario.steps=1000",
		"detection.pd=1", "clutter.rate=0").Run(0)
	first := 0.0
	for _, step := range run.Steps {
		if step.Origins[0][0] == 0 {
			first++
		}
	}
	near(t, "the scans that start with the first target", first, 500, 50)
}

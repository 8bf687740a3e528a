package datafile

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"trajbench/model"
)

func trajectory(start, dim int, data ...float64) model.Trajectory {
	return model.Trajectory{Start: start, States: model.Points{Dim: dim, Data: data}}
}

func checkWritten(t *testing.T, c Columns, want string, set ...model.Trajectory) {
	t.Helper()
	var out strings.Builder
	if err := WriteTrajectories(&out, set, c); err != nil {
		t.Fatal(err)
	}
	checkPrints(t, out.String(), want+"\n")
}

func TestTracksAreWritten(t *testing.T) {
	x := []int{0}
	checkWritten(t, Columns{Position: []int{0, 1}, Preset: true, Turning: true},
		"step,track,x,y,vx,vy,ax,ay,turn_rate\n2,1,1,2,3,4,5,6,7", trajectory(2, 7, 1, 2, 3, 4, 5, 6, 7))
	checkWritten(t, Columns{Position: []int{1}}, stepX+"1,1,2\n1,2,3", trajectory(1, 2, 1, 2), trajectory(1, 1, 3))
	checkWritten(t, Columns{Position: x, Steps: 3, Times: func(step int) float64 { return 0.1 * float64(step) }},
		"step,track,x,time\n1,1,5,0.1\n3,1,6,0.3\n2,,,0.2\n3,,,0.3", trajectory(1, 1, 5, math.NaN(), 6))
	covariance := func(_, step int) []float64 { return map[int][]float64{1: {3, 4, 4, 5}}[step] }
	checkWritten(t, Columns{Position: []int{1}, Covariance: covariance},
		"step,track,x,state1,cov_x_x,cov_x_state1,cov_state1_state1\n1,1,2,1,5,4,3\n2,1,7,6,,,",
		trajectory(1, 2, 1, 2, 6, 7))
	checkWritten(t, Columns{Position: []int{0, 1}, Source: mustLoad(t, plain, scans("k,lat,lon\n1,0,0"))},
		"step,track,x,y,lat,lon\n1,1,0,0,0,0", trajectory(1, 2, 0, 0))
}

func TestTracksCarryTheClockOfTheirScans(t *testing.T) {
	for _, c := range []struct {
		scans        string
		options      Options
		names, third string
	}{
		{"k,x\n1,0", plain, "", ""},
		{"k,x\n0,0", plain, ",frame", ",2"},
		{"n,x\n1,0\n2,0", naming("step=n"), "", ""},
		{"n,t,x\n1,10,0\n2,12,0", naming("step=n"), ",frame,time", ",3,14"},
		{"t,x\n10,0", Options{StepLength: 2}, ",time", ",14"},
		{"t_ms,x\n500,0", bySecond, ",time [ms]", ",2500"},
		{"t,x\n10:00:00,0", bySecond, ",time", ",10:00:02"},
		{"k,t_ms,x\n1,1,0\n2,4,0\n7,9,0", Options{OwnTimes: true}, ",time [ms]", ",9"},
		{"k,t,x\n1,10,0\n2,11,0\n4,17,0", plain, ",frame,time", ",3,14"},
		{"k,t,x\n5,10,0\n7,12,0", Options{StepLength: 2}, ",frame,time", ",9,14"},
		{"k,t,x\n5,10,0\n7,12,0", Options{StepLength: 2, Resample: true}, ",time", ",14"},
	} {
		columns := Columns{Position: []int{0}, Source: mustLoad(t, c.options, scans(c.scans))}
		checkWritten(t, columns, "step,track,x"+c.names+"\n3,1,5"+c.third, trajectory(3, 1, 5))
	}
}

func TestScansOfSeveralSensorsAreWritten(t *testing.T) {
	var out strings.Builder
	sensors := measuring("", "range").Sensors
	sensors[1].Name = `b,"c`
	w := NewScanWriter(&out, sensors, 2, "run")
	w.Write("7,", 1, &model.Look{Scan: model.Scan{Dim: 2, Data: []float64{1.25, 2}}})
	w.Write("7,", 2, &model.Look{Sensor: 1, Scan: model.Scan{Dim: 1, Data: []float64{3}}})
	checkPrints(t, w.Flush(), "<nil>")
	checkPrints(t, out.String(), "run,step,sensor,x,y,range\n7,1,a,1.25,2,\n7,2,\"b,\"\"c\",,,3\n")
}

func TestPathsAndLinesKeepHoles(t *testing.T) {
	set := []model.Trajectory{trajectory(2, 1, 5, math.NaN(), 6, 7), trajectory(5, 1, 8)}
	checkPrints(t, Columns{Position: []int{0}}.Paths(set, 4), "[[[2 5] [4 6]]]")
	set[0].Covariance = []float64{9}
	line, err := json.Marshal(NewLine(5, set, true))
	checkPrints(t, err, "<nil>")
	checkWords(t, "line", string(line), `"step":5|"states":[[5],null,[6],[7]],"covariance":[[9]]`)
}

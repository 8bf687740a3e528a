package cli_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"strings"
	"testing"

	"trajbench/engine/cli"
)

// Each pair of files holds the same trajectory, so it scores 0. Where the
// command is refused or warns, the mend that it offers must give that.
func TestTheSameTrackInTwoForms(t *testing.T) {
	t.Parallel()
	const plain, boxes = "step,track,x,y|1,a,20,30|2,a,22,30", "1,1,10,10,20,40,1,1,1|2,1,12,10,20,40,1,1,1"
	for name, c := range map[string]struct{ truth, estimate, flags, mend string }{
		"feet and miles":      {"step,id,x_ft,y_ft|1,a,6076.11548556,0", "step,id,x (NM),y (NM)|1,a,1,0", "", ""},
		"one unit stated":     {"step,id,x [km],y [km]|1,a,2,3", "step,id,x,y|1,a,2,3", "", "-unit km"},
		"milliseconds":        {"time [ms],id,x|500,a,1|1000,a,50", "t (s),id,x|0.5,a,1|1,a,50", "-step-length 0.5", ""},
		"strides of ms":       {"time_ms,id,x|500,a,1|1000,a,50", "time_ms,id,x|500,a,1|1000,a,50", "", "-step-length 0.5"},
		"Unix time":           {"time,id,x|1626098400,a,1|1626098410,a,50", "time,id,x|2021-07-12 14:00:00,a,1|2021-07-12T15:00:10+01:00,a,50", "-step-length 10", ""},
		"midnight":            {"time,id,x|23:59:59,a,1|00:00:00,a,50", "date,time,id,x|2025-05-06,23:59:59,a,1|2025-05-07,00:00:00,a,50", "-step-length 1", ""},
		"steps and times":     {"time,id,x|7,a,1|9,a,50", "step,id,x|1,a,1|2,a,50", "-step-length 2 -start-time 7", ""},
		"the common clock":    {"frame,time,id,x|11,1,a,1|12,2,a,50", "time,id,x|1,a,1|2,a,50", "", ""},
		"corners":             {boxes, "frame,id,x1,y1,x2,y2|1,1,10,10,30,50|2,1,12,10,32,50", "", ""},
		"centres with sizes":  {boxes, "frame,id,x,y,w,h|1,1,20,30,20,40|2,1,22,30,20,40", "", "-estimate-columns x=x,y=y"},
		"bare states":         {boxes, "1 7 20 30|2 7 22 30", "", "-estimate-columns step=1,track=2,x=3,y=4"},
		"bare, with names":    {plain, "bob,1,20,30|bob,2,22,30", "-columns step=2,track=1,x=3,y=4", ""},
		"pandas' index":       {boxes, ",0,1,2,3,4,5,6,7,8,9|0,1,1,10,10,20,40,1,-1,-1,-1|1,2,1,12,10,20,40,1,-1,-1,-1", "", ""},
		"padding":             {strings.ReplaceAll(boxes, "40,1,1,1", "40,0,-1,-1,-1"), plain, "", "-truth-columns confidence="},
		"confidence":          {plain, "step,track,x,y,score|1,a,20,30,0.9|2,a,22,30,0.9|2,b,90,0,0.2", "-min-confidence 0.5", ""},
		"two ids":             {plain, "step,id,target_id,x,y|1,1,5,20,30|2,1,5,22,30|3,2,5,0,0|4,2,6,0,0|5,2,6,0,0", "-select id=1", "-estimate-columns track=id"},
		"a class as id":       {"step,track,x|1,a,0|1,b,90|2,a,1|2,b,91", "step,id,object_id,x|1,car,a,0|1,car,b,90|2,car,a,1|2,car,b,91", "", ""},
		"runs":                {plain, "run,step,track,x,y|0,1,a,20,30|0,2,a,22,30|1,1,b,0,0", "", "-select run=0"},
		"a third axis":        {"step,track,x,y,z|1,a,20,30,9|2,a,22,30,9", plain, "", "-truth-columns z="},
		"MOT20":               {boxes + "|1,2,300,10,20,40,0,6,1", "1,1,10,10,20,40,1,-1,-1,-1|2,1,12,10,20,40,1,-1,-1,-1|1,2,302,10,20,40,1,-1,-1,-1", "", "-benchmark MOT20"},
		"beside a reflection": {boxes + "|1,2,13,10,20,40,0,12,1", "1,1,10,10,20,40,1,-1,-1,-1|2,1,12,10,20,40,1,-1,-1,-1", "", ""},
		"a local plane":       {"step,id,lat,lon|1,a,0,9", "step,id,east,north|1,a,0,0", "-origin 0,9", ""},
		"both longitudes":     {"step,id,lat,lon,alt [ft]|1,a,-17,-179.5,1000", "step,id,Latitude,Longitude,altitude|1,a,-17,180.5,304.8", "", ""},
		"irregular":           {"time,id,x|0,a,0|3,a,30|3,a,30|9,a,90|11,a,1e9|14,a,140|21,a,210|500,a,0", "time,id,x|0,a,0|10,a,100|20,a,200|500,a,0", "-step-length 10", "-resample"},
	} {
		dir := t.TempDir()
		file := func(name, rows string) string { return write(t, dir, name, strings.ReplaceAll(rows, "|", "\n")) }
		args := append([]string{"-truth", file("a", c.truth), "-estimate", file("b", c.estimate)}, strings.Fields(c.flags)...)
		var said bytes.Buffer
		if cli.Run(append([]string{"score"}, args...), new(bytes.Buffer), &said); !strings.Contains(said.String(), strings.Replace(c.mend, "-unit km", "-unit UNIT", 1)) {
			t.Errorf("%s: %q is not offered: %s", name, c.mend, &said)
		}
		if got := scoreJSON(t, append(args, strings.Fields(c.mend)...)...); got.Distance > 1e-6 {
			t.Errorf("%s: got %+v\n%s", name, got.Result, &said)
		}
	}
}

func TestFlagsWithNoEffectAndUnknownUnitsAreRefused(t *testing.T) {
	dir := t.TempDir()
	a, b := write(t, dir, "a", "time,track,x [m],y [m]\n1,a,0,0\n"), write(t, dir, "b", "time,track,x [furlong],y\n1,a,0,0\n")
	for flags, want := range map[string]string{
		"-origin 1,2": "-origin has no effect", "-min-confidence 1": "-min-confidence has no effect", "-benchmark MOT17": "-benchmark has no effect",
		"-step-length 1 -first-step 0": "-first-step has no effect", "-select run=1": "no file has the column", "-columns x=3": "no header",
		"-columns lat=y": "has no effect", "-resample": "needs a grid", "-estimate " + b: "furlong",
	} {
		_, stderr := expect(t, 2, append([]string{"score", "-truth", a, "-estimate", a}, strings.Fields(flags)...)...)
		contains(t, stderr, want)
	}
}

func TestTrackWritesBackLatitudesAndTimes(t *testing.T) {
	t.Parallel()
	dir, truth := t.TempDir(), "time,mmsi,lat,lon\n"
	for k := range 12 { // across the date line, at about 10 m/s
		truth += fmt.Sprintf("2025-05-06 08:00:%04.1f,7,-17,%.5f\n", 2*float64(k)+0.1*float64(k%3), math.Remainder(179.999+0.0002*(float64(k)+0.05*float64(k%3)), 360))
	}
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = z.Write([]byte(truth))
	_ = z.Close()
	file := write(t, dir, "ship.csv.gz", packed.String())
	tracks, stderr := expect(t, 0, "track", "-exp", "../testdata/files/track-then-score-dates/exp.toml", "-scans", file, "-step-length", "2", "-set", "scenario.region=[[-500,500],[-500,500]]")
	contains(t, stderr, "east and north of -17,", "12 measurements in steps 1 to 12, one every 2 s")
	if last := parseCSV(tracks)[11]; last["time"] != "2025-05-06T08:00:22Z" || math.Abs(last.Number("lon")+179.99878) > 2e-5 || math.Abs(last.Number("lat")+17) > 1e-6 {
		t.Errorf("the last row is %v", last)
	}
	if got := scoreJSON(t, "-truth", file, "-estimate", write(t, dir, "tracks.csv", tracks), "-origin", "-17.5,179"); got.Missed+got.False > 0 || got.Localization > 10 {
		t.Errorf("got %+v", got.Result)
	}
}

func TestTraffic(t *testing.T) {
	dir := realData(t, "traffic")
	long(t)
	for file, says := range map[string][]string{
		"opensky.csv": {"of 84 tracks in steps 1 to 121", "icao24", "geoaltitude"},
		"solent.csv":  {"3 that repeat an earlier time", "1 that are wild points"},
	} {
		stdout, stderr := expect(t, 0, "score", "-truth", dir+file, "-estimate", dir+file, "-step-length", "10", "-resample", "-format", "json")
		contains(t, stdout+stderr, append(says, `"distance":0,`)...)
	}
	sets := []string{"runs=2", "scenario.truth_file=" + dir + "opensky.csv"}
	rows, _ := summarise(t, "../../docs/examples/traffic.toml", sets...)
	blind, _ := summarise(t, "../../docs/examples/traffic.toml", append(sets, "detection.pd=0", "clutter.rate=0", "birth[1].weight=0")...)
	if rows[0].Number("tm") > blind[0].Number("tm")/2 {
		t.Errorf("got %v, where reporting nothing gives %v", rows[0], blind[0])
	}
}

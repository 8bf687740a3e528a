package simulate

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// radar is a sensor's entry, without its closing brace.
const radar = "{name='r',measures=['range','bearing'],std=[1,0.01],coverage=[[0,1000],['-180 deg','180 deg']]"

var ownTimes = datafile.Options{OwnTimes: true}

// recordedRun reads a file of scans as track does. In rows, | ends a line.
func recordedRun(t *testing.T, rows string, o datafile.Options, sets ...string) (run *Run, warnings string, err error) {
	t.Helper()
	base := []string{"target=[]", "scenario.steps=1", "clutter.rate=1", "filter=[{name='A',kind='tpmb'}]"}
	e, err := experiment.Load("scenario1", append(base, sets...), t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	setup, _ := e.Setup(0)
	file := datafile.File{Path: writeFile(t, strings.ReplaceAll(rows, "|", "\n"))}
	tables, err := datafile.Load(setup.ScanOptions(o), t.Logf, file)
	if err == nil {
		setup, err = world.ForScans(setup.Config, 0, tables[0])
	}
	if err != nil {
		t.Fatal(err)
	}
	run, err = Recorded(setup, tables[0], func(format string, args ...any) { warnings += fmt.Sprintf(format+"\n", args...) })
	return run, warnings, err
}

// looksOf returns every look of a file that is not refused.
func looksOf(t *testing.T, rows string, o datafile.Options, sets ...string) (looks []model.Look, warnings string) {
	t.Helper()
	run, warnings, err := recordedRun(t, rows, o, sets...)
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range run.Steps {
		looks = append(looks, step.Looks...)
	}
	return looks, warnings
}

const twoSensors = "sensor=[{name='a',measures=['x','y'],std=[1,1],coverage=[[0,99],[0,99]]}," +
	"{name='b',measures=['x','y'],std=[1,1],coverage=[[0,99],[0,99]],every=2}]"

func TestASensorLooksByItsScheduleOrAtItsOwnTimes(t *testing.T) {
	for _, c := range []struct {
		rows    string
		options datafile.Options
		want    string
	}{
		{"step,sensor,x,y|1,b,1,2|2,a,3,4|2,a,5,6|4,a,7,8", datafile.Options{},
			"0[] 1[1 2] | 0[3 4 5 6] | 0[] 1[] | 0[7 8] | "},
		{"time,sensor,x,y|0,a,1,2|0.5,b,3,4|2,a,5,6", ownTimes, "0[1 2] | 1[3 4] | 0[5 6] | "},
	} {
		run, _, err := recordedRun(t, c.rows, c.options, twoSensors)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, step := range run.Steps {
			for _, look := range step.Looks {
				got += fmt.Sprintf("%d%v ", look.Sensor, look.Scan.Data)
				if look.Scan.Dim != 2 || look.Pose != nil || !look.Arc.IsWhole() {
					t.Errorf("got %+v", look)
				}
			}
			got += "| "
		}
		if got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestARowWhereTheSensorDoesNotLookIsRefused(t *testing.T) {
	_, _, err := recordedRun(t, "step,sensor,x,y|1,a,1,2|2,b,3,4", datafile.Options{}, twoSensors)
	const want = `line 3: "b" has a row at step 2, where it does not look: mend sensor[2].every and sensor[2].first`
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

// plots returns ten times that are so far apart, with one plot each, or two at the first few.
func plots(apart float64, doubled int) string {
	rows := "time,x,y"
	for i := range 10 {
		rows += fmt.Sprintf("|%v,1,2", float64(i)*apart)
		if i < doubled {
			rows += fmt.Sprintf("|%v,3,4", float64(i)*apart)
		}
	}
	return rows
}

func TestDoubtfulLogsAreWarnedOf(t *testing.T) {
	const single = "has a time of its own"
	for _, c := range []struct {
		rows      string
		options   datafile.Options
		set, want string
	}{
		{"step,sensor,x,y|1,a,1,2", datafile.Options{}, twoSensors, `no row of the sensor "b"`},
		{"step,sensor,x,y|1,a,1,2|1,b,1,2", datafile.Options{}, twoSensors, ""},
		{"step,sensor,x,y|1,a,1,2|1,b,500,2", datafile.Options{}, twoSensors, "sensor[2].coverage"},
		{"step,x,y|1,1,-500", datafile.Options{}, "seed=1", "scenario.region"},
		{"step,x,y|1,1,2|2,1,2", datafile.Options{}, "clutter.rate=9", ""},
		{plots(0.5, 0), ownTimes, "seed=1", single},
		{plots(0.5, 1), ownTimes, "seed=1", single},
		{plots(0.5, 2), ownTimes, "seed=1", ""},
		{plots(0.6, 0), ownTimes, "clutter.rate=3", ""},
		{plots(0.6, 0), ownTimes, "clutter.rate=3.5", single},
		{plots(0.6, 0), ownTimes, "scenario.dt=2", single},
	} {
		_, warnings := looksOf(t, c.rows, c.options, c.set)
		if !strings.Contains(warnings, c.want) || c.want == "" && warnings != "" {
			t.Errorf("%s with %s: got %q, want %q", c.rows, c.set, warnings, c.want)
		}
	}
}

func TestPosesAreInterpolatedAndCompletedByTheKeys(t *testing.T) {
	for _, c := range []struct {
		name, rows, keys string
		want             []string // for each step: x, y, vx, vy and the heading
	}{
		{
			"positions", "step,range,bearing,own_east,own_north|2,9,0,10,5|4,9,0,30,5|5,9,0,70,8", ",heading=0.5",
			[]string{"[0 5 10 0 0.5]", "[10 5 10 0 0.5]", "[20 5 10 0 0.5]", "[30 5 20 1 0.5]", "[70 8 40 3 0.5]",
				"[110 11 40 3 0.5]"},
		},
		{
			"one position", "step,range,bearing,own_east,own_north|2,9,0,10,5", "",
			[]string{"[10 5 0 0 0]", "[10 5 0 0 0]"},
		},
		{
			"velocities", "step,range,bearing,own_east,own_north,own_vx,own_vy|1,9,0,0,0,0,2|3,9,0,8,0,4,2",
			",heading='course',velocity=[1,0]",
			[]string{"[0 0 0 2 1.57]", "[4 0 2 2 0.785]", "[8 0 4 2 0.464]"},
		},
		{
			"headings across the seam", "step,range,bearing,own_heading|1,9,0,3|3,9,0,-3",
			",position=[7,8],velocity=[1,0]",
			[]string{"[7 8 1 0 3]", "[8 8 1 0 3.14]", "[9 8 1 0 3.28]"},
		},
	} {
		options := datafile.Options{Bearings: "math", FirstStep: new(1), Units: map[string]string{"bearing": "rad"}}
		looks, _ := looksOf(t, c.rows, options, "sensor=["+radar+c.keys+"}]",
			fmt.Sprint("scenario.steps=", len(c.want)))
		for k, want := range c.want {
			p := looks[k].Pose
			got := []float64{p.Position[0], p.Position[1], p.Velocity[0], p.Velocity[1], p.Heading}
			prints(t, fmt.Sprint(c.name, ", step ", k+1), got, want)
		}
	}
}

func TestCompassBearingsAreTakenFromTheHeading(t *testing.T) {
	// East and south are 0 and −π/2. From a heading of 2 they are −2 and 3π/2 − 2.
	options := datafile.Options{Bearings: "compass", Units: map[string]string{"bearing": "deg"}}
	looks, _ := looksOf(t, "step,range,bearing|1,9,90|1,8,180|2,7,90", options, "sensor=["+radar+",heading=2}]")
	prints(t, "the scans", [][]float64{looks[0].Scan.Data, looks[1].Scan.Data}, "[[9 -2 8 2.71] [7 -2]]")

	// A recorded heading of north takes the place of the key.
	looks, _ = looksOf(t, "step,range,bearing,own_heading|1,9,90,0", options, "sensor=["+radar+",heading=2}]")
	prints(t, "the scan", looks[0].Scan.Data, "[9 -1.57]")

	options = datafile.Options{Bearings: "math", Units: map[string]string{"bearing": "rad"}}
	looks, _ = looksOf(t, "step,range,bearing|1,9,1", options, "sensor=["+radar+",heading=2}]")
	prints(t, "a relative bearing", looks[0].Scan.Data, "[9 1]")
}

func TestTheBeamIsFoundFromItsPlots(t *testing.T) {
	const eighth = math.Pi / 4
	for _, c := range []struct {
		keys         string
		turn         float64 // of the plots in a second
		first, width float64 // of the beam at the first plot, whose bearing is 1
		warns        bool
	}{
		{",scan_period=8", eighth, 1, eighth, false},
		{",scan_period=8,clockwise=true", -eighth, 1, eighth, false},
		{",scan_period=8,scan_start=-0.5", eighth, -0.5 + 2*eighth, eighth, false},
		{",scan_period=8,scan_start=0.3", eighth, 0.3 + 2*eighth, eighth, true}, // cos 0.87 is 0.64
		{",scan_period=8,scan_start=0.2", eighth, 0.2 + 2*eighth, eighth, false},
		{",scan_period=8,scan_start=0,clockwise=true", eighth, -2 * eighth, eighth, true},
		{",scan_period=2,scan_start=0", eighth, 0, math.Pi, false}, // Looks of half a turn say too little.
	} {
		// Another sensor looks two seconds earlier, and between two of the beam's looks.
		rows := "time,sensor,range,bearing|10,other,9,0|12.25,other,9,0"
		for k := range 8 {
			rows += fmt.Sprintf("|%d,r,9,%v", 12+k, model.Wrap(1+c.turn*float64(k)))
		}
		options := datafile.Options{OwnTimes: true, Bearings: "math", Units: map[string]string{"bearing": "rad"}}
		other := strings.Replace(radar, "'r'", "'other'", 1)
		looks, warnings := looksOf(t, rows, options, "sensor=["+radar+c.keys+"},"+other+"}]")
		if strings.Contains(warnings, "do not follow a beam") != c.warns {
			t.Errorf("%s: the warnings are %q", c.keys, warnings)
		}
		turn := c.width
		if strings.Contains(c.keys, "clockwise") {
			turn = -c.width
		}
		for k, look := range []model.Look{looks[1], looks[3]} {
			centre := look.Arc.From + look.Arc.Width/2
			near(t, c.keys+": the width", look.Arc.Width, c.width, 1e-9)
			near(t, c.keys+": the centre's error", model.Wrap(centre-c.first-turn*float64(k)), 0, 1e-9)
		}
	}
}

func TestOneLookOfABeamCoversTheWholeTurn(t *testing.T) {
	options := datafile.Options{Bearings: "math", Units: map[string]string{"bearing": "rad"}}
	if looks, _ := looksOf(t, "step,range,bearing|1,9,1", options, "sensor=["+radar+",scan_period=8}]"); !looks[0].Arc.IsWhole() {
		t.Errorf("got %+v", looks[0].Arc)
	}
}

package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/cli"
)

var offered = regexp.MustCompile(`(?:give|with|or) (-[a-z-]+(?: [^ ]*=[^ ,]*| compass| math)?)`)

// Each case is refused or warned of. The first advice, or the given one, must then give the right number.
func TestAdviceOnFilesWorks(t *testing.T) {
	t.Parallel()
	for name, mend := range map[string]string{
		"compass-bearing-mirrored": "", "degrees-read-as-radians": "", "epoch-subseconds-message": "", "sensors-merged": "",
		"header-skipped-as-mot":     "-estimate-columns step=UpdateTime,x=State_1,y=State_3",
		"pose-header-taken-for-mot": "-estimate-columns x=head.x,y=head.y",
	} {
		dir := "../testdata/files/" + name + "/"
		command, _, _ := strings.Cut(strings.TrimPrefix(strings.ReplaceAll(read(dir, "cmd"), "'", ""), "trajbench "), ">")
		args := strings.Fields(regexp.MustCompile(`\w+\.(csv|toml)`).ReplaceAllString(command, dir+"$0"))
		_, complaint := expect(t, 2, args...)
		if mend == "" {
			mend = offered.FindStringSubmatch(complaint)[1]
		}
		args = append(args, strings.Fields(mend)...)
		if args[0] == "track" {
			args = []string{"score", "-c", "50", "-truth", dir + "truth.csv", "-estimate", write(t, t.TempDir(), "tracks.csv", succeed(t, args...))}
		}
		if got := scoreJSON(t, args[1:]...); got.Missed+got.False > 0 || got.Localization == 0 {
			t.Errorf("%s with %s scores %+v", name, mend, got.Result)
		}
	}
}

func TestDoubtfulFilesAreNamed(t *testing.T) {
	const plain = "step,track,x,y|1,a,1,2"
	for _, c := range []struct{ truth, estimate, flags, want string }{
		{"step,id,x,y,Unit|1,a,1000,2000,µm", "step,id,x,y,Unit|1,a,1,2,mm", "-unit mm", `"distance":0,`},
		{plain, "step,id,x,y|1,Car1,1,2|2,car1,1,2", "", "differ only in case"},
		{plain, "step,id,x,y,down|1,a,1,2,9", "", `"down" looks like another axis`},
		{plain, "step,id,east,posx,y|1,a,1,5,2", "", "could be the x"},
		{plain, "step,id,x,y|1,65535,1,2", "", "mark for no track"},
		{plain, "step,id,x,y|1,a,100,200", "-units x=cm -unit cm", `"missed":50`},
		{"time,id,x|65533,a,1|65535,a,1|1,a,1|3,a,1", "time,id,x|1,a,1", "-step-length 2", "had wrapped"},
		{"time,id,x|0,a,0|4,a,8", "time,id,x|0.7,a,1.4|3.1,a,6.2", "-own-times", `"distance":0,`},
		{"frame,id,x [nm],y [nm]|1,a,1,2", "frame,id,x [m],y [m]|1,a,1852,3704", "-units x=NM", `"distance":0,`},
	} {
		dir := t.TempDir()
		truth := write(t, dir, "t.csv", strings.ReplaceAll(c.truth, "|", "\n"))
		estimate := write(t, dir, "e.csv", strings.ReplaceAll(c.estimate, "|", "\n"))
		args := []string{"score", "-format", "json", "-truth", truth, "-estimate", estimate}
		var out strings.Builder
		cli.Run(append(args, strings.Fields(c.flags)...), &out, &out)
		contains(t, out.String(), c.want)
	}
}

const shipExperiment = `birth = [{ weight = 0.05, mean = [900, 600, 0, 0], std = [60, 60, 10, 10] }]
filter = [{ name = "F", kind = "tpmb", tune = { "assumed_motion.accel_variance" = { low = 0.01, high = 1000, log = true } } }]
motion = { model = "cv-continuous", accel_variance = 300 }
report.formats = []
metric = { c = 50, rank_by = "position_rmse" }
sensor = [
  { name = "radar", measures = ["range", "bearing", "range_rate"], std = [3, 0.004, 0.3], coverage = [[0, 3000], [-3.2, 3], [-40, 40]], clutter = { rate = 0.1 } },
  { name = "camera", measures = ["bearing"], std = [0.003], coverage = [[-3.2, 3]], clutter = { rate = 0.1 } },
]`

// shipLog is a log of a turning ship's two sensors, in compass bearings, nautical miles and microseconds.
func shipLog(t *testing.T, dir string, seed uint64) (scans, truth string) {
	rng := rand.New(rand.NewPCG(seed, 0))
	scans, truth = "stamp,sensor,range,azimuth,doppler,own_east,own_north,own_heading\n", "time,id,x,y\n"
	for time := 0.0; time < 40; time += 0.3 + rng.Float64() {
		own, target := complex(12*time, -5*time), complex(900-4*time, 600+7*time)
		d, v := target-own, complex(-16, 12)
		r := math.Hypot(real(d), imag(d))
		compass := math.Atan2(real(d), imag(d))*180/math.Pi + 0.2*rng.NormFloat64()
		row := fmt.Sprintf("camera,,%v,", compass)
		if rng.IntN(2) == 0 || time == 0 {
			row = fmt.Sprintf("radar,%v,%v,%v", (r+3*rng.NormFloat64())/1852, compass, (real(d)*real(v)+imag(d)*imag(v))/r)
		}
		scans += fmt.Sprintf("%.0f,%s,%v,%v,%v\n", (1.7e9+time)*1e6, row, real(own), imag(own), time/9)
	}
	for time := -1.0; time < 42; time += 2 {
		truth += fmt.Sprintf("%.0f,a,%v,%v\n", (1.7e9+time)*1e6, 900-4*time, 600+7*time)
	}
	scans = strings.NewReplacer("stamp", "time", "own_east", "own_east [m]", "own_north", "own_north [m]").Replace(scans)
	return write(t, dir, fmt.Sprint("scans", seed, ".csv"), scans), write(t, dir, fmt.Sprint("truth", seed, ".csv"), truth)
}

func TestALogIsTrackedScoredAndTunedAtItsOwnTimes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp, flags := write(t, dir, "e.toml", shipExperiment), []string{"-own-times", "-bearings", "compass", "-units", "range=NM,bearing=deg,time=us"}
	scans, truth := shipLog(t, dir, 1)
	tracks := succeed(t, append([]string{"track", "-exp", exp, "-scans", scans, "-set", "motion.accel_variance=0.01"}, flags...)...)
	contains(t, tracks, "time [us]", ",1700000000000000\n")
	got := measuresOf(t, "-truth", truth, "-estimate", write(t, dir, "tracks.csv", tracks), "-own-times", "-units", "time=us", "-measures", "siap")
	if *got["completeness"] != 1 || *got["spuriousness"] != 0 || *got["position_rmse"] > 3 {
		t.Errorf("it scores %v, %v and %v", *got["completeness"], *got["spuriousness"], *got["position_rmse"])
	}
	other, otherTruth := shipLog(t, dir, 2)
	contains(t, succeed(t, append([]string{"tune", "-exp", exp, "-budget", "8", "-out", dir + "/tuning", "-scans", scans, "-truth", truth, "-scans", other, "-truth", otherTruth}, flags...)...), "scans2.csv, which the search did not see")
	if row := parseCSV(read(dir, "tuning/tuning.csv"))[0]; !(row.Number("tm_tuned") < 0.8*row.Number("tm_default")) {
		t.Errorf("tuning gave %v", row)
	}
}

// antennaLogs returns the plots of a turning antenna at their own times, the same as if each turn were at one time, and the truth.
func antennaLogs(seed uint64) (own, together, truth string) {
	const period, turns = 4.0, 40
	rng := rand.New(rand.NewPCG(seed, 0))
	at := func(target int, time float64) (r, bearing float64) {
		x, y := 9000*math.Cos(float64(2*target))+time*[]float64{-60, 90, 110}[target], 9000*math.Sin(float64(2*target))+time*[]float64{120, 70, -40}[target]
		return math.Hypot(x, y), math.Atan2(y, x)
	}
	var plots [][3]float64
	together, truth = "time,range,bearing\n", "time,id,x,y\n"
	for turn := range turns {
		start := period * float64(turn)
		reached := func(bearing float64) float64 {
			return start + period*math.Mod(1-bearing+4*math.Pi, 2*math.Pi)/(2*math.Pi)
		}
		for target := range 3 {
			r, bearing := at(target, start)
			truth += fmt.Sprintf("%v,%d,%v,%v\n", start, target, r*math.Cos(bearing), r*math.Sin(bearing))
			if noise := [2]float64{20 * rng.NormFloat64(), 0.003 * rng.NormFloat64()}; rng.Float64() < 0.9 {
				together += fmt.Sprintf("%v,%v,%v\n", start, r+noise[0], bearing+noise[1])
				_, bearing = at(target, reached(bearing))
				r, bearing = at(target, reached(bearing))
				plots = append(plots, [3]float64{reached(bearing), r + noise[0], bearing + noise[1]})
			}
		}
		for range 10 {
			r, bearing := 1000+29000*rng.Float64(), math.Pi*(2*rng.Float64()-1)
			together += fmt.Sprintf("%v,%v,%v\n", start, r, bearing)
			plots = append(plots, [3]float64{reached(bearing), r, bearing})
		}
	}
	slices.SortFunc(plots, func(a, b [3]float64) int { return int(math.Copysign(1, a[0]-b[0])) })
	own = "time,range,bearing\n"
	for _, p := range plots {
		own += fmt.Sprintf("%.6f,%v,%v\n", p[0], p[1], p[2])
	}
	return own, together, truth
}

func TestPlotsOfATurningAntennaKeepTheirTimes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	exp := write(t, dir, "e.toml", `birth = [{ weight = 0.05, broad = true, speed_std = 100 }]
filter = [{ name = "tpmb", kind = "tpmb" }, { name = "bg-tpmbm", kind = "bg-tpmbm" }, { name = "gnn", kind = "gnn" }, { name = "gm-tcphd", kind = "gm-tcphd" }]
scenario = { dt = 4, steps = 1 }
motion = { model = "cv-continuous", accel_variance = 1 }
detection.pd = 0.9
clutter.rate = 10
sensor = { measures = ["range", "bearing"], std = [20, 0.003], coverage = [[1000, 30000], ["-180 deg", "180 deg"]] }`)
	for _, filter := range []string{"tpmb", "bg-tpmbm", "gnn", "gm-tcphd"} {
		var squares [2]float64
		for seed := range uint64(3) {
			own, together, truth := antennaLogs(seed)
			for i, flags := range [][]string{
				{"-scans", write(t, dir, "together.csv", together), "-step-length", "4"},
				{"-scans", write(t, dir, "own.csv", own), "-own-times", "-set", "sensor.scan_period=4", "-set", "sensor.clockwise=true"},
			} {
				tracks := write(t, dir, "tracks.csv", succeed(t, append([]string{"track", "-exp", exp, "-filter", filter}, flags...)...))
				// A track starts at its first plot, which the beam makes up to a turn later. So the first turns are not scored.
				d := scoreJSON(t, "-truth", write(t, dir, "truth.csv", truth), "-estimate", tracks, "-c", "300", "-step-length", "4", "-resample", "-start-time", "12", "-max-gap", "9")
				squares[i] += d.Distance * d.Distance
			}
		}
		t.Log(filter, math.Sqrt(squares[0]), math.Sqrt(squares[1]))
		if ratio := math.Sqrt(squares[1] / squares[0]); ratio > 1.4 {
			t.Errorf("%s scores %v times as much at the plots' own times", filter, ratio)
		}
	}
	_, warning := expect(t, 0, "track", "-exp", exp, "-filter", "gnn", "-scans", dir+"/own.csv", "-own-times")
	contains(t, warning, "set sensor.scan_period")
	_, warning = expect(t, 0, "track", "-exp", exp, "-filter", "gnn", "-scans", dir+"/own.csv", "-own-times", "-set", "sensor.scan_period=4")
	contains(t, warning, "do not follow a beam")
}

func TestTheFerrysFusedFilterBeatsItsRadar(t *testing.T) {
	t.Parallel()
	for _, scenario := range []string{"scenario2", "scenario16"} {
		dir := realData(t, "ferry/"+scenario)
		var gospa []float64
		for _, filter := range []string{"fused", "radar"} {
			tracks := write(t, t.TempDir(), "tracks.csv", succeed(t, "track", "-exp", "ferry", "-filter", filter, "-scans", dir+"scans.csv"))
			gospa = append(gospa, *measuresOf(t, "-truth", dir+"truth.csv", "-estimate", tracks, "-own-times", "-c", "30", "-measures", "gospa")["gospa"])
		}
		if !(gospa[0] < gospa[1]) {
			t.Errorf("%s: fused and radar score %v", scenario, gospa)
		}
	}
}

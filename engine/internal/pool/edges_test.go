package pool

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/filters"
	"trajbench/filters/oracle"
	"trajbench/model"
)

// Two slow targets, which a radar sees with a pD of 0.9 among 10 false alarms in a scan.
const edgeScene = `
target = [{ state = [1500, 300, 0.1, 0.2] }, { state = [1200, -900, -0.1, 0.1] }]
birth = [
  { weight = 0.02, mean = [1500, 300, 0, 0], std = [60, 60, 0.3, 0.3] },
  { weight = 0.02, mean = [1200, -900, 0, 0], std = [60, 60, 0.3, 0.3] },
]
motion = { model = "cv-continuous", accel_variance = 1e-6 }
scenario = { truth = "noiseless" }
metric = { c = 100 }
`

const edgeRate, edgePD, edgeCutOff = 10, 0.9, 100

func edgeRadar(name, bearings, keys string) string {
	return fmt.Sprintf("{name=%q,measures=['range','bearing'],std=[10,'0.4 deg'],coverage=[[900,2000],%s],"+
		"detection={pd=%v},clutter={rate=%v},%s}", name, bearings, edgePD, edgeRate, keys)
}

// edgeTimes returns the key for so many steps, whose intervals repeat, and with a gap after the first third.
func edgeTimes(steps int, gap float64, intervals ...float64) string {
	times, time := make([]string, steps), 0.0
	for k := range times {
		time += intervals[k%len(intervals)]
		if k == steps/3 {
			time += gap
		}
		times[k] = fmt.Sprint(time)
	}
	return "scenario.times=[" + strings.Join(times, ",") + "]"
}

// edgeFilters returns every built-in kind with each option that it has. A quick test
// gives the slow options to only two kinds.
func edgeFilters() (list []string) {
	const (
		rate  = ",learn_clutter=true,clutter_estimator='rate'"
		modes = ",assumed_motion={modes=[{accel_variance=1e-6},{accel_variance=1e-5}]}"
		broad = ",assumed_births=[{weight=0.04,broad=true,speed_std=0.3}]"
	)
	for _, kind := range filters.Kinds() {
		if kind.Registered() {
			continue
		}
		options := sized([]string{"", rate, modes, broad}, []string{rate})
		if slices.Contains([]string{"gm-tphd", "tpmb"}, kind.Name) {
			options = append(options, broad+modes)
		}
		if slices.Contains(kind.Settings, "generator_birth") {
			options = append(options, ",learn_clutter=true,clutter_estimator='generators'")
		}
		for _, option := range options {
			list = append(list, kind.Name+option)
		}
	}
	return list
}

// edgeScore has the means over the last third of each run, and the extremes over all of it.
type edgeScore struct {
	steps, count, distance, rate float64
	tracks, pd                   float64
	highestRate, mostTracks      float64
}

func (s *edgeScore) add(step int, truth, estimate []model.Trajectory) {
	s.steps++
	for _, target := range truth {
		nearest := float64(edgeCutOff)
		for _, e := range estimate {
			if e.End() != step {
				continue
			}
			if d := distanceAt(&target, &e, step); d < nearest {
				nearest = d
				s.tracks, s.pd = s.tracks+1, s.pd+e.PD
			}
		}
		s.distance += nearest / float64(len(truth))
	}
	for _, e := range estimate {
		if e.End() == step {
			s.count++
		}
	}
}

func distanceAt(a, b *model.Trajectory, step int) float64 {
	p, q := a.States.At(step-a.Start), b.States.At(step-b.Start)
	return math.Hypot(p[0]-q[0], p[1]-q[1])
}

// checkEstimate requires finite states, and with a broad birth a detection in the first state's window.
func checkEstimate(t *testing.T, what string, estimate []model.Trajectory, window int) {
	t.Helper()
	for _, e := range estimate {
		sum := e.Weight + e.PD
		for _, v := range e.States.Data {
			sum += v
		}
		first := slices.IndexFunc(e.Detections, func(z int32) bool { return z >= 0 })
		uninformed := strings.Contains(what, "broad") && (first < 0 || first >= window)
		if math.IsNaN(sum-sum) || uninformed {
			t.Fatalf("%s reports %+v", what, e)
		}
	}
}

func aimBeams(setup *world.Setup, run *simulate.Run) {
	for k, step := range run.Steps {
		for i, look := range step.Looks {
			step.Looks[i].Arc = setup.Stations[look.Sensor].ArcAt(&setup.Scenario, k+1)
		}
	}
}

func scoreOracle(setup *world.Setup, run *simulate.Run, s *edgeScore) {
	o := must(oracle.New(setup.Models[0]))
	o.Reset(run.Truth)
	for k, step := range run.Steps {
		must(0, o.UpdateLooks(setup.Scenario.Interval(k+1), step.Looks, step.Origins))
		if 3*k >= 2*len(run.Steps) {
			s.add(k+1, run.Truth, o.EstimateWindow(1))
		}
	}
}

func scoreFilter(t *testing.T, what string, setup *world.Setup, filter int, run *simulate.Run, s *edgeScore) {
	entry := &setup.Filters[filter]
	settings := entry.Settings
	settings.AllTrajectories = entry.Traits.EstimatesEnded && strings.Contains(what, "broad")
	f := must(filters.New(entry.Kind, setup.Models[filter], settings))
	for k, step := range run.Steps {
		must(0, f.(filters.Fuser).UpdateLooks(setup.Scenario.Interval(k+1), step.Looks))
		estimate, rates := f.Estimate(), f.(filters.ClutterLearners).ClutterRates()
		if setup.Scenario.IsUneven() {
			checkEstimate(t, what, estimate, settings.L)
		}
		s.highestRate = max(s.highestRate, slices.Max(rates))
		s.mostTracks = max(s.mostTracks, float64(len(estimate)))
		if 3*k >= 2*len(run.Steps) {
			s.add(k+1, run.Truth, estimate)
			s.rate += rates[len(rates)-1]
		}
	}
}

// scoreEdge returns the oracle's score, and that of each filter in a list.
func scoreEdge(t *testing.T, file string, list []string, sets ...string) (edgeScore, []edgeScore) {
	sets = append(sets, entries(list...))
	setup := must(must(experiment.Load(file, sets, input.Quiet)).Setup(0))
	simulator := must(simulate.New(setup))
	floor, scores := edgeScore{}, make([]edgeScore, len(list))
	for index := range sized(4, 2) {
		run := simulator.Run(index)
		aimBeams(setup, run)
		scoreOracle(setup, run, &floor)
		for i, what := range list {
			scoreFilter(t, what, setup, i, run, &scores[i])
		}
	}
	return floor, scores
}

func TestEveryKindAtTheEdges(t *testing.T) {
	const sector, circle = "['-60 deg','60 deg']", "['-180 deg','180 deg']"
	file := filepath.Join(t.TempDir(), "edges.toml")
	must(0, os.WriteFile(file, []byte(edgeScene), 0o600))
	list := edgeFilters()
	still, uneven := edgeRadar("a", sector, ""), []float64{0.3, 1.9, 0.05, 1, 1.75}
	// Averaging the Betas of a missed and a detected branch gives a low pD and a high count on any clock.
	// The kinds that do so are held to their own values with a still sensor at even times.
	isOther := func(what string) bool { return !strings.HasPrefix(what, "bg-u-") }
	averaging := slices.DeleteFunc(slices.Clone(list), isOther)
	_, even := scoreEdge(t, file, averaging, "sensor=["+still+"]", edgeTimes(45, 0, 1))
	for _, c := range []struct{ name, sensors, times string }{
		{"a beam over a sector", edgeRadar("a", sector, "scan_period=3,scan_start='170 deg'"), edgeTimes(120, 0, 0.75)},
		{"a beam at uneven times", edgeRadar("a", circle, "scan_period=3"), edgeTimes(90, 0, uneven...)},
		{"uneven times", still, edgeTimes(45, 0, uneven...)},
		{"a gap of three lives", still, edgeTimes(45, 300, 1)},
		{"a gap that nothing survives", still, edgeTimes(45, 1e3, 1)},
		{"two sensors and a gap", still + "," + edgeRadar("b", sector, "scan_period=2"), edgeTimes(60, 300, uneven...)},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			sets := []string{"sensor=[" + c.sensors + "]", c.times}
			if strings.Contains(c.name, "nothing survives") { // The targets stay where they can be born again.
				sets = append(sets, "tracking.survival=0.95", "target=[{state=[1500,300,0,0]},{state=[1200,-900,0,0]}]")
			}
			floor, scores := scoreEdge(t, file, list, sets...)
			for i, s := range scores {
				count, pd := 2.0, edgePD
				if at := slices.Index(averaging, list[i]); at >= 0 {
					count, pd = max(count, even[at].count/even[at].steps), even[at].pd/even[at].tracks
				}
				between(t, list[i]+": the count", s.count/s.steps, 2-0.6, count+0.6)
				between(t, list[i]+": the most tracks", s.mostTracks, 2, 10)
				between(t, list[i]+": the clutter rate", s.rate/s.steps, 0.75*edgeRate, 1.25*edgeRate)
				between(t, list[i]+": the highest rate", s.highestRate, 0, 10*edgeRate)
				between(t, list[i]+": pD", s.pd/s.tracks, pd-0.15, 1)
				// A PHD filter drops a target at each miss, which costs the cut-off.
				allowed := 2*floor.distance/floor.steps + 2*(1-edgePD)*edgeCutOff
				between(t, list[i]+": the error", s.distance/s.steps, 0, allowed)
			}
		})
	}
}

// Package simulate makes the truth and the scans of one run. They depend only
// on the scenario, the seed and the run's index.
package simulate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/truth"
)

// Run is one run's data. With report.pd, each true trajectory's PDHistories has its true pD for each sensor.
type Run struct {
	Index int
	Truth []model.Trajectory
	Steps []Step
}

// Step is what the sensors give at one time.
type Step struct {
	// Looks count the experiment's sensors. A Pose is nil unless it was recorded.
	Looks []model.Look
	// Origins has for each look's measurements the index of their true trajectories, or −1.
	Origins [][]int32
}

// Each use of chance has its own stream, so that changing one part of a
// scenario leaves the others' draws alone. Each sensor has its own set. A new one goes last.
const (
	motionStream = iota
	detectionStream
	clutterStream
	orderStream
	trackerStream
	startStream
	outlierStream
	streams
)

// generators is a set of streams.
type generators struct {
	sources [streams]rand.PCG
	rng     [streams]*rand.Rand
}

func (g *generators) seed(seed, run, sensor int) {
	const room = 64 // for the streams of one sensor
	for i := range g.sources {
		if g.rng[i] == nil {
			g.rng[i] = rand.New(&g.sources[i])
		}
		g.sources[i].Seed(streamSeed(seed, run, sensor*room+i))
	}
}

// everyRun is the index whose motion a "fixed" truth uses.
const everyRun = -1

// Simulator makes runs, reusing its storage. It is not safe for concurrent use.
type Simulator struct {
	generators
	setup   *world.Setup
	mover   *truth.Mover
	sensors []*sensor
	run     Run
	targets []truth.Target
	roots   []*mat.Dense // of the births' covariances, for a population
	state   []float64
}

// New returns a Simulator for one point of an experiment.
func New(setup *world.Setup) (s *Simulator, err error) {
	s = &Simulator{setup: setup, targets: setup.Targets}
	if setup.Scenario.Truth == schema.Population {
		s.roots = factors(setup.Births)
	}
	if s.mover, err = newMover(setup); err != nil {
		return nil, err
	}
	s.run.Steps = make([]Step, setup.Scenario.Steps)
	for i := range setup.Stations {
		one, err := newSensor(setup, &setup.Stations[i])
		if err != nil {
			return nil, err
		}
		s.sensors = append(s.sensors, one)
		for k := range s.run.Steps {
			if step := &s.run.Steps[k]; one.Keys.LooksAt(k + 1) {
				step.Looks = append(step.Looks, model.Look{Sensor: i, Scan: model.Scan{Dim: len(one.Region)}})
				step.Origins = append(step.Origins, nil)
			}
		}
	}
	s.seed(setup.Seed, everyRun, 0)
	s.move()
	return s, nil
}

func newMover(setup *world.Setup) (*truth.Mover, error) {
	sc := &setup.Scenario
	if !sc.IsUneven() {
		return truth.NewMover(setup.Physics.Motion)
	}
	times := make([]float64, max(sc.Steps, len(sc.Times.List))+2)
	for k := range times {
		times[k] = sc.Time(k + 1)
	}
	return truth.NewMoverAt(model.DynamicsFunc(func(interval float64) model.Motion { return setup.MotionOver(interval, sc.DT) }), times)
}

// mix is the SplitMix64 finaliser, which spreads nearby seeds apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// streamSeed interleaves the first five streams. Each later one has a sequence
// of its own, so that adding a stream changes no other's draws.
func streamSeed(seed, run, stream int) (high, low uint64) {
	const interleaved = 5
	high = mix(mix(uint64(seed)) + uint64(run*interleaved+stream))
	if stream >= interleaved {
		high = mix(mix(mix(uint64(seed))^uint64(stream)) + uint64(run))
	}
	return high, mix(high ^ uint64(seed))
}

// TrackerSeed returns the seed that an external tracker gets for a run. It
// has 31 bits, which every language's generator accepts.
func TrackerSeed(seed, run int) int {
	_, low := streamSeed(seed, run, trackerStream)
	return int(low >> 33)
}

// Run returns the run with the given index, from 0. It is valid until the next call.
func (s *Simulator) Run(index int) *Run {
	s.run.Index = index
	s.seed(s.setup.Seed, index, 0)
	for i, one := range s.sensors {
		one.seed(s.setup.Seed, index, i)
	}
	if s.varies() {
		s.move()
	}
	for k := range s.run.Steps {
		step := &s.run.Steps[k]
		for i := range step.Looks {
			look := &step.Looks[i]
			step.Origins[i] = s.scan(s.sensors[look.Sensor], k+1, &look.Scan, step.Origins[i][:0])
		}
		if s.setup.Report.PD {
			s.notePD(k + 1)
		}
	}
	return &s.run
}

// scan makes one look's measurements, and appends their origins.
func (s *Simulator) scan(from *sensor, step int, scan *model.Scan, origins []int32) []int32 {
	from.aim(step)
	from.falseAlarms(scan, step)
	for range scan.Len() {
		origins = append(origins, -1)
	}
	for i := range s.run.Truth {
		state := stateAt(&s.run.Truth[i], step)
		if state == nil || !from.detect(scan, state, from.chance(s.ownPD(i), step, state)) {
			continue
		}
		// It moves to a random place, so that the order of a scan tells a tracker nothing.
		last := len(origins)
		at := from.rng[orderStream].IntN(last + 1)
		origins = append(origins, int32(i))
		origins[at], origins[last] = origins[last], origins[at]
		a, b := scan.At(at), scan.At(last)
		for j := range a {
			a[j], b[j] = b[j], a[j]
		}
	}
	return origins
}

// stateAt returns nil if the trajectory has no state at the step.
func stateAt(t *model.Trajectory, step int) []float64 {
	from := (step - t.Start) * t.States.Dim
	if from < 0 || from >= len(t.States.Data) || math.IsNaN(t.States.Data[from]) {
		return nil
	}
	return t.States.Data[from:][:t.States.Dim]
}

// ownPD returns a target's schedule, if it has one that holds for every sensor.
func (s *Simulator) ownPD(target int) model.Schedule {
	if target < len(s.targets) {
		return s.targets[target].PD
	}
	return nil
}

func (s *Simulator) notePD(step int) {
	for j, one := range s.sensors {
		one.aim(step)
		for i := range s.run.Truth {
			t := &s.run.Truth[i]
			if state := stateAt(t, step); state != nil {
				t.PDHistories[j][step-t.Start] = one.chance(s.ownPD(i), step, state)
			}
		}
	}
}

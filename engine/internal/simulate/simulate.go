// Package simulate makes the truth and the scans of one run. They depend only
// on the scenario, the seed and the run's index.
package simulate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/clutter"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/truth"
)

// Run is one run's data. Each true trajectory's Detections index the scans,
// and with report.pd its PDHistory is the true pD.
type Run struct {
	Index int
	Truth []model.Trajectory
	Scans []model.Scan
}

// Each use of chance has its own stream, so that changing one part of a
// scenario leaves the others' draws alone. A new one goes last.
const (
	motionStream = iota
	detectionStream
	clutterStream
	orderStream
	trackerStream
	startStream
	streams
)

// everyRun is the index whose motion a "fixed" truth uses.
const everyRun = -1

// Simulator makes runs, reusing its storage. It is not safe for concurrent use.
type Simulator struct {
	setup    *world.Setup
	mover    *truth.Mover
	detector *truth.Detector
	sources  [streams]rand.PCG
	rng      [streams]*rand.Rand
	run      Run
	sensor   model.Sensor
	measure  model.Function
	targets  []truth.Target
	roots    []*mat.Dense // of the births' covariances, for a population
	state, z []float64
	owners   []*int32 // for each measurement of a scan, where its index is noted
}

// New returns a Simulator for one point of an experiment.
func New(setup *world.Setup) (s *Simulator, err error) {
	s = &Simulator{setup: setup}
	for i := range s.rng {
		s.rng[i] = rand.New(&s.sources[i])
	}
	sensor, dim := setup.Physics.Sensor, len(setup.Region)
	if setup.Scenario.TruthFile != "" && sensor.Function == nil { // its states are positions
		sensor.H = model.PositionSensor(dim, dim, 1).H
	}
	s.sensor, s.measure, s.z, s.targets = sensor, sensor.Map(), make([]float64, dim), setup.Targets
	if setup.Scenario.Truth == schema.Population {
		s.roots = factors(setup.Births)
	}
	if s.detector, err = truth.NewDetector(sensor); err != nil {
		return nil, err
	}
	if s.mover, err = truth.NewMover(setup.Physics.Motion); err != nil {
		return nil, err
	}
	s.run.Scans = slices.Repeat([]model.Scan{{Dim: dim}}, setup.Scenario.Steps)
	s.seed(everyRun)
	if s.move(); setup.Scenario.TruthFile != "" {
		s.run.Truth = slices.Clone(setup.Recorded)
		s.makeRoom()
	}
	return s, nil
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

func (s *Simulator) seed(run int) {
	for i := range s.sources {
		s.sources[i].Seed(streamSeed(s.setup.Seed, run, i))
	}
}

// Run returns the run with the given index, from 0. It is valid until the next call.
func (s *Simulator) Run(index int) *Run {
	s.run.Index = index
	s.seed(index)
	if s.varies() {
		s.move()
	}
	for k := range s.run.Scans {
		s.scan(&s.run.Scans[k], k+1)
	}
	return &s.run
}

func (s *Simulator) scan(scan *model.Scan, step int) {
	scan.Data = clutter.Append(scan.Data[:0], &s.setup.Clutter, step, s.rng[clutterStream])
	s.owners = append(s.owners[:0], make([]*int32, scan.Len())...)
	for i := range s.run.Truth {
		t := &s.run.Truth[i]
		k := step - t.Start
		if k < 0 || k >= len(t.Detections) {
			continue
		}
		t.Detections[k] = -1
		if state := t.States.At(k); !math.IsNaN(state[0]) {
			var detected bool
			pd := s.chance(i, step, state)
			if t.PDHistory != nil {
				t.PDHistory[k] = pd
			}
			scan.Data, detected = s.detector.Detect(scan.Data, state, pd, s.rng[detectionStream])
			if detected {
				if s.sensor.Function != nil { // or a bearing would tell a target from clutter
					s.sensor.Fold(scan.At(scan.Len()-1), s.setup.Region)
				}
				s.shuffleIn(scan, &t.Detections[k])
			}
		}
	}
}

// shuffleIn moves the last measurement to a random place, so that the order
// of a scan tells a tracker nothing.
func (s *Simulator) shuffleIn(scan *model.Scan, owner *int32) {
	last := len(s.owners)
	at := s.rng[orderStream].IntN(last + 1)
	s.owners = append(s.owners, nil)
	if displaced := s.owners[at]; displaced != nil {
		s.owners[last], *displaced = displaced, int32(last)
	}
	s.owners[at], *owner = owner, int32(at)
	a, b := scan.At(at), scan.At(last)
	for i := range a {
		a[i], b[i] = b[i], a[i]
	}
}

package tracker

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/internal/escape"
	"trajbench/model"
)

type object = map[string]any

// external speaks the JSON-lines protocol of docs/trackers.md to a process.
type external struct {
	name    string
	warn    input.Warn // or nil
	process *process
	timeout time.Duration
	start   object
	seed    int
	sizes   [2]int // of a position and of a state

	relay
	protocol int
	axes     int
	dynamics model.Dynamics
	labels   labels
	estimate []model.Trajectory
}

func (f *Factory) newExternal(ctx context.Context, s *world.Setup, index int) (Tracker, error) {
	entry := &s.Filters[index]
	id := fmt.Sprintf("%q %q", entry.Dir, entry.Command)
	if f.processes[id] == nil {
		p, err := startProcess(ctx, entry)
		if err != nil {
			return nil, err
		}
		if f.processes == nil {
			f.processes = map[string]*process{}
		}
		f.processes[id] = p
	}
	start, err := startMessage(s, index)
	return &external{
		name: entry.Name, warn: s.Warn,
		process: f.processes[id], timeout: time.Duration(entry.Timeout * float64(time.Second)),
		start: start, seed: s.Seed, sizes: s.EstimateSizes(index),
		relay: newRelay(s, index), protocol: max(entry.Protocol, 1), axes: s.Axes, dynamics: s.Models[index].Dynamics,
	}, err
}

func (e *external) Start(run *simulate.Run) error {
	e.step, e.labels = 0, labels{}
	e.start["run"], e.start["steps"], e.start["seed"] = run.Index, len(run.Steps), simulate.TrackerSeed(e.seed, run.Index)
	_, err := e.process.exchange(e.start, false, e.timeout)
	return err
}

// scanMessage is a step of protocol 1.
type scanMessage struct {
	Type         string      `json:"type"`
	Step         int         `json:"step"`
	Measurements [][]float64 `json:"measurements"`
}

// stepMessage is a step of protocol 2. It has F and Q if they change from step to step.
type stepMessage struct {
	Type     string        `json:"type"`
	Step     int           `json:"step"`
	Time     float64       `json:"time"`
	Interval float64       `json:"interval"`
	F        [][]float64   `json:"F,omitempty"`
	Q        [][]float64   `json:"Q,omitempty"`
	Scans    []lookMessage `json:"scans"`
}

type lookMessage struct {
	Sensor       string      `json:"sensor"`
	Position     []float64   `json:"position"`
	Velocity     []float64   `json:"velocity"`
	Heading      float64     `json:"heading"`
	Arc          []float64   `json:"arc,omitempty"`
	Measurements [][]float64 `json:"measurements"`
}

func (e *external) message(interval float64) any {
	if e.protocol == 1 {
		return scanMessage{"scan", e.step, datafile.Rows(e.onlyScan())}
	}
	m := stepMessage{Type: "scan", Step: e.step, Time: e.scenario.Time(e.step), Interval: interval, Scans: []lookMessage{}}
	if e.dynamics != nil {
		motion := e.dynamics.Over(interval)
		m.F, m.Q = rows(motion.F), rows(motion.Q)
	}
	for _, look := range e.looks {
		station := &e.stations[look.Sensor]
		pose, axes := cmp.Or(look.Pose, &station.Pose), min(e.axes, 3)
		one := lookMessage{Sensor: station.Name, Position: pose.Position[:axes], Velocity: pose.Velocity[:axes], Heading: pose.Heading, Measurements: datafile.Rows(look.Scan)}
		if !look.Arc.IsWhole() {
			one.Arc = []float64{look.Arc.From, look.Arc.From + look.Arc.Width}
		}
		m.Scans = append(m.Scans, one)
	}
	return m
}

func (e *external) Update(step *simulate.Step) error {
	line, err := e.process.exchange(e.message(e.next(step)), true, e.timeout)
	if err != nil {
		return err
	}
	if e.estimate, err = parseReply(line, e.step, e.sizes, &e.labels); err != nil {
		return e.process.fail(fmt.Errorf("the tracker's reply %w\n  its reply: %q", err, input.Clip(string(bytes.TrimSpace(line)))))
	}
	if e.step == 1 && e.warn != nil {
		e.passOnWarnings(line)
	}
	return nil
}

// passOnWarnings gives the user the warnings of a run's first reply.
func (e *external) passOnWarnings(line []byte) {
	const most, longest = 20, 500
	var reply struct{ Warnings []string }
	if json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &reply) != nil {
		return // An older tracker may have a field of that name for its own ends.
	}
	for _, text := range reply.Warnings[:min(len(reply.Warnings), most)] {
		message := fmt.Sprintf("filter %q: %.*s", e.name, longest, strings.Join(strings.Fields(text), " "))
		e.warn(strings.ReplaceAll(escape.Terminal(message), "%", "%%")) // Repeats are told by their format.
	}
}

func (e *external) Estimate(int, Want) ([]model.Trajectory, error) { return e.estimate, nil }

func (e *external) Extras() Extras {
	extras := noExtras
	extras.Unsmoothed = e.labels.byID != nil && !e.labels.revised
	return extras
}

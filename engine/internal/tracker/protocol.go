package tracker

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"time"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/model"
)

type object = map[string]any

// external speaks the JSON-lines protocol of docs/trackers.md to a process.
type external struct {
	process *process
	timeout time.Duration
	start   object
	seed    int
	sizes   [2]int // of a position and of a state

	step     int
	estimate []model.Trajectory
}

func (f *Factory) newExternal(ctx context.Context, s *experiment.Setup, index int) (Tracker, error) {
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
		process: f.processes[id], timeout: time.Duration(entry.Timeout * float64(time.Second)),
		start: start, seed: s.Seed, sizes: s.EstimateSizes(index),
	}, err
}

func rows(m *mat.Dense) (out [][]float64) {
	for i := range m.RawMatrix().Rows {
		out = append(out, m.RawRowView(i))
	}
	return out
}

func startMessage(s *experiment.Setup, index int) (object, error) {
	m, entry := &s.Models[index], &s.Filters[index]
	births, hotspots, rates := []object{}, []object{}, []object{}
	for _, b := range m.Births {
		births = append(births, object{"weight": b.Weight, "mean": b.Mean, "covariance": rows(b.Cov)})
	}
	for _, h := range m.Clutter.Hotspots {
		hotspots = append(hotspots, object{"weight": h.Weight, "mean": h.Mean, "std": h.Std})
	}
	for _, r := range m.Clutter.Rate {
		rates = append(rates, object{"from": r.From, "rate": r.Value})
	}
	settings, options := object{}, entry.Options
	if options == nil {
		options = object{}
	}
	text, err := toml.Marshal(entry.Settings) // by way of TOML, for the file's key names
	return object{
		"type": "start", "protocol": 1, "settings": settings, "options": options,
		"model": object{
			"dt": s.Scenario.DT, "region": m.Clutter.Region, "births": births, "pd": m.PD,
			"F": rows(m.Motion.F), "Q": rows(m.Motion.Q), "H": rows(m.Sensor.H), "R": rows(m.Sensor.R),
			"clutter_rate": m.Clutter.Rate.At(1),
			"clutter":      object{"rates": rates, "count": m.Clutter.Count, "size": m.Clutter.Size, "hotspots": hotspots},
		},
	}, errors.Join(err, toml.Unmarshal(text, &settings))
}

func (e *external) Start(run *simulate.Run) error {
	e.step = 0
	e.start["run"], e.start["steps"], e.start["seed"] = run.Index, len(run.Scans), simulate.TrackerSeed(e.seed, run.Index)
	_, err := e.process.exchange(e.start, false, e.timeout)
	return err
}

func (e *external) Update(scan model.Scan) error {
	e.step++
	line, err := e.process.exchange(struct {
		Type         string      `json:"type"`
		Step         int         `json:"step"`
		Measurements [][]float64 `json:"measurements"`
	}{"scan", e.step, datafile.Rows(scan)}, true, e.timeout)
	if err != nil {
		return err
	}
	if e.estimate, err = parseReply(line, e.step, e.sizes); err != nil {
		return e.process.fail(fmt.Errorf("the tracker's reply %w\n  its reply: %q", err, input.Clip(string(bytes.TrimSpace(line)))))
	}
	return nil
}

func (e *external) Estimate(int) ([]model.Trajectory, error) { return e.estimate, nil }
func (*external) ClutterRate() (float64, bool)               { return 0, false }

var notFinite = regexp.MustCompile(`(?i)[\[,:]\s*-?(nan|inf|infinity)\b`)

// parseReply reads one step's estimate. A state has one of the two sizes.
func parseReply(line []byte, step int, sizes [2]int) ([]model.Trajectory, error) {
	var reply struct {
		Step   *float64
		Tracks *[]struct {
			Start, Weight, PD *float64
			States            [][]*float64 // a null must not be read as 0
		}
	}
	switch err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &reply); {
	case err != nil && notFinite.Match(line):
		return nil, errors.New("holds NaN or Inf: every number must be finite")
	case err != nil:
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
			return nil, fmt.Errorf("has a wrong value (%s) in %s: tracks is a list of objects, and states a list of lists of numbers", wrong.Value, wrong.Field)
		}
		return nil, errors.New("is not one JSON object: print only replies on standard output, and other messages on standard error")
	case reply.Step == nil || reply.Tracks == nil:
		return nil, fmt.Errorf(`needs "step" and "tracks", as in {"step":%d,"tracks":[]}`, step)
	case *reply.Step != float64(step):
		return nil, fmt.Errorf("is for step %v, not %d: print one line for each scan, and none for a start", *reply.Step, step)
	}
	estimate := make([]model.Trajectory, len(*reply.Tracks))
	for i, track := range *reply.Tracks {
		t := model.Trajectory{Start: step - len(track.States) + 1, Weight: 1}
		if len(track.States) == 0 || t.Start < 1 || track.Start == nil || *track.Start != float64(t.Start) {
			return nil, fmt.Errorf(`has %d states in track %d, but a track needs a "start" from 1, and one state for each step from then to %d`, len(track.States), i+1, step)
		}
		if track.Weight != nil {
			t.Weight = *track.Weight
		}
		if track.PD != nil {
			t.PD = *track.PD
		}
		t.States.Dim = len(track.States[0])
		for _, state := range track.States {
			if len(state) != t.States.Dim || len(state) != sizes[0] && len(state) != sizes[1] {
				return nil, fmt.Errorf("has a state of %d values in track %d, but its states must all have %d (the position) or all have %d", len(state), i+1, sizes[0], sizes[1])
			}
			for _, v := range state {
				if v == nil || math.Abs(*v) > 1e100 {
					return nil, fmt.Errorf("holds null (NaN) or a huge value in track %d: every number must be finite", i+1)
				}
				t.States.Data = append(t.States.Data, *v)
			}
		}
		estimate[i] = t
	}
	return estimate, nil
}

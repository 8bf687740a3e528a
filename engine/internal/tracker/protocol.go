package tracker

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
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
		process: f.processes[id], timeout: time.Duration(entry.Timeout * float64(time.Second)),
		start: start, seed: s.Seed, sizes: s.EstimateSizes(index),
	}, err
}

func rows(m *mat.Dense) (out [][]float64) {
	for i := 0; m != nil && i < m.RawMatrix().Rows; i++ {
		out = append(out, m.RawRowView(i))
	}
	return out
}

func startMessage(s *world.Setup, index int) (object, error) {
	m, entry := &s.Models[index], &s.Filters[index]
	births, hotspots, rates := []object{}, []object{}, []object{}
	for _, b := range m.Births {
		weights := []object{}
		for _, change := range append(model.Constant(b.Weight)[min(len(b.Schedule), 1):], b.Schedule...) {
			weights = append(weights, object{"from": change.From, "weight": change.Value})
		}
		births = append(births, object{"weight": b.Weight, "weights": weights, "mean": b.Mean, "covariance": rows(b.Cov)})
	}
	for _, h := range m.Clutter.Hotspots {
		hotspots = append(hotspots, object{"weight": h.Weight, "mean": h.Mean, "std": h.Std})
	}
	for _, r := range m.Clutter.Rate {
		rates = append(rates, object{"from": r.From, "rate": r.Value})
	}
	told := s.Told[index]
	motion := object{"model": told.MotionKeys.Model, "accel_variance": told.MotionKeys.AccelVariance, "turn_variance": told.MotionKeys.TurnVariance}
	if switching := m.Motion.Switching; switching != nil {
		var modes []object
		for i, keys := range told.Modes {
			mode := switching.Modes[i]
			modes = append(modes, object{"model": keys.Model, "accel_variance": keys.AccelVariance, "turn_variance": keys.TurnVariance, "F": rows(mode.F), "Q": rows(mode.Q)})
		}
		motion["modes"], motion["mode_change"] = modes, switching.Change
	}
	sensor := object{"model": told.SensorKeys.Model, "limited": m.Limited}
	if radar, ok := told.SensorKeys.Radar(); ok {
		maps.Copy(sensor, object{"position": []float64{radar.X, radar.Y}, "range_std": told.SensorKeys.RangeStd, "bearing_std": told.SensorKeys.BearingStd, "coverage": told.Region})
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
			"motion": motion, "sensor": sensor,
			"clutter_rate": m.Clutter.Rate.At(1),
			"clutter":      object{"rates": rates, "count": m.Clutter.Count, "size": m.Clutter.Size, "hotspots": hotspots},
		},
	}, errors.Join(err, toml.Unmarshal(text, &settings))
}

func (e *external) Start(run *simulate.Run) error {
	e.step, e.labels = 0, labels{}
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
	if e.estimate, err = parseReply(line, e.step, e.sizes, &e.labels); err != nil {
		return e.process.fail(fmt.Errorf("the tracker's reply %w\n  its reply: %q", err, input.Clip(string(bytes.TrimSpace(line)))))
	}
	return nil
}

func (e *external) Estimate(int, bool) ([]model.Trajectory, error) { return e.estimate, nil }

func (e *external) Extras() Extras {
	extras := noExtras
	extras.Unsmoothed = e.labels.byID != nil && !e.labels.revised
	return extras
}

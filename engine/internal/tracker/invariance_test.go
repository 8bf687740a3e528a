package tracker

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/simulate"
	"trajbench/filters"
	"trajbench/model"
)

// frame is another description of one world, which cannot change what a filter finds in it.
type frame struct {
	length, time float64 // These are the new units in one old unit.
	origin       complex128
	angle        float64
	reversed     bool // The births and the detections come in the opposite order.
}

func (f frame) vector(v complex128) complex128 { return v * cmplx.Rect(f.length, f.angle) }
func (f frame) point(p complex128) complex128  { return f.vector(p) + f.origin }
func pair(v complex128) string                 { return fmt.Sprintf("%v, %v", real(v), imag(v)) }

func (f frame) state(position, velocity complex128) string {
	return "[" + pair(f.point(position)) + ", " + pair(f.vector(velocity)/complex(f.time, 0)) + "]"
}

// scene is the choices that make a world. A new kind of model belongs here.
type scene struct {
	kind, sensor, told string
	learns             bool
}

func (s scene) keys(f frame) []string {
	speed, variance := f.length/f.time, f.length*f.length/math.Pow(f.time, 4)
	births := []string{
		fmt.Sprintf("{weight=0.05,mean=%s,std=[%v,%[2]v,%v,%[3]v]}", f.state(400+300i, 0), 15*f.length, 6*speed),
		fmt.Sprintf("{weight=0.2,broad=true,speed_std=%v}", 6*speed),
	}
	if s.told == "ca" {
		births = births[1:]
	}
	if f.reversed {
		slices.Reverse(births)
	}
	keys := []string{
		fmt.Sprintf("filter=[{name='F',kind='%s',learn_clutter=%v}]", s.kind, s.learns),
		"birth=[" + strings.Join(births, ",") + "]",
		fmt.Sprintf("target=[{state=%s},{state=%s,death=9},{state=%s,birth=3}]", f.state(400+300i, 5+2i), f.state(420+330i, 1-4i), f.state(350+380i, 6)),
		fmt.Sprintf("scenario={steps=12,dt=%v}", f.time), fmt.Sprintf("motion.accel_variance=%v", 0.3*variance), "detection.pd=0.85", "clutter.rate=3",
	}
	switch s.told {
	case "modes":
		keys = append(keys, fmt.Sprintf("tracking.assumed_motion.modes=[{accel_variance=%v},{accel_variance=%v}]", 0.01*variance, 4*variance))
	case "ct":
		keys = append(keys, fmt.Sprintf("tracking.assumed_motion={model='ct',turn_variance=%v}", 1e-4/math.Pow(f.time, 4)))
	case "ca":
		keys = append(keys, "tracking.assumed_motion.model='ca'")
	}
	if s.sensor == "several" { // A radar, and a moving one with Doppler, look at uneven times.
		var times []string
		for k := range 12 {
			times = append(times, fmt.Sprint(f.time*(float64(k)+0.3*math.Sin(float64(k)))))
		}
		keys[1] = "birth=[" + births[slices.IndexFunc(births, func(b string) bool { return strings.Contains(b, "broad") == (s.told == "ca") })] + "]"
		return append(keys, "scenario.times=["+strings.Join(times, ",")+"]", fmt.Sprintf("sensor=[{measures=['range','bearing'],std=[%v,0.01],coverage=[[%v,%v],[%v,%v]],position=[%s],every=2},"+
			"{measures=['bearing','range_rate'],std=[0.01,%v],coverage=[[-3,3],[%v,%v]],position=[%s],velocity=[%s],heading='course',first=2}]",
			3*f.length, 400*f.length, 650*f.length, 0.4+f.angle, 1+f.angle, pair(f.point(0)), speed, -20*speed, 20*speed, pair(f.point(900)), pair(f.vector(3i)/complex(f.time, 0))))
	}
	if s.sensor == "radar" {
		return append(keys, fmt.Sprintf("sensor={model='range-bearing',limited=true,position=[%s],range_std=%v,bearing_std=0.01,coverage=[[%v,%v],[%v,%v]]}",
			pair(f.point(0)), 3*f.length, 400*f.length, 650*f.length, 0.4+f.angle, 1+f.angle))
	}
	a, b := f.point(300+250i), f.point(520+470i)
	return append(keys, fmt.Sprintf("sensor.noise_variance=%v", 4*f.length*f.length),
		fmt.Sprintf("scenario.region=[[%v,%v],[%v,%v]]", min(real(a), real(b)), max(real(a), real(b)), min(imag(a), imag(b)), max(imag(a), imag(b))))
}

func (s scene) step(f frame, step simulate.Step) *simulate.Step {
	out := &simulate.Step{}
	for _, look := range step.Looks {
		out.Looks = append(out.Looks, model.Look{Sensor: look.Sensor, Scan: s.scan(f, look.Sensor, look.Scan)})
	}
	return out
}

func (s scene) scan(f frame, sensor int, scan model.Scan) model.Scan {
	out := model.Scan{Dim: scan.Dim}
	for i := range scan.Len() {
		z := scan.At(i)
		if f.reversed {
			z = scan.At(scan.Len() - 1 - i)
		}
		switch {
		case sensor == 1:
			out.Data = append(out.Data, z[0], z[1]*f.length/f.time)
		case s.sensor != "position":
			out.Data = append(out.Data, z[0]*f.length, model.Wrap(z[1]+f.angle))
		default:
			p := f.point(complex(z[0], z[1]))
			out.Data = append(out.Data, real(p), imag(p))
		}
	}
	return out
}

// describe returns each trajectory's start, weight and positions, taken back out of a frame.
func (f frame) describe(estimate []model.Trajectory) (rows [][]float64) {
	for _, t := range estimate {
		row := []float64{float64(t.Start), t.Weight}
		for k := range t.States.Len() {
			p := (complex(t.States.At(k)[0], t.States.At(k)[1]) - f.origin) / f.vector(1)
			row = append(row, real(p), imag(p))
		}
		rows = append(rows, row)
	}
	return rows
}

func TestUnitsOriginRotationAndOrderChangeNothing(t *testing.T) {
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s := scene{
			kind: rapid.SampledFrom(filters.Kinds()).Draw(t, "kind").Name, learns: rng.IntN(2) == 0,
			sensor: []string{"position", "radar", "several"}[rng.IntN(3)], told: []string{"cv", "modes", "ct", "ca"}[rng.IntN(4)],
		}
		frames := []frame{{length: 1, time: 1}, {length: math.Exp(4 * rng.NormFloat64()), time: math.Exp(2 * rng.NormFloat64()), angle: 7 * rng.Float64(), reversed: true}}
		if frames[1].origin = frames[1].vector(5e4 + 2e5i); s.sensor == "position" { // Its region is a box.
			frames[1].angle = math.Pi / 2 * float64(rng.IntN(4))
		}
		var run *simulate.Run
		var trackers []Tracker
		for _, f := range frames {
			setup := must(must(experiment.Load("scenario1", s.keys(f), func(string, ...any) {})).Setup(0))
			if run == nil {
				run = must(simulate.New(setup)).Run(rng.IntN(1000))
			}
			trackers = append(trackers, must(new(Factory).New(t.Context(), setup, 0)))
		}
		for k, step := range run.Steps {
			var found [2][][]float64
			for i, f := range frames {
				_ = trackers[i].Update(s.step(f, step))
				found[i] = f.describe(must(trackers[i].Estimate(5, Want{})))
			}
			for _, row := range found[0] {
				same := func(other []float64) bool {
					return len(other) == len(row) && floats.Distance(other, row, math.Inf(1)) < 1e-3
				}
				if compared++; len(found[0]) != len(found[1]) || !slices.ContainsFunc(found[1], same) {
					t.Fatalf("%+v in %+v, step %d: %v is not in %v", s, frames[1], k+1, row, found[1])
				}
			}
		}
	})
	if compared < 1000 && !testing.Short() {
		t.Errorf("only %d trajectories were compared", compared)
	}
}

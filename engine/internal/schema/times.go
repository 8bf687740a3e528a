package schema

import (
	"math/rand/v2"

	"trajbench/engine/internal/tree"
)

// Times is the key scenario.times. Its zero value is an even clock.
type Times struct {
	List        []float64
	Exponential bool
}

func decodeTimes(v any, key string) (Times, error) {
	if v == "exponential" {
		return Times{Exponential: true}, nil
	}
	var t Times
	if list, _ := v.([]any); len(list) == 0 {
		return t, tree.WrongType(key, v, `a list with the time of each step, or "exponential"`)
	}
	if err := Decode(&t.List, v, key); err != nil {
		return t, err
	}
	for k := 1; k < len(t.List); k++ {
		if t.List[k] <= t.List[k-1] {
			return t, tree.Errorf(key, "has %v after %v, at step %d, but the times must rise: sort them, and give each once",
				t.List[k], t.List[k-1], k+1)
		}
	}
	return t, nil
}

// setClock lists the times of the steps, if they are uneven.
func (s *Scenario) setClock(seed int) {
	const (
		stream   = 0x74696d6573 // sets these draws apart from a run's
		shortest = 1e-6         // of dt
	)
	s.clock = s.Times.List
	if s.Times.Exponential && s.Steps <= MaxSteps {
		rng, time := rand.New(rand.NewPCG(uint64(seed), stream)), s.DT
		for range s.Steps {
			s.clock = append(s.clock, time)
			time += float64(s.DT * max(rng.ExpFloat64(), shortest))
		}
	}
}

func (s *Scenario) checkClock(c *Checker) {
	c.Require(s.Steps >= 1 && (s.Steps <= MaxSteps || s.Recorded), "scenario.steps",
		"is %d, but must be between 1 and the limit of %d", s.Steps, MaxSteps)
	c.Require(s.DT >= 1e-9 && s.DT <= 1e9, "scenario.dt", "is %v, but must be positive, between 1e-9 and 1e9", s.DT)
	c.Require(s.Times.List == nil || len(s.Times.List) >= s.Steps, "scenario.times",
		"has %d values, but scenario.steps is %d: give a time for each step", len(s.Times.List), s.Steps)
	for step := 2; s.IsUneven() && c.Err == nil && step <= s.Steps; step++ {
		c.Require(s.Length(step) <= 1e6, "scenario.times",
			"has a gap before step %d of more than a million times scenario.dt: set dt to a usual interval", step)
	}
}

// SetTimes gives the scenario a step at each of some times, which rise.
func (s *Scenario) SetTimes(times []float64) {
	s.Times, s.clock, s.Steps = Times{List: times}, times, len(times)
}

// IsUneven reports whether scenario.times is given.
func (s *Scenario) IsUneven() bool { return s.clock != nil }

// Time returns that of a step. Past the last, each is dt later.
func (s *Scenario) Time(step int) float64 {
	if s.clock == nil {
		return float64(step) * s.DT
	}
	last := min(step, len(s.clock))
	return s.clock[last-1] + float64(step-last)*s.DT
}

// Interval returns the time since the step before. At step 1 it is dt.
func (s *Scenario) Interval(step int) float64 {
	if step < 2 || step > len(s.clock) {
		return s.DT
	}
	return s.clock[step-1] - s.clock[step-2]
}

// Length returns the interval of a step over dt.
func (s *Scenario) Length(step int) float64 { return s.Interval(step) / s.DT }

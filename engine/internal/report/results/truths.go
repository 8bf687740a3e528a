package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/world"
)

// TruePD returns each target's pD for a sensor by step, NaN where it is not alive. Target 0,
// which stands for none, never is.
func TruePD(config *world.Setup, c *stats.Curves, sensor int) [][]float64 {
	dead := slices.Repeat([]float64{math.NaN()}, config.Scenario.Steps)
	profiles := [][]float64{dead}
	for i, t := range config.Lives() {
		profile, recorded := slices.Clone(dead), c.Mean(measure.TruePD+strconv.Itoa(i+1)+measure.OfSensor(sensor))
		if t.PD == nil {
			t.PD = config.Stations[sensor].Detection.PD
		}
		for step := t.Birth; step <= t.Death; step++ {
			profile[step-1] = t.PD.At(step)
			if recorded != nil {
				profile[step-1] = recorded[step-1]
			}
		}
		profiles = append(profiles, profile)
	}
	return profiles
}

// ModesOf returns each mode's mean probability for a target, from 0, where that share of runs has an estimate.
func ModesOf(c *stats.Curves, target int, least float64) (modes [][]float64) {
	for {
		name := fmt.Sprint(measure.Mode, target+1, ":", len(modes)+1)
		if c.Mean(name) == nil {
			return modes
		}
		modes = append(modes, c.Ratio(name, measure.ModeCount+strconv.Itoa(target+1), least))
	}
}

// Manoeuvres returns 1 for each step at which a target turns or accelerates, and otherwise 0.
func Manoeuvres(config *world.Setup, target int) []float64 {
	values := make([]float64, config.Scenario.Steps)
	for k := range values {
		if config.Config.Targets[target].Manoeuvres(k + 1) {
			values[k] = 1
		}
	}
	return values
}

// At returns a value of a list, or NaN past its end.
func At(values []float64, k int) float64 {
	if k < len(values) {
		return values[k]
	}
	return math.NaN()
}

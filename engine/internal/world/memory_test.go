package world_test

import "testing"

func TestTheCensusOfARun(t *testing.T) {
	// At most 2 live at once. They have 4 + 3 + 1 states, and at step 4 the living have 4 + 2.
	prints(t, "{2 8 6}", setUp(line+"scenario.steps = 9; target = [{state = [0, 0], death = 4}, "+
		"{state = [0, 0], birth = 3, death = 5}, {state = [0, 0], birth = 9}]").Census())
	// 6 and then 9 are expected, and two standard deviations more are allowed.
	prints(t, "{15 15 12}", setUp("scenario = {steps = 2, truth = 'population', survival = 0.5}; birth = [{weight = 6, broad = true, speed_std = 1}]").Census())
}

func TestMemoryCountsEachPartOfARun(t *testing.T) {
	const oracle = "scenario.steps = 10; target = [{state = [0, 0, 0, 0], death = 5}]; clutter.rate = 2; filter = [{name = 'A', kind = 'oracle'}];"
	memory := func(text string, cells int) float64 {
		s := setUp(oracle + text)
		return s.Memory(0, cells, s.Census())
	}
	// These are in words, but for the last.
	const (
		looks   = 1.5*(5+20)*2.5 + 16*10
		states  = 5 * (8 + 12)
		perCell = 5*(4+3*6) + 10*(3*15+32)
		scan    = 2000 * 2
	)
	base := memory("", 1)
	near(t, []float64{base, memory("", 3) - base}, 8*(looks+states+perCell)+scan, 8*2*perCell)
	for text, more := range map[string]float64{
		"sensor.every = 2":                    -8 * looks / 2,
		"metric.gospa = true":                 8 * 10 * (3*10 + 32*2), // ten more series, two of them by run
		"report.pd = true":                    8 * 10 * 3 * 4 * 2,
		"report.pd = true; sensor = [{}, {}]": 8 * (looks + 10*3*4*4),
		"metric.trajectories = 'all'":         8 * 5 * (8 + 16),
		"scenario.times = 'exponential'":      8 * 10 * (6*16 + 40),
		"scenario.times = 'exponential'; tracking.assumed_motion.modes = [{}, {}]":           2 * 8 * 10 * (6*16 + 40),
		"clutter.rate = [{from = 1, rate = 2}, {from = 9, rate = 5}, {from = 20, rate = 1}]": 8*1.5*(2*3)*2.5 + 2000*3,
		"filter = [{name = 'A', kind = 'tpmbm'}]":                                            5*8*3.2*8*11 + 200*(400+100*2.5),
	} {
		near(t, []float64{memory(text, 1) - base}, more)
	}
}

package report

import (
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/plots"
)

// modesOf returns each mode's mean probability for a target, from 0, where that share of runs has an estimate.
func modesOf(c *stats.Curves, target int, least float64) (modes [][]float64) {
	for {
		name := fmt.Sprint(store.Mode, target+1, ":", len(modes)+1)
		if c.Mean(name) == nil {
			return modes
		}
		modes = append(modes, c.Ratio(name, store.ModeCount+strconv.Itoa(target+1), least))
	}
}

// manoeuvres returns 1 for each step at which a target turns or accelerates, and otherwise 0.
func manoeuvres(config *experiment.Config, target int) []float64 {
	values := make([]float64, config.Scenario.Steps)
	for k := range values {
		if config.Targets[target].Manoeuvres(k + 1) {
			values[k] = 1
		}
	}
	return values
}

func appendModes(b, start []byte, c *stats.Curves, config *experiment.Config) []byte {
	for _, target := range config.Manoeuvring() {
		truth := manoeuvres(config, target)
		for mode, chances := range modesOf(c, target, 1e-12) {
			for k, chance := range chances {
				if chance >= 0 {
					b = appendRow(b, start, float64(target+1), float64(mode+1), float64(k+1), chance, truth[k])
				}
			}
		}
	}
	return b
}

func (d *drawing) modes() {
	var out []plots.Panel
	for _, p := range d.singly(d.focused()) {
		cell := p.lines[0].cell
		for _, target := range d.configs[cell].Manoeuvring() {
			drawn := plots.Panel{Title: join(p.title, fmt.Sprint("target ", target+1)), X: d.timeAxis(), Y: plots.Axis{Label: "Probability", Include: []float64{0, 1}}}
			for mode, chances := range modesOf(d.curves[cell], target, leastShare) {
				drawn.Series = append(drawn.Series, d.overTime(line{cell, fmt.Sprint("mode ", mode+1), mode}, chances, nil, nil))
			}
			if truth := manoeuvres(d.configs[cell], target); drawn.Series != nil && floats.Max(truth) > 0 {
				drawn.Series = append(drawn.Series, d.reference(cell, "true manoeuvre", truth))
			}
			if drawn.Series != nil {
				out = append(out, drawn)
			}
		}
	}
	out = sample(out, mostPanels)
	d.add("modes", "Mean probability of each mode of motion, in the order of assumed_motion.modes. The thin line is 1 while the target turns or accelerates.", d.columnsFor(len(out)), out)
}

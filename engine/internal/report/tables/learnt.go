package tables

import (
	"math"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
)

func (s *sheets) appendPD(b, start []byte, p *results.Point, filter int) ([]byte, error) {
	c := p.Curves[filter]
	for sensor, station := range p.Config.Stations {
		for target, truth := range results.TruePD(p.Config, c, sensor) {
			n := strconv.Itoa(target) + measure.OfSensor(sensor)
			mean, history := c.Ratio(measure.PD+n, measure.PDCount+n, 0), c.Ratio(measure.History+n, measure.HistoryCount+n, 0)
			for k, estimates := range c.Mean(measure.PDCount + n) {
				if estimates == 0 && math.IsNaN(truth[k]) {
					continue
				}
				b = table.AppendRow(b, start, float64(target), float64(k+1), truth[k], mean[k], estimates, history[k])
				if s.First.ListsSensors {
					b = table.EndWith(b, station.Name)
				}
			}
		}
	}
	return b, nil
}

func appendModes(b, start []byte, p *results.Point, filter int) ([]byte, error) {
	c, config := p.Curves[filter], p.Config
	for _, target := range config.Manoeuvring() {
		truth := results.Manoeuvres(config, target)
		for mode, chances := range results.ModesOf(c, target, 1e-12) {
			for k, chance := range chances {
				if chance >= 0 {
					b = table.AppendRow(b, start, float64(target+1), float64(mode+1), float64(k+1), chance, truth[k])
				}
			}
		}
	}
	return b, nil
}

package simulate

import (
	"math"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// checkRangeRates warns if ranges change against the sign of their rates.
//
// Each plot votes by the first later one that could be the same target under either sign.
// Clutter votes for both alike, so this is a sign test.
func (l *sensorLog) checkRangeRates(warn input.Warn) {
	const mostPlots, deviations = 2000, 2.5
	if l.Axis(model.Range) < 0 || l.Axis(model.RangeRate) < 0 {
		return
	}
	var plots, with, against float64
	for j, look := range l.looks {
		for i := 0; i < look.Scan.Len() && plots < mostPlots; i++ {
			plots++
			if agreement := l.followPlot(j, look.Scan.At(i)); agreement > 0 {
				with++
			} else if agreement < 0 {
				against++
			}
		}
	}
	if against > 2*with && against-with > deviations*math.Sqrt(against+with) {
		warn("%s: the range changes against the sign of %q in %.0f of %.0f pairs of plots. "+
			"A range rate is positive away from the sensor: if this one is positive towards it, negate the column",
			l.table.Path, l.table.Heading(model.RangeRate), against, against+with)
	}
}

// followPlot returns the change in range to a like plot of a later look, as a
// share of what the range rate predicts. That is near 1 or −1, or 0 if there is no such plot.
func (l *sensorLog) followPlot(j int, z []float64) float64 {
	const (
		mostLooks   = 50
		rateGate    = 0.2 // of the rate
		bearingGate = 0.1 // radians
	)
	distance, rate, bearing := l.Axis(model.Range), l.Axis(model.RangeRate), l.Axis(model.Bearing)
	sc := &l.setup.Scenario
	for k := j + 1; k < min(j+mostLooks, len(l.looks)); k++ {
		scan, predicted := l.looks[k].Scan, z[rate]*(sc.Time(l.steps[k])-sc.Time(l.steps[j]))
		for i := range scan.Len() {
			next := scan.At(i)
			share := (next[distance] - z[distance]) / predicted
			isAlike := math.Abs(next[rate]-z[rate]) < rateGate*math.Abs(z[rate]) &&
				(bearing < 0 || math.Abs(model.Wrap(next[bearing]-z[bearing])) < bearingGate)
			if isAlike && math.Abs(math.Abs(share)-1) < 0.5 {
				return share
			}
		}
	}
	return 0
}

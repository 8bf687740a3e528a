package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// The library's tickers label about three values, too few to read a result from.

func tick(v float64) plot.Tick {
	label := strconv.FormatFloat(v, 'g', 12, 64)
	if size := math.Abs(v); size >= 1e7 {
		rounded, _ := strconv.ParseFloat(label, 64)
		label = strconv.FormatFloat(rounded, 'g', -1, 64)
	} else if size == 0 {
		label = "0"
	}
	return plot.Tick{Value: v, Label: strings.Replace(label, "-", "−", 1)}
}

const mostTicks = 7.5

// ticks returns about so many ticks at most, or one for each name.
func (a *Axis) ticks(low, high, most float64) (ticks []plot.Tick) {
	switch {
	case a.Names != nil:
		for i, name := range a.Names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: tickName(name)})
		}
		return ticks
	case a.Log:
		return logTicks(low, high, most)
	case a.Whole:
		return slices.DeleteFunc(linearTicks(low, high, most), func(t plot.Tick) bool { return t.Value != math.Round(t.Value) })
	}
	return linearTicks(low, high, most)
}

// linearTicks labels the multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high, most float64) (ticks []plot.Tick) {
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if step := multiple * unit; (high-low)/step <= most {
			for i := math.Ceil(low / step); i*step <= high && len(ticks) <= int(most); i++ {
				ticks = append(ticks, tick(i*step))
			}
			break
		}
	}
	return ticks
}

func logTicks(low, high, most float64) (ticks []plot.Tick) {
	decades, multiples := math.Log10(high/low), []float64{1}
	if decades < 0.8 {
		return linearTicks(low, high, most)
	}
	if decades < 0.36*most {
		multiples = []float64{1, 2, 5}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / (most - 0.5)) {
		for _, multiple := range multiples {
			if v := multiple * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, tick(v))
			}
		}
	}
	return ticks
}

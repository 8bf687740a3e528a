package plots

import (
	"math"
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

// linearTicks labels the multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	const most = 7.5
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if step := multiple * unit; (high-low)/step <= most {
			for i := math.Ceil(low / step); i*step <= high; i++ {
				ticks = append(ticks, tick(i*step))
			}
			break
		}
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	decades, multiples := math.Log10(high/low), []float64{1}
	if decades < 0.8 {
		return linearTicks(low, high)
	}
	if decades < 2.7 {
		multiples = []float64{1, 2, 5}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 7) {
		for _, multiple := range multiples {
			if v := multiple * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, tick(v))
			}
		}
	}
	return ticks
}

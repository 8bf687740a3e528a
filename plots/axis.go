package plots

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// shows reports whether the axis has a place for v.
func (a *Axis) shows(v float64) bool { return math.Abs(v) <= 1e150 && (!a.Log || v >= 1e-150) }

// apply gives the library's axis its look and its range. Its ticks follow in fit.
func (a *Axis) apply(out *plot.Axis, data [][]float64, p *pen) {
	// The library shrinks an axis that is shorter than its label, so a stand-in holds the label's place.
	out.Label.Text, out.Label.TextStyle.Font, out.Label.Padding = "x"[:min(len(a.Label), 1)], sans(p.labelSize), 3
	out.Tick.Label.Font, out.Tick.Length, out.Padding = sans(p.tickSize), 3.5, 0
	out.Min, out.Max = a.ends(data)
	if a.Log && a.Names == nil {
		out.Scale = plot.LogScale{}
	}
	out.Tick.Marker = plot.ConstantTicks(a.ticks(out.Min, out.Max, mostTicks))
}

func (a *Axis) ends(data [][]float64) (low, high float64) {
	if len(a.Limits) == 2 && a.Limits[0] < a.Limits[1] && a.shows(a.Limits[0]) && a.shows(a.Limits[1]) {
		return a.Limits[0], a.Limits[1]
	}
	if a.Names != nil {
		return -0.6, float64(len(a.Names)) - 0.4
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, values := range append(data, a.Include) {
		for _, v := range values {
			if a.shows(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		pad := max(math.Pow(high/low, 0.05), 1.1)
		return low / pad, high * pad
	}
	pad := 0.03 * (high - low)
	if pad <= 1e-10*math.Abs(high) || pad < 1e-150 {
		pad = max(0.1*math.Abs(high), 0.5)
	}
	return low - pad, high + pad
}

// fit breaks the label if it is longer than the axis, and takes the most ticks whose labels stand apart.
func (a *Axis) fit(out *plot.Axis, length vg.Length, upright bool) {
	out.Label.Text = wrap(shorten(a.Label), out.Label.TextStyle.Font.Size, length)
	ticks := a.ticks(out.Min, out.Max, mostTicks)
	for most := mostTicks; !standApart(out, ticks, length, upright) && most > 2; most /= 1.3 {
		if fewer := a.ticks(out.Min, out.Max, most); len(fewer) >= 2 {
			ticks = fewer
		}
	}
	out.Tick.Marker = plot.ConstantTicks(ticks)
	thin(out, length, upright)
}

// thin keeps every second tick, or every third and so on, until their labels stand apart.
func thin(out *plot.Axis, length vg.Length, upright bool) {
	all := out.Tick.Marker.Ticks(out.Min, out.Max)
	ticks := all
	for stride := 2; !standApart(out, ticks, length, upright); stride++ {
		ticks = nil
		for i := 0; i < len(all); i += stride {
			ticks = append(ticks, all[i])
		}
	}
	out.Tick.Marker = plot.ConstantTicks(ticks)
}

func standApart(out *plot.Axis, ticks []plot.Tick, length vg.Length, upright bool) bool {
	style := out.Tick.Label
	for i := 1; i < len(ticks); i++ {
		need := (style.Width(ticks[i-1].Label)+style.Width(ticks[i].Label))/2 + style.Font.Size/2
		if upright {
			need = 1.15 * style.Font.Size
		}
		if length*vg.Length(out.Norm(ticks[i].Value)-out.Norm(ticks[i-1].Value)) < need {
			return false
		}
	}
	return true
}

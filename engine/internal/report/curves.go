package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
	"trajbench/plots"
)

// figure is a drawing with its file name and caption.
type figure struct {
	plots.Figure
	Name, Caption string
	svg           []byte
}

// mostPoints bounds one curve, which print could not resolve further.
const mostPoints = 2000

// drawing makes the figures. It holds the experiment at each point that is drawn.
type drawing struct {
	*results
	configs map[int]*experiment.Config // by cell
	out     []*figure
}

func (r *results) figures() ([]*figure, error) {
	d := &drawing{results: r, configs: map[int]*experiment.Config{}}
	for cell := range r.curves {
		var err error
		if d.configs[cell], err = r.Config(r.Cells[cell].Point); err != nil {
			return nil, err
		}
	}
	for _, draw := range []func(){d.ranking, d.metric, d.distribution, d.sweeps, d.parts, d.count, d.instants, d.clutter, d.snapshots, d.detection, d.modes, d.tradeOff} {
		draw()
	}
	return d.out, nil
}

func (d *drawing) add(name, caption string, columns int, panels []plots.Panel) {
	for n, stem := 2, name; slices.ContainsFunc(d.out, func(f *figure) bool { return strings.EqualFold(f.Name, name) }); n++ {
		name = fmt.Sprint(stem, "-", n) // two keys may have one file name
	}
	if len(panels) > 0 {
		d.out = append(d.out, &figure{Figure: plots.Figure{Columns: columns, Panels: panels}, Name: name, Caption: caption})
	}
}

// sampled is the caption's word on cells that are not drawn.
func (d *drawing) sampled(panels []panel) string {
	if shown := len(d.singly(panels)); len(d.curves) < len(d.Cells) {
		return fmt.Sprintf(" It shows %d of the %d cells; curves.csv has them all.", shown, len(d.Cells))
	}
	return ""
}

func (d *drawing) timeAxis() plots.Axis {
	return plots.Axis{Label: "Time (" + d.settings.TimeUnit + ")"}
}

func (d *drawing) lengthAxis(name string) plots.Axis {
	return plots.Axis{Label: name + " (" + d.settings.LengthUnit + ")"}
}

// overTime returns a series with a value at each step of a cell.
func (d *drawing) overTime(l line, values, low, high []float64) plots.Series {
	times := make([]float64, len(values))
	for k := range times {
		times[k] = float64(k+1) * d.configs[l.cell].Scenario.DT
	}
	return plots.Series{
		Label: l.label, Style: l.style,
		X: sample(times, mostPoints), Y: sample(values, mostPoints), Low: sample(low, mostPoints), High: sample(high, mostPoints),
	}
}

func (d *drawing) reference(cell int, label string, values []float64) plots.Series {
	s := d.overTime(line{cell, label, plots.Reference}, values, nil, nil)
	s.Form = plots.Guide
	return s
}

// curvesOf draws each panel's cells, on one scale from 0.
func (d *drawing) curvesOf(panels []panel, y plots.Axis, series func(line, *stats.Curves) plots.Series) []plots.Panel {
	out := make([]plots.Panel, len(panels))
	for i, p := range panels {
		out[i] = plots.Panel{Title: p.title, X: d.timeAxis(), Y: y}
		for _, l := range p.lines {
			out[i].Series = append(out[i].Series, series(l, d.curves[l.cell]))
		}
	}
	return sameScale(out, 0)
}

// sameScale gives the panels one vertical range, which includes the given values.
func sameScale(panels []plots.Panel, include ...float64) []plots.Panel {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range panels {
		for _, s := range p.Series {
			for _, v := range slices.Concat(s.Y, s.Low, s.High) {
				if !math.IsNaN(v) {
					low, high = min(low, v), max(high, v)
				}
			}
		}
	}
	for i := range panels {
		panels[i].Y.Include = append([]float64{low, high}, include...)
	}
	return panels
}

func (d *drawing) metric() {
	y := d.lengthAxis("RMS TM error")
	whole := d.curvesOf(d.panels, y, func(l line, c *stats.Curves) plots.Series { return d.overTime(l, c.TM, c.Low, c.High) })
	columns, caption := d.columnsFor(len(whole)), "RMS trajectory metric at each step, with its 95% band."
	zoom := d.settings.Zoom
	if len(zoom) == 2 && slices.ContainsFunc(d.singly(d.panels), func(p panel) bool { return len(d.curves[p.lines[0].cell].TM) > zoom[0] }) {
		var both []plots.Panel
		for i, p := range sample(d.panels, mostPanels/2) {
			p.title = join(p.title, "enlarged")
			enlarged := d.curvesOf([]panel{p}, y, func(l line, c *stats.Curves) plots.Series {
				from, to := min(zoom[0]-1, len(c.TM)), min(zoom[1], len(c.TM))
				s := d.overTime(l, c.TM[from:to], c.Low[from:to], c.High[from:to])
				for k := range s.X {
					s.X[k] += float64(from) * d.configs[l.cell].Scenario.DT
				}
				return s
			})
			both = append(both, sample(whole, mostPanels/2)[i], sameScale(enlarged)[0])
		}
		whole, columns, caption = both, 2, fmt.Sprintf("%s On the right, steps %d to %d enlarged.", caption, zoom[0], zoom[1])
	}
	d.add("tm", caption+d.sampled(d.panels), columns, whole)
}

func (d *drawing) parts() {
	panels := sample(d.focused(), mostPanels/2)
	out, columns := make([]plots.Panel, len(panels)*len(store.Parts)), len(store.Parts)
	for j, part := range store.Parts {
		drawn := d.curvesOf(panels, d.lengthAxis("RMS "+part+" error"), func(l line, c *stats.Curves) plots.Series { return d.overTime(l, c.RMS(part), nil, nil) })
		for i, p := range drawn {
			out[i*len(store.Parts)+j] = p
		}
	}
	if len(panels) == 1 {
		columns = 2
	}
	d.add("parts", "The four parts of the trajectory metric. Their squares sum to its square."+d.sampled(panels), columns, out)
}

func (d *drawing) count() {
	panels := d.focused()
	if singles := d.singly(panels); len(singles) <= mostPanels/2 {
		panels = singles
	}
	out := d.curvesOf(panels, plots.Axis{Label: "Number of targets"}, func(l line, c *stats.Curves) plots.Series {
		mean, low, high := c.Mean(store.Count), c.CountStd(), c.CountStd()
		for k, m := range mean {
			low[k], high[k] = m-low[k], m+high[k]
		}
		return d.overTime(l, mean, low, high)
	})
	d.addTruths(out, panels, "true number", func(cell int) []float64 { return d.curves[cell].Mean(store.CountTrue) })
	d.add("count", "Estimated number of targets: mean ± one standard deviation over runs."+d.sampled(panels), d.columnsFor(len(out)), sameScale(out, 0))
}

// addTruths adds to each panel the distinct true curves of its cells.
func (d *drawing) addTruths(out []plots.Panel, panels []panel, label string, truth func(cell int) []float64) {
	for i, p := range panels {
		var last []float64
		for _, l := range p.lines {
			if values := truth(l.cell); !slices.Equal(values, last) {
				out[i].Series, last = append(out[i].Series, d.reference(l.cell, label, values)), values
			}
		}
	}
}

func (d *drawing) having(panels []panel, series string) []panel {
	return only(panels, func(cell int) bool {
		return slices.ContainsFunc(d.curves[cell].Mean(series), func(v float64) bool { return v > 0 })
	})
}

func (d *drawing) instants() {
	for _, metric := range [][2]string{{store.GOSPA, "GOSPA"}, {store.OSPA, "OSPA"}, {store.OSPA2, "OSPA(2)"}} {
		panels := d.having(d.panels, metric[0])
		out := d.curvesOf(panels, d.lengthAxis("RMS "+metric[1]), func(l line, c *stats.Curves) plots.Series { return d.overTime(l, c.RMS(metric[0]), nil, nil) })
		d.add(metric[0], "RMS "+metric[1]+cmp.Or(map[string]string{store.OSPA2: " of the tracks over a window that ends at each step."}[metric[0]], " of the current positions at each step.")+d.sampled(panels), d.columnsFor(len(out)), out)
	}
}

func (d *drawing) clutter() {
	panels := d.having(d.panels, store.ClutterRate)
	out := d.curvesOf(panels, plots.Axis{Label: "False alarms in a scan"}, func(l line, c *stats.Curves) plots.Series {
		return d.overTime(l, c.Mean(store.ClutterRate), nil, nil)
	})
	d.addTruths(out, panels, "true rate", func(cell int) (rates []float64) {
		for k := range d.configs[cell].Scenario.Steps {
			rates = append(rates, d.configs[cell].Clutter.Rate.At(k+1))
		}
		return rates
	})
	d.add("clutter-rate", "Mean estimated clutter rate."+d.sampled(panels), d.columnsFor(len(out)), sameScale(out, 0))
}

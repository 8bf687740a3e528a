package report

import (
	"bytes"
	"context"
	"encoding/csv"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/escape"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/store"
)

// The CSV files, in the order of csvNames. The last two are written only if they have rows.
const (
	summaryCSV = iota
	curvesCSV
	runtimeCSV
	pairedCSV
	pdCSV
	modesCSV
)

var csvNames = [...]string{"summary.csv", "curves.csv", "runtime.csv", "paired.csv", "pd.csv", "modes.csv"}

// sheets writes the rows of the CSV files.
type sheets struct {
	*results
	gospa, clutter, ospa2 bool // whether any cell has these columns
}

// chunk is one point's statistics and its rows of each file.
type chunk struct {
	*stats.Point
	rows [len(csvNames)][]byte
}

// writeCSV summarises the sweep a few points at a time, so that its memory does
// not grow with the cells, and keeps what the tables and figures need.
func (r *results) writeCSV(ctx context.Context, f *folder.Folder, dir string, workers int) (names []string, err error) {
	s := sheets{results: r}
	var record store.Record
	modes := false
	for _, cell := range r.Cells {
		if err := f.Store.Read(&record, cell, 0); err != nil {
			return nil, err
		}
		modes = modes || slices.ContainsFunc(record.Names, func(name string) bool { return strings.HasPrefix(name, store.Mode) })
		s.ospa2 = s.ospa2 || slices.Contains(record.Names, store.OSPA2)
		s.gospa, s.clutter = s.gospa || slices.Contains(record.Names, store.GOSPA), s.clutter || slices.Contains(record.Names, store.ClutterRate)
	}
	var wanted []int
	for i, name := range csvNames {
		if i < pdCSV || i == pdCSV && r.settings.PD || i == modesCSV && modes {
			wanted, names = append(wanted, i), append(names, name)
		}
	}
	return slices.Clone(names), writeTogether(dir, names, nil, func(files []io.Writer) error {
		for i, w := range files {
			_, _ = w.Write(s.header(wanted[i])) // the writer keeps its error
		}
		for first := 0; first < r.Points(); first += 4 * workers {
			chunks := make([]chunk, min(4*workers, r.Points()-first))
			var group errgroup.Group
			group.SetLimit(workers)
			for i := range chunks {
				group.Go(func() error { return s.fill(ctx, &chunks[i], f.Store, first+i) })
			}
			if err := group.Wait(); err != nil {
				return err
			}
			for i, c := range chunks {
				r.keep(first+i, c.Point)
				for j, w := range files {
					if _, err := w.Write(c.rows[wanted[j]]); err != nil {
						return err
					}
				}
			}
		}
		return nil
	})
}

// writeTogether opens each file in turn, and calls write with them all.
func writeTogether(dir string, names []string, open []io.Writer, write func([]io.Writer) error) error {
	if len(open) == len(names) {
		return write(open)
	}
	return store.WriteFile(filepath.Join(dir, names[len(open)]), 0o666, func(w io.Writer) error {
		return writeTogether(dir, names, append(open, w), write)
	})
}

func (r *results) keep(point int, p *stats.Point) {
	r.summaries, r.allPairs = append(r.summaries, p.Summaries...), r.allPairs+len(p.Pairs)
	for _, one := range p.Pairs[:min(len(p.Pairs), mostRows-len(r.pairs))] {
		r.pairs = append(r.pairs, pair{one, point})
	}
	for filter, curves := range p.Curves {
		if _, drawn := r.curves[r.cell(point, filter)]; drawn {
			r.curves[r.cell(point, filter)] = curves
		}
	}
}

// fields returns text as the start of a CSV row.
func fields(text ...string) []byte {
	safe := make([]string, len(text))
	for i, t := range text {
		safe[i] = escape.CSV(t)
	}
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll([][]string{safe}) // a buffer cannot fail
	return bytes.TrimSuffix(b.Bytes(), []byte("\n"))
}

// appendRow adds a row of numbers after its start. An unknown one is left empty.
func appendRow(b, start []byte, values ...float64) []byte {
	b = append(b, start...)
	for _, v := range values {
		if b = append(b, ','); !math.IsNaN(v) {
			b = strconv.AppendFloat(b, v, 'g', 10, 64)
		}
	}
	return append(b, '\n')
}

func (s *sheets) header(file int) []byte {
	names := []string{"filter"}
	if file == pairedCSV {
		names = []string{"filter_a", "filter_b"}
	}
	for _, a := range s.Sweep {
		names = append(names, a.Key)
	}
	names = append(names, strings.Fields([...]string{
		summaryCSV: "runs tm tm_low tm_high localization missed false switch",
		curvesCSV:  "step tm localization missed false switch count_true count_mean count_std tm_low tm_high",
		runtimeCSV: "filter_ms filter_ms_low filter_ms_high",
		pairedCSV:  "runs difference difference_low difference_high",
		pdCSV:      "target step pd_true pd_mean estimates pd_history",
		modesCSV:   "target mode step probability manoeuvre",
	}[file])...)
	if s.gospa && file <= curvesCSV {
		names = append(names, "gospa", "ospa")
	}
	if s.clutter && file == curvesCSV {
		names = append(names, "clutter_rate")
	}
	if s.ospa2 && file <= curvesCSV {
		names = append(names, "ospa2")
	}
	names = append(names, map[int][]string{summaryCSV: {"rank_low", "rank_high", "unsmoothed"}, pairedCSV: {"better"}}[file]...)
	return appendRow(nil, fields(names...))
}

func (s *sheets) fill(ctx context.Context, c *chunk, from *store.Store, point int) error {
	config, err := s.Config(point)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	cells, values := s.CellsAt(point), s.Values(point)
	if c.Point, err = stats.Summarise(from, cells, config.Metric.C); err != nil {
		return err
	}
	for i, m := range c.Summaries {
		start := fields(append([]string{config.Filters[i].Name}, values...)...)
		row := append([]float64{float64(cells[i].Runs), m.TM.Value, m.TM.Low, m.TM.High}, m.Parts[:]...)
		if s.gospa {
			row = append(row, m.GOSPA, m.OSPA)
		}
		if s.ospa2 {
			row = append(row, m.OSPA2)
		}
		c.rows[summaryCSV] = appendRow(c.rows[summaryCSV], start, append(row, float64(m.RankLow), float64(m.RankHigh), map[bool]float64{true: 1}[m.Unsmoothed])...)
		c.rows[runtimeCSV] = appendRow(c.rows[runtimeCSV], start, nanoseconds(m.FilterMS.Value), nanoseconds(m.FilterMS.Low), nanoseconds(m.FilterMS.High))
		c.rows[curvesCSV] = s.appendCurves(c.rows[curvesCSV], start, c.Curves[i])
		c.rows[modesCSV] = appendModes(c.rows[modesCSV], start, c.Curves[i], config)
		if s.settings.PD {
			c.rows[pdCSV] = appendPD(c.rows[pdCSV], start, c.Curves[i], config)
		}
	}
	for _, p := range c.Pairs {
		start := fields(append([]string{config.Filters[p.A].Name, config.Filters[p.B].Name}, values...)...)
		row := appendRow(c.rows[pairedCSV], start, float64(cells[p.A].Runs), p.Difference.Value, p.Difference.Low, p.Difference.High)
		row[len(row)-1] = ','
		c.rows[pairedCSV] = appendRow(row, fields(s.better(c.Summaries, p)))
	}
	return nil
}

// nanoseconds rounds milliseconds to the nanosecond.
func nanoseconds(ms float64) float64 { return math.Round(ms*1e6) / 1e6 }

func (s *sheets) appendCurves(b, start []byte, c *stats.Curves) []byte {
	columns := [][]float64{c.TM}
	for _, part := range store.Parts {
		columns = append(columns, c.RMS(part))
	}
	columns = append(columns, c.Mean(store.CountTrue), c.Mean(store.Count), c.CountStd(), c.Low, c.High)
	if s.gospa {
		columns = append(columns, c.RMS(store.GOSPA), c.RMS(store.OSPA))
	}
	if s.clutter {
		columns = append(columns, c.Mean(store.ClutterRate))
	}
	if s.ospa2 {
		columns = append(columns, c.RMS(store.OSPA2))
	}
	var row []float64
	for k := range c.TM {
		row = append(row[:0], float64(k+1))
		for _, column := range columns {
			row = append(row, at(column, k))
		}
		b = appendRow(b, start, row...)
	}
	return b
}

func at(values []float64, k int) float64 {
	if k < len(values) {
		return values[k]
	}
	return math.NaN()
}

func appendPD(b, start []byte, c *stats.Curves, config *experiment.Config) []byte {
	for target, truth := range truePD(config, c) {
		n := strconv.Itoa(target)
		mean, history := c.Ratio(store.PD+n, store.PDCount+n, 0), c.Ratio(store.History+n, store.HistoryCount+n, 0)
		for k, estimates := range c.Mean(store.PDCount + n) {
			if estimates > 0 || !math.IsNaN(truth[k]) {
				b = appendRow(b, start, float64(target), float64(k+1), truth[k], mean[k], estimates, history[k])
			}
		}
	}
	return b
}

// truePD returns each target's pD by step, NaN where it is not alive. Target 0,
// which stands for none, never is.
func truePD(config *experiment.Config, c *stats.Curves) [][]float64 {
	dead := slices.Repeat([]float64{math.NaN()}, config.Scenario.Steps)
	profiles := [][]float64{dead}
	for i, t := range config.Lives() {
		profile, recorded := slices.Clone(dead), c.Mean(store.TruePD+strconv.Itoa(i+1))
		for step := t.Birth; step <= t.Death; step++ {
			if profile[step-1] = t.PD.At(step); recorded != nil {
				profile[step-1] = recorded[step-1]
			}
		}
		profiles = append(profiles, profile)
	}
	return profiles
}

package tables

import (
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/store"
)

// The CSV files.
const (
	summaryCSV = "summary.csv"
	curvesCSV  = "curves.csv"
	runtimeCSV = "runtime.csv"
	pairedCSV  = "paired.csv"
	runsCSV    = "runs.csv"
	pdCSV      = "pd.csv"
	modesCSV   = "modes.csv"
)

// sheet is one CSV file. Its rows begin with a filter and the swept values.
type sheet struct {
	name    string
	columns []string
	rows    func(b, start []byte, p *results.Point, filter int) ([]byte, error)
}

// sheets makes the rows of the CSV files.
type sheets struct {
	*maker
	from           *store.Store
	columns        []measure.Request // The trajectory metric has its columns even if it is not measured.
	clutter, modes bool              // whether any cell has learnt these
}

// WriteCSV reads the results, and meanwhile writes the CSV files. It returns their names.
func WriteCSV(ctx context.Context, of *results.Results, from *store.Store, dir string, workers int) (names []string, err error) {
	s := newSheets(of, from)
	if err := s.findLearnt(); err != nil {
		return nil, err
	}
	list := s.list()
	for _, one := range list {
		names = append(names, one.name)
	}
	return names, writeTogether(dir, names, nil, func(files []io.Writer) error { return s.write(ctx, list, files, workers) })
}

// ReadSummary is WriteCSV for the summary alone, whose name and text it returns.
func ReadSummary(ctx context.Context, of *results.Results, from *store.Store, workers int) (name, text string, err error) {
	var b strings.Builder
	s := newSheets(of, from)
	err = s.write(ctx, []sheet{s.summarySheet()}, []io.Writer{&b}, workers)
	return summaryCSV, b.String(), err
}

func newSheets(of *results.Results, from *store.Store) *sheets {
	columns := measure.Union([]measure.Request{{Measure: measure.TM, Interval: true}}, of.Measures)
	return &sheets{maker: &maker{of}, from: from, columns: columns}
}

func (s *sheets) write(ctx context.Context, list []sheet, files []io.Writer, workers int) error {
	for i, w := range files {
		_, _ = w.Write(s.header(list[i])) // The writer keeps its error.
	}
	return s.Read(ctx, s.from, workers, func(p *results.Point) func() error {
		rows, err := s.rowsAt(p, list)
		return func() error {
			for i := 0; err == nil && i < len(files); i++ {
				_, err = files[i].Write(rows[i])
			}
			return err
		}
	})
}

func (s *sheets) findLearnt() error {
	var record store.Record
	isMode := func(name string) bool { return strings.HasPrefix(name, measure.Mode) }
	isRate := func(name string) bool { return strings.HasPrefix(name, measure.ClutterRate) }
	for _, c := range s.Cells {
		if err := s.from.Read(&record, c, 0); err != nil {
			return err
		}
		s.modes = s.modes || slices.ContainsFunc(record.Sums.Names, isMode)
		s.clutter = s.clutter || slices.ContainsFunc(record.Sums.Names, isRate)
	}
	return nil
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

func (s *sheets) list() []sheet {
	list := []sheet{
		s.summarySheet(), s.curvesSheet(),
		{runtimeCSV, strings.Fields("filter_ms filter_ms_low filter_ms_high clock"), appendRuntime},
		{pairedCSV, strings.Fields("runs difference difference_low difference_high better"), s.appendPairs},
		s.runsSheet(),
	}
	if len(s.Varied) > 0 {
		list = append(list, sheet{effectsCSV, strings.Fields("key baseline difference difference_low difference_high"), s.appendEffects})
	}
	if s.Settings.PD {
		columns := strings.Fields("target step pd_true pd_mean estimates pd_history")
		if s.First.ListsSensors {
			columns = append(columns, "sensor")
		}
		list = append(list, sheet{pdCSV, columns, s.appendPD})
	}
	if s.modes {
		list = append(list, sheet{modesCSV, strings.Fields("target mode step probability manoeuvre"), appendModes})
	}
	return list
}

func (s *sheets) header(of sheet) []byte {
	first := []string{"filter"}
	if of.name == pairedCSV {
		first = []string{"filter_a", "filter_b"}
	}
	return table.AppendRow(nil, table.Fields(slices.Concat(first, s.SweptKeys(), of.columns)...))
}

func (s *sheets) rowsAt(p *results.Point, list []sheet) (rows [][]byte, err error) {
	rows = make([][]byte, len(list))
	values := s.Values(p.Index)
	for filter, f := range p.Config.Filters {
		start := table.Fields(append([]string{f.Name}, values...)...)
		for i, one := range list {
			if rows[i], err = one.rows(rows[i], start, p, filter); err != nil {
				return nil, err
			}
		}
	}
	return rows, nil
}

// hasOwnColumn reports whether a part was asked for as a measure.
func (s *sheets) hasOwnColumn(part measure.Part) bool {
	return slices.ContainsFunc(s.columns, func(m measure.Request) bool { return m.Name == part.Squares })
}

func appendRuntime(b, start []byte, p *results.Point, filter int) ([]byte, error) {
	round := func(ms float64) float64 { return math.Round(ms*1e6) / 1e6 } // to the nanosecond
	ms, clock := p.Summaries[filter].FilterMS, "elapsed"
	if p.Summaries[filter].Processor {
		clock = "processor"
	}
	if math.IsNaN(ms.Value) {
		clock = ""
	}
	return table.EndWith(table.AppendRow(b, start, round(ms.Value), round(ms.Low), round(ms.High)), clock), nil
}

// appendPairs adds those in which the filter is the first.
func (s *sheets) appendPairs(b, _ []byte, p *results.Point, filter int) ([]byte, error) {
	filters, values := p.Config.Filters, s.Values(p.Index)
	for _, pair := range p.Pairs {
		if pair.A == filter {
			start, d := table.Fields(append([]string{filters[pair.A].Name, filters[pair.B].Name}, values...)...), pair.Difference
			b = table.AppendRow(b, start, float64(s.CellsAt(p.Index)[filter].Runs), d.Value, d.Low, d.High)
			b = table.EndWith(b, s.better(p.Summaries, pair))
		}
	}
	return b, nil
}

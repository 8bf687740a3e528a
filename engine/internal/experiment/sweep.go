package experiment

import (
	"cmp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// Limits on an experiment's size.
const (
	maxCells   = 200_000
	maxAllRuns = 1_000_000_000 // cells × runs
	maxAxes    = 64
)

// Axis is one swept key.
type Axis struct {
	Key    string
	Values []any

	path   []string
	source string
}

func newAxis(key string, values any, source string) (Axis, error) {
	a := Axis{Key: key, path: tree.SplitKey(key), source: source}
	a.Values, _ = values.([]any)
	if len(a.Values) == 0 {
		return a, tree.WrongType("sweep."+key, values, "a list of one value or more")
	}
	if mend := whyFixed(a.path); mend != "" {
		return a, tree.Errorf("sweep."+key, "cannot be swept: %s", mend)
	}
	seen := map[string]bool{}
	for _, v := range a.Values {
		text := tree.Canonical(v)
		if seen[text] {
			return a, tree.Errorf("sweep."+key, "lists %s twice: remove one", input.Clip(tree.Format(v)))
		}
		seen[text] = true
	}
	return a, nil
}

// fixedKeys are those that cannot be swept, with the mend. A * is any entry of a list.
var fixedKeys = []struct{ keys, mend string }{
	{
		"name description runs precision report extends sweep tracking.tune filter.*.name filter.*.latex filter.*.max_runs filter.*.tune",
		sweepAnother,
	},
	{"metric.measures metric.rank_by metric.tm", "list every measure in metric.measures, and each gets its own ranks"},
	{"metric.average", "run the experiment again with each average, which computes no run again"},
}

const sweepAnother = "sweep a key of the scenario, the models, tracking or the metric"

// whyFixed returns the mend for a key that cannot be swept, or "".
func whyFixed(path []string) string {
	if path[0] == "filter" && len(path) < 3 {
		return sweepAnother
	}
	for _, fixed := range fixedKeys {
		for key := range strings.FieldsSeq(fixed.keys) {
			pattern := strings.Split(key, ".")
			matches := func(want, part string) bool { return want == part || want == "*" }
			if len(path) >= len(pattern) && slices.EqualFunc(pattern, path[:len(pattern)], matches) {
				return fixed.mend
			}
		}
	}
	return ""
}

func (a Axis) sameKey(b Axis) bool { return slices.Equal(a.path, b.path) }

// Points returns the number of combinations in the sweep.
func (e *Experiment) Points() int { return len(e.Cells) / len(e.First.Filters) }

// Coordinates returns a point's index on each axis. The last axis runs fastest.
func (e *Experiment) Coordinates(point int) []int {
	at := make([]int, len(e.Sweep))
	for i, a := range slices.Backward(e.Sweep) {
		at[i], point = point%len(a.Values), point/len(a.Values)
	}
	return at
}

// Values returns a point's swept values, as TOML.
func (e *Experiment) Values(point int) (values []string) {
	for i, at := range e.Coordinates(point) {
		values = append(values, tree.Format(e.Sweep[i].Values[at]))
	}
	return values
}

// Sets returns the KEY=VALUE flags that fix the sweep at a point.
func (e *Experiment) Sets(point int) []string {
	sets := e.Values(point)
	for i, v := range sets {
		sets[i] = e.Sweep[i].Key + "=" + v
	}
	return sets
}

// Find returns the first point that has the swept values of some KEY=VALUE flags.
func (e *Experiment) Find(sets []string) (point int, err error) {
	at, err := e.Choose(sets)
	for i, a := range e.Sweep {
		point = point*len(a.Values) + at[i]
	}
	return point, err
}

// Choose returns for each axis that some KEY=VALUE flags name the index of its value.
func (e *Experiment) Choose(sets []string) (map[int]int, error) {
	at := map[int]int{}
	for _, set := range sets {
		key, text, _ := strings.Cut(set, "=")
		axis := slices.IndexFunc(e.Sweep, Axis{path: tree.SplitKey(strings.TrimSpace(key))}.sameKey)
		if axis < 0 {
			return nil, input.Errorf("-set %s: that key is not swept, and here -set only chooses among the stored points, such as %s", input.Clip(set), cmp.Or(strings.Join(e.Sets(0), " and "), "none, as there is no sweep"))
		}
		parsed := tree.Table{"v": text} // if the shell has eaten the quotes
		if !tree.TooDeep(text) {
			_, _ = toml.Decode("v = "+text, &parsed)
		}
		at[axis] = slices.IndexFunc(e.Sweep[axis].Values, func(v any) bool { return tree.Same(v, tree.Normalise(parsed["v"])) })
		if at[axis] < 0 {
			return nil, input.Errorf("-set %s: the sweep lacks that value: use one of %s", input.Clip(set), input.Clip(tree.Format(e.Sweep[axis].Values)))
		}
	}
	return at, nil
}

// Config returns the experiment at a point.
func (e *Experiment) Config(point int) (*schema.Config, error) {
	var values any = e.values
	for i, at := range e.Coordinates(point) {
		var err error
		a := e.Sweep[i]
		if values, err = tree.With(values, a.path, a.Values[at]); err != nil {
			return nil, input.Errorf("%s: sweep: %s %w", a.source, a.Key, err)
		}
	}
	c, err := schema.New(values.(tree.Table))
	if err == nil {
		c.Scenario.RegionGiven = e.gives("scenario", "region")
	}
	return c, e.blame(err, point)
}

// gives reports whether a file, a flag or the sweep sets a key, even if to its default.
func (e *Experiment) gives(path ...string) bool {
	return slices.ContainsFunc(e.Sweep, Axis{path: path}.sameKey) ||
		slices.ContainsFunc(e.sources[1:], func(s source) bool { return tree.Reaches(s.values, path) })
}

// expand lists the cells, after checking that there are not too many.
func (e *Experiment) expand() (err error) {
	if e.First, err = e.Config(0); err != nil {
		return err
	}
	if err := e.First.CheckOutline(e.SweptKeys()); err != nil {
		return e.blame(err, 0)
	}
	cells := float64(len(e.First.Filters))
	for i, a := range e.Sweep {
		cells *= float64(len(a.Values))
		for _, b := range e.Sweep[i+1:] {
			if strings.HasPrefix(strings.Join(a.path, ".")+".", strings.Join(b.path, ".")+".") {
				return input.Errorf("%s: sweep: %s would overwrite %s: sweep it first, or remove one", b.source, b.Key, a.Key)
			}
		}
	}
	if cells > maxCells || cells*float64(e.First.Runs) > maxAllRuns {
		return input.Errorf("%s: sweep: %.0f cells of %d runs are past the limit of %d cells and %d runs in all: sweep fewer values, or split the experiment",
			e.Source(), cells, e.First.Runs, maxCells, maxAllRuns)
	}
	e.Cells = make([]cell.Cell, int(cells))
	for i := range e.Cells {
		e.Cells[i] = cell.Cell{Point: i / len(e.First.Filters), Filter: i % len(e.First.Filters)}
	}
	for point := range e.Points() {
		e.SetRuns(point, e.First.Runs)
		if err := e.noteNeeds(point); err != nil {
			return err
		}
	}
	return nil
}

// noteNeeds says what the records of a point's cells must hold, and adds to Measures.
func (e *Experiment) noteNeeds(point int) error {
	cells := e.CellsAt(point)
	contents := e.Cells[0].Contents
	changesPlan := func(a Axis) bool {
		return a.path[0] == "metric" || a.path[0] == "scenario" && e.First.Metric.Steps != nil
	}
	if point == 0 || slices.ContainsFunc(e.Sweep, changesPlan) {
		config, err := e.Config(point)
		if err != nil {
			return err
		}
		if plan, first := config.Plan(), e.First.Plan(); plan.Average != first.Average || plan.RankBy != first.RankBy {
			return input.Errorf("%s: sweep: the tables of metric differ in average or rank_by, which cannot be swept: give each the same", e.Source())
		}
		contents = cell.ContentsOf(config, e.corrections)
		e.Measures = measure.Union(e.Measures, config.Plan().Requests)
	}
	for i := range cells {
		cells[i].Contents = contents
	}
	return nil
}

// CellsAt returns the cells of a point.
func (e *Experiment) CellsAt(point int) []cell.Cell {
	return e.Cells[point*len(e.First.Filters):][:len(e.First.Filters)]
}

// SetRuns gives each cell of a point so many runs, or as many as it may have.
func (e *Experiment) SetRuns(point, runs int) {
	for i := range e.First.Filters {
		e.CellsAt(point)[i].Runs = min(runs, e.First.Runs, cmp.Or(e.First.Filters[i].MaxRuns, runs))
	}
}

// TotalRuns returns the runs of all cells together.
func (e *Experiment) TotalRuns() (n int) {
	for _, c := range e.Cells {
		n += c.Runs
	}
	return n
}

// SweptKeys returns the key of each axis.
func (e *Experiment) SweptKeys() (keys []string) {
	for _, a := range e.Sweep {
		keys = append(keys, a.Key)
	}
	return keys
}

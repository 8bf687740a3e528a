// Package replay turns one run into a page that plays it.
package replay

import (
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

var (
	//go:embed page.html
	pageText string
	//go:embed player.js
	player string
)

// points is x and y in turn, in ticks of a two-hundredth of the cut-off. A hole is nil.
type points []*int64

// Replay is one run, as the page's script reads it.
type Replay struct {
	Title   string    `json:"title"`
	Unit    string    `json:"unit"`
	Tick    float64   `json:"tick"`
	Label   string    `json:"label"`   // of the distance that is shown at each step
	Flat    bool      `json:"flat"`    // a position has one coordinate, which is drawn against the step
	Sensors []points  `json:"sensors"` // each one's position at every step, or at all if it is still
	Scans   []points  `json:"scans"`
	Truth   []path    `json:"truth"`
	Filters []*Filter `json:"filters"`

	setup   *world.Setup
	plan    *measure.Plan // It has the ranking measure, and the distance that is shown.
	shown   *measure.Measure
	run     *simulate.Run
	columns datafile.Columns
	marking time.Duration
}

// path is a trajectory. That of an estimate holds only what is new: it begins
// with Keep states of the estimate numbered Base at the step before.
type path struct {
	Start  int    `json:"s"`
	Base   int    `json:"b"`
	Keep   int    `json:"k"`
	Points points `json:"p"`
}

// Filter is one filter's estimates.
type Filter struct {
	Name  string  `json:"name"`
	Steps []frame `json:"steps"`

	replay   *Replay
	scorer   *measure.Scorer
	previous []model.Trajectory // their positions alone
}

type frame struct {
	TM    float64 `json:"tm"` // or GOSPA, under metric.tm = false
	Paths []path  `json:"paths"`

	Parts    []float64   `json:"parts"` // localization, missed, false and any switch, in the unit of TM
	IDs      []int       `json:"ids"`
	Ellipses [][]float64 `json:"ellipses"` // for each path, two deviations in ticks and an angle, or nil

	// These are the stretches that the metric charges, as an index and the first and last step.
	Missed   [][3]int `json:"missed"`
	False    [][3]int `json:"false"`
	Switched [][3]int `json:"switched"`
	Unmarked bool     `json:"unmarked,omitempty"` // The run is too large to find them.
}

// New starts a replay.
func New(title string, setup *world.Setup, run *simulate.Run) *Replay {
	r := &Replay{Title: title, Unit: setup.Report.LengthUnit, Tick: setup.Metric.C / 200, Flat: len(setup.Metric.Components) == 1, setup: setup, run: run, columns: setup.Columns(&setup.Physics)}
	r.plan, r.shown = setup.Plan().Ranking().PerRun(), measure.GOSPA
	if measure.Has(setup.Plan().Requests, measure.TM) {
		r.shown = measure.TM
	}
	r.Label = r.shown.Label
	r.plan.Requests = measure.Union(r.plan.Requests, []measure.Request{{Measure: r.shown}})
	for i := range setup.Stations {
		station := &setup.Stations[i]
		var path points
		for k := 0; station.HasPlace() && k < len(run.Steps) && (k == 0 || station.Keys.Moves()); k++ {
			pose := station.PoseAt(&setup.Scenario, k+1)
			path = r.appendPoint(path, k+1, pose.Position[:])
		}
		if path != nil {
			r.Sensors = append(r.Sensors, path)
		}
	}
	for k, step := range run.Steps {
		p := points{}
		for _, position := range setup.Positions(k+1, step.Looks) {
			p = r.appendPoint(p, k+1, position)
		}
		r.Scans = append(r.Scans, p)
	}
	for i := range run.Truth {
		r.Truth = append(r.Truth, r.path(&run.Truth[i], 0, 0))
	}
	return r
}

func (r *Replay) appendPoint(p points, step int, position []float64) points {
	if math.IsNaN(position[0]) {
		return append(p, nil, nil)
	}
	ticks := func(v float64) *int64 { return new(int64(min(max(math.Round(v/r.Tick), -1e15), 1e15))) }
	if r.Flat || len(position) == 1 {
		return append(p, new(int64(step)), ticks(position[0]))
	}
	return append(p, ticks(position[0]), ticks(position[1]))
}

func (r *Replay) path(t *model.Trajectory, base, keep int) path {
	p := path{Start: t.Start, Base: base, Keep: keep, Points: points{}}
	for k := keep; k < t.States.Len(); k++ {
		p.Points = r.appendPoint(p.Points, t.Start+k, r.position(t, t.Start+k))
	}
	return p
}

// position returns a trajectory's at a step, which is NaN if it has none.
func (r *Replay) position(t *model.Trajectory, step int) []float64 {
	if step < t.Start || step > t.End() || math.IsNaN(t.States.At(step - t.Start)[0]) {
		return slices.Repeat([]float64{math.NaN()}, len(r.setup.Metric.Components))
	}
	return r.columns.Locate(nil, t.States.At(step-t.Start))
}

// AddFilter adds one of the setup's filters, to which each step's estimate is then given.
func (r *Replay) AddFilter(index int) (f *Filter, err error) {
	f = &Filter{Name: r.setup.Filters[index].Name, replay: r}
	if f.scorer, err = measure.NewScorer(r.plan, r.setup.Scene(index)); err != nil {
		return nil, err
	}
	r.Filters = append(r.Filters, f)
	return f, f.scorer.Start(r.run.Truth)
}

// Add takes the next step's estimate.
func (f *Filter) Add(p *tracker.Progress) error {
	if err := f.scorer.Step(p.Estimate); err != nil {
		return err
	}
	r, step, estimate := f.replay, p.Step, f.scorer.Estimate()
	present := func(squares string) float64 { return f.scorer.Series(measure.Plain(squares))[step-1] }
	now := frame{TM: present(r.shown.Squares), Paths: []path{}, IDs: []int{}}
	for _, part := range r.shown.Parts {
		now.Parts = append(now.Parts, present(part.Squares))
	}
	for _, id := range f.scorer.Identities() {
		now.IDs = append(now.IDs, id.Number)
	}
	var heads []model.Trajectory
	for i := range estimate {
		t := &estimate[i]
		base, keep := f.base(t)
		now.Paths, now.Ellipses = append(now.Paths, r.path(t, base, keep)), append(now.Ellipses, r.ellipse(t, step))
		head := model.Trajectory{Start: t.Start, ID: t.ID, States: t.States}
		head.States.Data = nil
		if t.ID == 0 {
			head.States.Data = slices.Clone(t.States.Data)
		}
		heads = append(heads, head)
	}
	r.mark(&now, step, estimate)
	f.previous, f.Steps = heads, append(f.Steps, now)
	return nil
}

// base finds an estimate of the last step with which a trajectory begins, and how many states they share.
func (f *Filter) base(t *model.Trajectory) (base, keep int) {
	for i, old := range f.previous {
		shared := 0
		if t.ID != 0 && t.ID == old.ID {
			return i, min(t.Settled, t.States.Len())
		}
		for old.Start == t.Start && old.States.Dim == t.States.Dim && shared < min(old.States.Len(), t.States.Len()) && floats.Same(old.States.At(shared), t.States.At(shared)) {
			shared++
		}
		if shared > keep {
			base, keep = i, shared
		}
	}
	return base, keep
}

// Finish ends the run, and returns its value of the ranking measure, as runs.csv has it.
func (f *Filter) Finish() float64 {
	f.scorer.Finish()
	return f.replay.plan.Value(f.replay.plan.RankBy, f.scorer)
}

// HasHistories reports whether the distance that is shown compares whole trajectories.
func (r *Replay) HasHistories() bool { return r.shown == measure.TM }

// Write writes the page.
func (r *Replay) Write(w io.Writer) error {
	page, err := template.New("").Parse(pageText)
	if err != nil {
		return err
	}
	return page.Execute(w, struct {
		Run    *Replay
		Player template.JS
	}{r, template.JS(player)})
}

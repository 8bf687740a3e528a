package schema

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/tree"
)

// Report declares what is drawn, beyond what follows from the data.
type Report struct {
	Snapshots []int `toml:"snapshots"`
	PD        bool  `toml:"pd"`

	LengthUnit string     `toml:"length_unit"`
	TimeUnit   string     `toml:"time_unit"`
	Focus      []string   `toml:"focus"`
	Zoom       []int      `toml:"zoom"`
	Published  *Published `toml:"published"`
	Formats    []string   `toml:"formats"` // nil for all
}

// figureFormats are those of a folder's figure files, the slowest to draw first.
var figureFormats = []string{"png", "pdf", "svg"}

// FigureFormats returns the formats in which each figure gets a file.
func (r *Report) FigureFormats() []string {
	unwanted := func(format string) bool { return r.Formats != nil && !slices.Contains(r.Formats, format) }
	return slices.DeleteFunc(slices.Clone(figureFormats), unwanted)
}

// Published is figures from elsewhere, to be shown beside ours.
type Published struct {
	Source   string   `toml:"source,required"`
	Quantity string   `toml:"quantity,required"` // a measure, or RunTime
	Note     string   `toml:"note"`
	Keys     []string `toml:"keys"`
	Rows     [][]any  `toml:"rows,required"` // a filter's name, a value for each key, the figure
}

// RunTime is the quantity that is a filter's time for one run.
const RunTime = "filter_ms"

// Measure returns that of the published figures, or nil if there are none or they are run times.
func (p *Published) Measure() *measure.Measure {
	if p == nil {
		return nil
	}
	m, _ := measure.Named(p.Quantity)
	return m
}

// check is given the names of the filters, and the swept keys.
func (r *Report) check(c *Checker, names, swept []string) {
	c.Text("report.length_unit", r.LengthUnit)
	c.Text("report.time_unit", r.TimeUnit)
	for _, name := range r.Focus {
		c.OneOf("report.focus", name, names...)
	}
	for _, format := range r.Formats {
		c.OneOf("report.formats", format, figureFormats...)
	}
	c.Require(len(r.Snapshots) <= 6 && !slices.ContainsFunc(r.Snapshots, func(k int) bool { return k < 1 }), "report.snapshots", "must list at most 6 steps, counted from 1")
	c.Require(len(r.Zoom) == 0 || len(r.Zoom) == 2 && r.Zoom[0] >= 1 && r.Zoom[0] < r.Zoom[1], "report.zoom", "is %v, but must be [first step, last step]", r.Zoom)
	if p := r.Published; p != nil {
		c.Text("report.published.source", p.Source)
		c.OneOf("report.published.quantity", p.Quantity, append(measure.Names(), RunTime)...)
		c.Require(len(p.Note) <= 1000 && !strings.ContainsFunc(p.Note, unicode.IsControl), "report.published.note", "must be at most 1000 bytes of text on one line")
		for _, key := range p.Keys {
			c.Require(slices.Contains(swept, key), "report.published.keys", "%q is not swept: list only keys of [sweep]", key)
		}
		for i, row := range p.Rows {
			ok := len(row) == len(p.Keys)+2
			if ok {
				_, isName := row[0].(string)
				v, isNumber := tree.Number(row[len(row)-1])
				ok = isName && isNumber && math.Abs(v) <= math.MaxFloat64
			}
			c.Require(ok, fmt.Sprintf("report.published.rows[%d]", i+1), "must be a filter's name, a value for each of the %d keys, and the figure", len(p.Keys))
		}
	}
}

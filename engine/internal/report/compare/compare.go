// Package compare makes one table and one report from the results of several experiments.
package compare

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/outdir"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/store"
)

const csvFile = "compare.csv"

// study is one experiment, under a name that no other has.
type study struct {
	*results.Results
	name string
}

// scenario is one point of a study.
type scenario struct {
	*study
	point int
}

func (s scenario) title() string {
	if where := s.Describe(s.point, s.Varied...); where != "" {
		return s.name + ", " + where
	}
	return s.name
}

// parameters gives those of the metric on which a measure depends.
func (s *study) parameters(by *measure.Measure) string {
	m := s.First.Metric.Parameters()
	text := fmt.Sprintf("c = %v", m.C)
	if by.IsDistance() {
		text += fmt.Sprintf(", p = %v", m.P)
	}
	if by == measure.TM {
		text += fmt.Sprintf(", γ = %v", m.Gamma)
	}
	if by.IsDistance() && m.Norm != 2 {
		text += fmt.Sprintf(", norm %v", m.Norm)
	}
	return text
}

// cell returns that of the filter with a name, or −1.
func (s *study) cell(point int, name string) int {
	for filter, f := range s.First.Filters {
		if f.Name == name {
			return s.Cell(point, filter)
		}
	}
	return -1
}

// Comparison is several experiments' results by one measure. A filter is known by its name.
type Comparison struct {
	page      report.Page
	studies   []*study
	scenarios []scenario
	by        *measure.Measure
}

// Add reads a complete folder.
func (c *Comparison) Add(ctx context.Context, f *folder.Folder, workers int) error {
	if err := f.CheckComplete(); err != nil {
		return err
	}
	s := &study{results.New(f.Experiment), f.Manifest.Name}
	if err := s.Read(ctx, f.Store, workers, nil); err != nil {
		return err
	}
	s.Drawn = nil
	for _, name := range []string{filepath.Base(f.Dir), f.Dir, fmt.Sprint(s.name, " ", len(c.studies)+1)} {
		if slices.ContainsFunc(c.studies, func(o *study) bool { return o.name == s.name }) {
			s.name = name
		}
	}
	c.studies, c.page.Sources = append(c.studies, s), append(c.page.Sources, report.PageOf(f.Manifest, f.Experiment).Sources...)
	for point := range s.Points() {
		c.scenarios = append(c.scenarios, scenario{s, point})
	}
	return nil
}

// Choose sets the measure. With no name it is the one by which every experiment ranks.
func (c *Comparison) Choose(name string, warn input.Warn) (err error) {
	c.by, c.page.Warn = c.studies[0].RankBy, warn
	if name != "" {
		if c.by, err = measure.Named(name); err != nil {
			return input.Errorf("-rank-by: %w", err)
		}
	}
	kinds := map[string]string{}
	for _, s := range c.studies {
		if name == "" && s.RankBy != c.by {
			return input.Errorf("%s ranks by %s, and %s by %s: choose one with -rank-by", c.studies[0].name, c.by.Name, s.name, s.RankBy.Name)
		}
		if c.by == measure.TM && !measure.Has(s.Measures, c.by) {
			return input.Errorf("%s has no tm: set metric.tm = true there, and run that experiment again", s.name)
		}
		if !slices.ContainsFunc(s.Measures, func(m measure.Request) bool { return m.Measure == c.by && m.Interval }) {
			return input.Errorf("%s has no %s with an interval: add it to metric.measures there, and run that experiment again", s.name, c.by.Name)
		}
		if a, b := c.studies[0].parameters(c.by), s.parameters(c.by); a != b {
			warn("%s has %s, and %s has %s, so their figures are not on one scale", c.studies[0].name, a, s.name, b)
		}
		for _, f := range s.First.Filters {
			if kind, known := kinds[f.Name]; known && kind != f.Kind {
				warn("%q is of the kind %s in %s, and %s in an earlier folder, but has one row: give them different names", f.Name, f.Kind, s.name, kind)
			}
			kinds[f.Name] = f.Kind
		}
	}
	return nil
}

// Folder returns the folder for a comparison, unless a file of the user's is in the way.
func Folder(dir string) (outdir.Dir, error) {
	out := report.Folder(dir, "compare", "compare", csvFile)
	names := report.PageNames([]string{"compare", "standing"}, []string{"standing"}, new(schema.Report).FigureFormats())
	return out, out.Check(append(names, csvFile)...)
}

// Write writes the files in a folder, and returns the text for a terminal.
func (c *Comparison) Write(ctx context.Context, dir string, workers int) (printed string, err error) {
	if err := store.WriteText(filepath.Join(dir, csvFile), string(c.csv())); err != nil {
		return "", err
	}
	p, standings := &c.page, c.standings()
	p.Name, p.LaTeXNames, p.Verdict = "comparison", map[string]string{}, c.verdict(standings)
	p.Formats = c.studies[0].Settings.FigureFormats()
	for _, s := range c.studies {
		maps.Copy(p.LaTeXNames, s.LaTeXNames())
	}
	p.Tables, p.LeadingTables = []*table.Table{c.table(standings), standingTable(standings, len(c.scenarios))}, 1
	p.Figures = []*figures.Figure{standingFigure(standings)}
	phrase, _ := c.phrase()
	p.Tables[1].Remarks = []string{"The filters are compared by " + phrase + "."}
	p.Figures[0].Caption += " " + p.Tables[1].Remarks[0]
	_, printed, err = p.Write(ctx, dir, workers)
	return printed, err
}

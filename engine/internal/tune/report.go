package tune

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/report/table"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tree"
	"trajbench/plots"
)

// Names returns those of the files that Report writes.
func (t *Tuner) Names() []string {
	var drawn []string
	for _, s := range t.Searches {
		drawn = append(drawn, s.figureName())
	}
	return append(report.PageNames([]string{"tuning"}, drawn, t.Experiment.First.Report.FigureFormats()), OutcomesFile, CandidatesFile)
}

// The CSV files.
const (
	OutcomesFile   = "tuning.csv"
	CandidatesFile = "candidates.csv"
)

func (s *Search) figureName() string { return fmt.Sprint("settings-", s.Filter+1) }

// Report writes the tables, figures and page of finished searches, and returns the text for a terminal.
func (t *Tuner) Report(ctx context.Context, dir, command string) (printed string, err error) {
	e := t.Experiment
	r := results.New(e)
	var drawn []*figures.Figure
	outcome := &table.Table{Name: "tuning", Labels: 2, Printed: true, Header: []string{"filter", "best settings", "runs", "default", "tuned", "tuned − default", "95% interval"}}
	outcome.Title = fmt.Sprintf("%s before and after trying up to %d settings for each filter, on %s.", results.Capital(r.Phrase(r.RankBy)), t.Budget, t.HeldOut())
	if e.Points() > 1 && t.Recordings == nil {
		outcome.Title += " Each figure is the mean over the sweep."
	}
	for _, s := range t.Searches {
		name, shown := e.First.Filters[s.Filter].Name, []string{}
		for _, setting := range s.Candidates[s.Best].Settings {
			text := setting.Key + " = " + tree.Format(setting.Value)
			if slices.Contains(s.Edges(), setting.Key) {
				text += " (at the edge)"
			}
			shown = append(shown, text)
		}
		if s.Best == 0 {
			shown = []string{"its default"}
		}
		outcome.Add(name, strings.Join(shown, ", "), strconv.Itoa(s.Runs), table.Digits(s.Default, s.Default), table.Digits(s.Tuned, s.Default), table.Digits(s.Difference.Value, s.Default), table.Limits(s.Difference.Low, s.Difference.High, s.Default))
		drawn = append(drawn, s.figure(r))
	}
	for name, text := range map[string][]byte{OutcomesFile: t.outcomesCSV(), CandidatesFile: t.candidatesCSV()} {
		if err := store.WriteText(filepath.Join(dir, name), string(text)); err != nil {
			return "", err
		}
	}
	p := report.PageOf(folder.NewManifest(e, command, 0), e)
	p.Tables, p.Figures, p.Warn = []*table.Table{outcome}, drawn, e.WarnOnce
	_, printed, err = p.Write(ctx, dir, t.Workers)
	return printed, err
}

// figure draws every candidate's error against each of its settings.
func (s *Search) figure(of *results.Results) *figures.Figure {
	name := of.First.Filters[s.Filter].Name
	var out []plots.Panel
	for i, r := range s.Ranges {
		p := plots.Panel{Title: name, X: plots.Axis{Label: r.Key, Log: r.Log, Whole: r.Whole}, Y: figures.RankAxis(of)}
		for _, choice := range r.Choices {
			p.X.Names = append(p.X.Names, tree.Format(choice))
		}
		p.Series = []plots.Series{
			{Label: "dropped after few runs", Style: plots.Faint, Form: plots.Marks}, {Label: "given all runs", Form: plots.Marks}, {Label: "best", Style: 1, Form: plots.Marks},
			{Label: "default", Style: plots.Reference, Form: plots.Guide, X: []float64{r.Low, r.High}, Y: []float64{s.Candidates[0].Value, s.Candidates[0].Value}},
		}
		if r.Choices != nil {
			p.Series[3].X = []float64{-0.5, float64(len(r.Choices)) - 0.5}
		}
		for j := 1; j < len(s.Candidates); j++ {
			c, series := &s.Candidates[j], &p.Series[0]
			if j == s.Best {
				series = &p.Series[2]
			} else if c.Runs == s.Candidates[0].Runs {
				series = &p.Series[1]
			}
			x, _ := tree.Number(c.Settings[i].Value)
			if r.Choices != nil {
				x = float64(slices.Index(p.X.Names, tree.Format(c.Settings[i].Value)))
			}
			series.X, series.Y = append(series.X, x), append(series.Y, c.Value)
		}
		out = append(out, p)
	}
	return &figures.Figure{
		Name: s.figureName(), Figure: plots.Figure{Columns: 2, Panels: figures.SameScale(out)},
		Caption: "The " + of.Phrase(of.RankBy) + " of each candidate for " + name + " on the tuning scans, against each setting. The other settings vary too.",
	}
}

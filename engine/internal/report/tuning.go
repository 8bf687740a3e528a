package report

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/store"
	"trajbench/engine/internal/tune"
	"trajbench/plots"
)

// WriteTuning writes the tables, figures and page of finished searches, and returns the text for a terminal.
func WriteTuning(ctx context.Context, t *tune.Tuner, dir, command string) (printed string, err error) {
	e := t.Experiment
	d := &drawing{results: &results{Experiment: e, settings: &e.First.Report}}
	outcome := &table{Name: "tuning", Labels: 2, printed: true, Header: []string{"filter", "best settings", "runs", "default", "tuned", "tuned − default", "95% interval"}}
	outcome.Title = fmt.Sprintf("Mean RMS trajectory metric (%s) before and after trying up to %d settings for each filter, on scans that the search did not see.", d.settings.LengthUnit, t.Budget)
	if e.Points() > 1 {
		outcome.Title += " Each figure is the mean over the sweep."
	}
	summary := []byte("filter,settings,at_edge,runs,tm_default,tm_tuned,difference,difference_low,difference_high\n")
	tried := []byte("filter,key,value,candidate,runs,tm\n")
	for _, s := range t.Searches {
		name, shown, plain := e.First.Filters[s.Filter].Name, []string{}, []string{}
		for _, setting := range s.Candidates[s.Best].Settings {
			text := setting.Key + " = " + experiment.Format(setting.Value)
			if plain = append(plain, text); slices.Contains(s.Edges(), setting.Key) {
				text += " (at the edge)"
			}
			shown = append(shown, text)
		}
		if s.Best == 0 {
			shown = []string{"its default"}
		}
		outcome.add(name, strings.Join(shown, ", "), strconv.Itoa(s.Runs), digits(s.Default, s.Default), digits(s.Tuned, s.Default), digits(s.Difference.Value, s.Default), limits(s.Difference, s.Default))
		summary = appendRow(summary, fields(name, strings.Join(plain, ", "), strings.Join(s.Edges(), " ")), float64(s.Runs), s.Default, s.Tuned, s.Difference.Value, s.Difference.Low, s.Difference.High)
		tried = appendRow(tried, fields(name, "", ""), 0, float64(s.Candidates[0].Runs), s.Candidates[0].TM)
		for i, c := range s.Candidates {
			for _, setting := range c.Settings {
				tried = appendRow(tried, fields(name, setting.Key, experiment.Format(setting.Value)), float64(i), float64(c.Runs), c.TM)
			}
		}
		d.effects(s)
	}
	for name, text := range map[string][]byte{"tuning.csv": summary, "candidates.csv": tried} {
		if err := store.WriteText(filepath.Join(dir, name), string(text)); err != nil {
			return "", err
		}
	}
	p := page{Manifest: folder.NewManifest(e, command, 0), Config: e.First, Cells: len(e.Cells), Tables: []*table{outcome}, Figures: d.out}
	_, printed, err = p.write(ctx, dir, t.Workers)
	return printed, err
}

// effects draws every candidate's error against each of its settings.
func (d *drawing) effects(s *tune.Search) {
	name := d.First.Filters[s.Filter].Name
	var out []plots.Panel
	for i, r := range s.Ranges {
		p := plots.Panel{Title: name, X: plots.Axis{Label: r.Key, Log: r.Log, Whole: r.Whole}, Y: d.lengthAxis("Mean RMS TM error")}
		for _, choice := range r.Choices {
			p.X.Names = append(p.X.Names, experiment.Format(choice))
		}
		p.Series = []plots.Series{
			{Label: "dropped after few runs", Style: plots.Faint, Form: plots.Marks}, {Label: "given all runs", Form: plots.Marks}, {Label: "best", Style: 1, Form: plots.Marks},
			{Label: "default", Style: plots.Reference, Form: plots.Guide, X: []float64{r.Low, r.High}, Y: []float64{s.Candidates[0].TM, s.Candidates[0].TM}},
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
			x, _ := experiment.Number(c.Settings[i].Value)
			if r.Choices != nil {
				x = float64(slices.Index(p.X.Names, experiment.Format(c.Settings[i].Value)))
			}
			series.X, series.Y = append(series.X, x), append(series.Y, c.TM)
		}
		out = append(out, p)
	}
	d.add(fmt.Sprint("settings-", s.Filter+1), "The error of each candidate for "+name+" on the tuning scans, against each setting. The other settings vary too.", 2, sameScale(out))
}

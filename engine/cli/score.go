package cli

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/tm"
)

var scoreCommand = command{
	name: "score", usage: "score -truth FILE -estimate FILE [FLAGS]", define: defineScore,
	summary: "Print the trajectory metric between two files, its four parts, and any other measure",
	examples: `score -truth truth.csv -estimate tracks.csv
score -truth gt.txt -estimate test.txt -c 50 -gamma 50 -gospa -format json
score -truth gt.txt -estimate test.txt -measures video
score -truth truth.csv -estimate tracks.csv -measures gospa,ospa -steps 1,100 -average rms`,
}

type scorer struct {
	*console
	dataFlags
	truth, estimate datafile.File
	format          string
	metric          tm.Metric
	measures        []string
	gospa           bool

	average string // as in an experiment's [metric]
	steps   measure.Steps
	window  int
}

// scores is what score prints.
type scores struct {
	tm.Result
	Steps  []tm.Instant `json:"steps,omitzero"`
	OSPA2  *float64     `json:"ospa2,omitempty"`
	others []measured
	how    string // a sentence on the steps and the average of the others
}

func defineScore(c *console, flags *flag.FlagSet) action {
	s := &scorer{console: c, truth: datafile.File{Role: datafile.Truth}, estimate: datafile.File{Role: datafile.Estimate}}
	s.define(c, flags)
	defineOwnFlags(flags, "truth", &s.truth)
	defineOwnFlags(flags, "estimate", &s.estimate)
	flags.StringVar(&s.options.Unit, "unit", "", "the `UNIT` of -c, of the result, and of a file that states none; by default the files' own, or m")
	flags.Float64Var(&s.options.MaxGap, "max-gap", 0, "with -resample, do not interpolate across more than so many `SECONDS`")
	flags.StringVar(&s.options.Benchmark, "benchmark", "", "whose rule for classes applies, by `NAME`: MOT15 (none), MOT16, MOT17 or MOT20")
	flags.StringVar(&s.truth.Path, "truth", "", "a `FILE` with columns step,track,x,y, or MOTChallenge ground truth; - is standard input")
	flags.StringVar(&s.estimate.Path, "estimate", "", "the tracker's `FILE`, in either form")
	flags.StringVar(&s.format, "format", "table", "the `FORM`: table or json")
	flags.Float64Var(&s.metric.C, "c", 10, "the cut-off `DISTANCE`")
	flags.Float64Var(&s.metric.P, "p", 2, "the metric's `ORDER`")
	flags.Float64Var(&s.metric.Gamma, "gamma", 1, "the `COST` of a switch")
	flags.Float64Var(&s.metric.Norm, "norm", 2, "the `ORDER` of the distance between two positions")
	flags.BoolVar(&s.gospa, "gospa", false, "also print GOSPA and OSPA for each step, and OSPA(2) over them all")
	flags.Func("measures", "also print a `LIST` of measures, or of the sets radar, video, siap and all; trajbench list explains them", func(text string) error {
		s.measures = append(s.measures, strings.Split(strings.ReplaceAll(text, " ", ""), ",")...)
		_, err := measure.Expand(s.measures)
		return err
	})
	flags.StringVar(&s.average, "average", "", "the `NAME` of the average of a distance over the steps: mean-of-rms or mean, which agree for one run, or rms")
	flags.Func("steps", "take the measures over the steps `FIRST,LAST`, counted from 1; by default from the first state to the last", s.setSteps)
	number(flags, "ospa2-window", "add the measure ospa2 over a window of `N` steps, as an experiment does", 1, datafile.MaxSteps, func(n int) { s.window = n })
	return s.score
}

func (s *scorer) score(_ context.Context, args []string) error {
	if err := errors.Join(noArguments(args), checkChoice("-format", s.format, "table", "json")); err != nil {
		return err
	}
	if s.metric.Norm == 0 {
		return input.Errorf("-norm is 0, but must be at least 1")
	}
	if err := s.metric.Check(); err != nil {
		return input.Errorf("-%w", err)
	}
	if err := s.settleAveraging(); err != nil {
		return err
	}
	s.options.Details = s.measures != nil
	tables, err := s.read(s.console, s.truth, s.estimate)
	if err != nil {
		return err
	}
	a, b := tables[0], tables[1]
	a.CheckCutoff("-c", s.metric.C)
	truth, errA := a.Trajectories()
	estimate, errB := b.Trajectories()
	if err := errors.Join(errA, errB); err != nil {
		return err
	}
	var out scores
	if out.Result, err = s.metric.Distance(truth, estimate); err == nil && s.gospa {
		out.OSPA2 = new(float64)
		if out.Steps, err = s.metric.Instants(truth, estimate); err == nil {
			*out.OSPA2, err = s.metric.OSPA2(truth, estimate)
		}
	}
	if err == nil && s.measures != nil {
		out.others, out.how, err = s.measure(tables, truth, estimate)
	}
	switch {
	case err != nil:
		return input.Errorf("%s against %s: %w", b.Path, a.Path, err)
	case s.format == "json":
		if out.how != "" {
			s.say("%s", out.how)
		}
		return out.writeJSON(s.out)
	}
	return out.writeTable(s.out, &s.metric)
}

func (s *scores) writeTable(out io.Writer, m *tm.Metric) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(w, "distance\t%.10g\nlocalization\t%.10g\nmissed\t%.10g\nfalse\t%.10g\nswitch\t%.10g\n", s.Distance, s.Localization, s.Missed, s.False, s.Switch)
	_, _ = fmt.Fprintf(w, "The parts sum to distance^p, with c = %v, p = %v, gamma = %v.\n", m.C, m.P, m.Gamma)
	for i, m := range s.others {
		if i == 0 {
			_, _ = fmt.Fprintln(w)
		}
		if math.IsNaN(m.value) {
			_, _ = fmt.Fprintf(w, "%s\t\n", m.Name)
		} else {
			_, _ = fmt.Fprintf(w, "%s\t%.10g\n", m.Name, m.value)
		}
	}
	if s.how != "" {
		_, _ = fmt.Fprintln(w, s.how)
	}
	if s.OSPA2 != nil {
		_, _ = fmt.Fprintf(w, "\nOSPA(2)\t%.10g\n", *s.OSPA2)
	}
	if s.Steps != nil {
		_, _ = fmt.Fprint(w, "\nstep\ttruths\testimates\tGOSPA\tOSPA\n")
	}
	for _, i := range s.Steps {
		_, _ = fmt.Fprintf(w, "%d\t%d\t%d\t%.7g\t%.7g\n", i.Step, i.Truths, i.Estimates, i.GOSPA, i.OSPA)
	}
	return w.Flush() // reports any earlier failure
}

// writeJSON adds each other measure under its own name. One that cannot be had is null.
func (s *scores) writeJSON(out io.Writer) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	text = text[:len(text)-1]
	for _, m := range s.others {
		switch {
		case m.Measure == measure.OSPA2 && s.OSPA2 != nil:
		case math.IsNaN(m.value):
			text = fmt.Appendf(text, ",%q:null", m.Name)
		default:
			text = fmt.Appendf(text, ",%q:%v", m.Name, m.value)
		}
	}
	_, err = out.Write(append(text, "}\n"...))
	return err
}

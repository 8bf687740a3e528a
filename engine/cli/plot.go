package cli

import (
	"context"
	"errors"
	"flag"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/report"
	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/results"
	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
	"trajbench/plots"
)

var plotCommand = command{
	name: "plot", usage: "plot DIR [-figure NAME] -out FILE.pdf [FLAGS]", define: definePlot,
	summary: "Redraw one figure from stored results, at the size that a paper needs",
	examples: `plot results/comparison -out tm.pdf
plot results/meeting -filter TPMBM -filter mine -label mine=Proposed -y 0,8 -width 8.8cm -height 2.2in -out tm.tex
plot results/lowpd -figure count -set detection.pd=0.73 -out count.svg`,
}

// columnWidth fits a column of IEEEtran, which has 252 TeX points of 1/72.27 inch. Ours are 1/72 inch.
const columnWidth = 251

var figureFormats = []string{"png", "svg", "pdf", "tex"}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

type plotter struct {
	*console
	figures.Changes
	figure, file  string
	filters, sets []string
}

func definePlot(c *console, flags *flag.FlagSet) action {
	p := &plotter{console: c, Changes: figures.Changes{Width: columnWidth, FontSize: 8}}
	flags.StringVar(&p.figure, "figure", "", "the figure's `NAME`, as in the result folder (default the curve of the ranking measure)")
	flags.StringVar(&p.file, "out", "", "the `FILE` to write: .pdf, .svg, .png, or .tex for LaTeX's pgf package")
	list(flags, "filter", "show only the filter `NAME`; may be repeated", &p.filters)
	list(flags, "set", "show only one value of a swept key, as `KEY=VALUE`; may be repeated", &p.sets)
	flags.Func("width", "the `LENGTH` across, in in, cm, mm or pt (default 251pt, a column of IEEEtran)",
		lengthInto(&p.Width))
	flags.Func("height", "the `LENGTH` upwards (default what the panels need)", lengthInto(&p.Height))
	flags.Func("font-size", "the `SIZE` of all text, in points (default 8)", func(text string) (err error) {
		if p.FontSize, err = strconv.ParseFloat(strings.TrimSuffix(text, "pt"), 64); err != nil || !(p.FontSize >= 3 && p.FontSize <= 72) {
			return errors.New("give a number from 3 to 72")
		}
		return nil
	})
	flags.Func("x", "the horizontal range, as `LOW,HIGH`", rangeInto(&p.X))
	flags.Func("y", "the vertical range, as `LOW,HIGH`", rangeInto(&p.Y))
	flags.BoolVar(&p.Bands, "bands", true, "draw bands and error bars; -bands=false leaves them out")
	list(flags, "label", "replace a filter's name, or any other label, as `NAME=TEXT`; may be repeated", &p.Relabel)
	c.defineQuiet(flags)
	return p.plot
}

func lengthInto(points *float64) func(string) error {
	return func(text string) error {
		length, err := vg.ParseLength(text)
		if _, bare := strconv.ParseFloat(text, 64); err != nil || bare == nil || !(length >= 0.5*vg.Inch && length <= 30*vg.Inch) {
			return errors.New("give a length from 0.5in to 30in with its unit, such as 3.5in, 8.8cm, 88mm or 252pt")
		}
		*points = length.Points()
		return nil
	}
}

func rangeInto(ends *[]float64) func(string) error {
	return func(text string) error {
		a, b, _ := strings.Cut(text, ",")
		low, errA := strconv.ParseFloat(strings.TrimSpace(a), 64)
		high, errB := strconv.ParseFloat(strings.TrimSpace(b), 64)
		if size := max(math.Abs(low), math.Abs(high)); errA != nil || errB != nil || !(high-low > 1e-9*size && size < 1e100) {
			return errors.New("give two numbers, the lower first, such as 0,8")
		}
		*ends = []float64{low, high}
		return nil
	}
}

func (p *plotter) plot(ctx context.Context, args []string) error {
	switch {
	case len(args) != 1:
		return input.Errorf("plot needs one result folder, as in: trajbench plot results/lowpd -out tm.pdf")
	case !slices.Contains(figureFormats, formatOf(p.file)):
		return input.Errorf("-out is %q: give a file whose name ends with .pdf, .svg, .png or .tex", p.file)
	}
	return p.withFolder(args[0], func(f *folder.Folder) error {
		figure, err := p.find(ctx, f)
		if err == nil {
			err = p.Apply(&figure.Figure)
		}
		if err == nil {
			err = p.write(figure)
		}
		if errors.Is(err, plots.ErrTooSmall) {
			return input.Errorf("the text of %s leaves no room for its %s: raise -height or -width, lower -font-size, or show less with -filter and -set", figure.Name, count(len(figure.Panels), "panel"))
		}
		if err == nil {
			p.say("Wrote %s. %s", p.file, figure.Caption)
		}
		return err
	})
}

func (p *plotter) write(figure *figures.Figure) error {
	var drawn strings.Builder
	format := formatOf(p.file)
	if err := figure.Write(&drawn, format); err != nil {
		return err
	}
	if unset := escape.Unset(drawn.String()); format == "tex" && unset != "" {
		p.warn("%s", report.UnsetWarning(unset))
	}
	return store.WriteText(p.file, drawn.String())
}

func (p *plotter) find(ctx context.Context, f *folder.Folder) (_ *figures.Figure, err error) {
	if err := f.CheckComplete(); err != nil {
		return nil, err
	}
	var part results.Selection
	if part.Values, err = f.Experiment.Choose(p.sets); err != nil {
		return nil, err
	}
	for _, name := range p.filters {
		index, err := findFilter(f.Experiment.First, name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(part.Filters, index) {
			part.Filters = append(part.Filters, index)
		}
	}
	r := results.Select(f.Experiment, part)
	if err := r.Read(ctx, f.Store, defaultWorkers(), nil); err != nil {
		return nil, err
	}
	all, _ := figures.All(r)
	var names []string
	for _, figure := range all {
		names = append(names, figure.Name)
	}
	wanted := p.figure
	if wanted == "" && slices.Contains(names, r.RankBy.Name) {
		wanted = r.RankBy.Name
	} else if wanted == "" {
		wanted = r.Measures[0].Name
	}
	if at := slices.Index(names, wanted); at >= 0 {
		return all[at], nil
	}
	return nil, input.Errorf("-figure %s: these results have no such figure: use one of %s", input.Clip(wanted), strings.Join(names, ", "))
}

package figures

import (
	"cmp"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/plots"
)

// Changes are what a user asks of a figure for a paper.
type Changes struct {
	Width, Height, FontSize float64   // in points
	X, Y                    []float64 // the ends of each axis, or nil
	Bands                   bool
	Relabel                 []string // as NAME=TEXT
}

// Apply makes the changes.
func (c *Changes) Apply(f *plots.Figure) error {
	f.Width, f.Height, f.FontSize = c.Width, c.Height, c.FontSize
	for i := range f.Panels {
		p := &f.Panels[i]
		if err := cmp.Or(setLimits(&p.X, c.X, "-x"), setLimits(&p.Y, c.Y, "-y")); err != nil {
			return err
		}
		for j := 0; !c.Bands && j < len(p.Series); j++ {
			p.Series[j].Low, p.Series[j].High = nil, nil
		}
	}
	return c.relabel(f)
}

func setLimits(axis *plots.Axis, ends []float64, flag string) error {
	axis.Limits = ends
	if ends != nil && axis.Log && ends[0] <= 0 {
		return input.Errorf("%s: the axis %q is logarithmic: give ends above 0", flag, axis.Label)
	}
	if ends != nil && axis.Names != nil {
		return input.Errorf("%s: that axis has names, not numbers: remove it, and choose with -filter or -set", flag)
	}
	return nil
}

// eachLabel replaces every label of a figure, and every part of a title.
func eachLabel(f *plots.Figure, change func(string) string) {
	for i := range f.Panels {
		p := &f.Panels[i]
		parts := strings.Split(p.Title, "; ")
		p.Y.Names = slices.Clone(p.Y.Names)
		for _, list := range [][]string{parts, p.Y.Names} {
			for j := range list {
				list[j] = change(list[j])
			}
		}
		p.Title = strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
		p.X.Label, p.Y.Label = change(p.X.Label), change(p.Y.Label)
		for j := range p.Series {
			p.Series[j].Label = change(p.Series[j].Label)
		}
	}
}

func (c *Changes) relabel(f *plots.Figure) error {
	var known []string
	eachLabel(f, func(label string) string {
		if label != "" && !slices.Contains(known, label) {
			known = append(known, label)
		}
		return label
	})
	texts := map[string]string{}
	for _, pair := range c.Relabel {
		name := "" // It may hold an equals sign itself, so the longest that fits is taken.
		for _, label := range known {
			if strings.HasPrefix(pair, label+"=") && len(label) > len(name) {
				name = label
			}
		}
		if name == "" {
			given, _, _ := strings.Cut(pair, "=")
			return input.Errorf("-label %s: write NAME=TEXT with a label that the figure has: %s", input.Clip(pair), input.Suggest(given, known))
		}
		texts[name] = pair[len(name)+1:]
	}
	eachLabel(f, func(label string) string {
		if text, ok := texts[label]; ok {
			return text
		}
		return label
	})
	return nil
}

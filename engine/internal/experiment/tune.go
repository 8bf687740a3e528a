package experiment

import (
	"slices"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
)

// Setting is a value for a key of one filter's entry.
type Setting struct {
	Filter int
	Key    string
	Value  any
}

// With returns the experiment with some top-level keys and some settings changed.
func (e *Experiment) With(keys map[string]any, settings []Setting) (*Experiment, error) {
	out := &Experiment{
		Sweep: e.Sweep, Programs: e.Programs, Recordings: e.Recordings,
		corrections: e.corrections, values: tree.Merge(e.values, keys), sources: e.sources, warn: input.Quiet,
	}
	for _, s := range settings {
		path, own := tree.SplitKey(s.Key), tree.SplitKey(schema.FilterKey(s.Filter, s.Key))
		for _, a := range e.Sweep {
			for _, tuned := range [][]string{own, append([]string{"tracking"}, path...)} {
				if n := min(len(tuned), len(a.path)); slices.Equal(tuned[:n], a.path[:n]) {
					return nil, e.blame(tree.Errorf(schema.FilterKey(s.Filter, "tune."+s.Key), "is also swept, as %s: remove one", a.Key), 0)
				}
			}
		}
		// A part of something inherited, such as one mode, needs the rest beside it.
		values := any(out.values)
		if inherited := e.First.TrackingGiven[path[0]]; len(path) > 1 && inherited != nil {
			entry := out.values["filter"].([]any)[s.Filter].(tree.Table)
			values, _ = tree.With(values, own[:2], tree.Merge(tree.Table{path[0]: inherited}, entry))
		}
		values, err := tree.With(values, own, s.Value)
		if err != nil {
			return nil, e.blame(tree.Errorf(schema.FilterKey(s.Filter, "tune."+s.Key), "%v", err), 0)
		}
		out.values = values.(tree.Table)
	}
	if err := out.expand(); err != nil {
		return nil, err
	}
	return out, out.identify(input.Quiet)
}

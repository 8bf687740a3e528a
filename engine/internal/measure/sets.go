package measure

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// Set is some measures under one word.
type Set struct {
	Name    string
	Members []string
}

// Sets returns them all.
func Sets() []Set {
	return []Set{
		{"radar", strings.Fields("gospa completeness spuriousness ambiguity position_rmse velocity_rmse id_switches fragmentations false_tracks time_to_confirm nees")},
		{"video", strings.Fields("hota deta assa mota motp idf1 id_switches fragmentations")},
		{"siap", strings.Fields("completeness ambiguity spuriousness position_rmse velocity_rmse")},
		{"all", Names()},
	}
}

// Names returns those of All.
func Names() []string { return names(All()) }

func names(measures []*Measure) (list []string) {
	for _, m := range measures {
		list = append(list, m.Name)
	}
	return list
}

// Named returns a measure.
func Named(name string) (*Measure, error) {
	if at := slices.Index(names(all), name); at >= 0 {
		return all[at], nil
	}
	return nil, fmt.Errorf("there is no measure %q: %s", input.Clip(name), input.Suggest(name, Names()))
}

// Expand returns the measures that some names of measures and of sets stand for, each once.
func Expand(list []string) (measures []*Measure, err error) {
	for _, name := range list {
		members := []string{name}
		for _, set := range Sets() {
			if set.Name == name {
				members = set.Members
			}
		}
		for _, member := range members {
			m, err := Named(member)
			if err != nil {
				return nil, errors.New(err.Error() + ". The sets are radar, video, siap and all")
			}
			if !slices.Contains(measures, m) {
				measures = append(measures, m)
			}
		}
	}
	return measures, nil
}

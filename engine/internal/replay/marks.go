package replay

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/tracker"
	"trajbench/model"
	"trajbench/tm"
)

// marks are what is wrong at one step, as indices of truths or of estimates.
type marks struct {
	Missed   []int `json:"missed"`
	False    []int `json:"false"`
	Switched []int `json:"switched"` // truths
}

// marker matches the present positions as CLEAR MOT does (Bernardin and
// Stiefelhagen, 2008): a pair lasts while it is within the cut-off, and a truth
// that then takes another track has switched.
type marker struct {
	partners map[int]tracker.Name // by truth
}

func (m *marker) identify(estimate []model.Trajectory) (names []tracker.Name) {
	for i := range estimate {
		name, ok := tracker.NameOf(&estimate[i])
		if !ok {
			name = tracker.Name{Step: estimate[i].Start, Z: -1}
		}
		names = append(names, name)
	}
	return names
}

func (m *marker) mark(truth, found [][]float64, names []tracker.Name, metric *tm.Metric) marks {
	if m.partners == nil {
		m.partners = map[int]tracker.Name{}
	}
	near, owner := make([][]int, len(truth)), slices.Repeat([]int{-1}, len(found))
	var order []int
	for i, x := range truth {
		for j, y := range found {
			if math.Abs(x[0]-y[0]) < metric.C && floats.Distance(x, y, 2) < metric.C {
				near[i] = append(near[i], j)
			}
		}
		slices.SortFunc(near[i], func(a, b int) int {
			return cmp.Compare(floats.Distance(x, found[a], 2), floats.Distance(x, found[b], 2))
		})
		partner, had := m.partners[i]
		if at := slices.IndexFunc(near[i], func(j int) bool { return had && names[j] == partner && owner[j] < 0 }); at >= 0 {
			owner[near[i][at]] = i
			near[i] = nil // so that it stays
		} else if !math.IsNaN(x[0]) {
			order = append(order, i)
		}
	}
	out, tried := marks{[]int{}, []int{}, []int{}}, make([]bool, len(found))
	var seat func(i int) bool // gives a truth an estimate, moving others along if it must
	seat = func(i int) bool {
		for _, moving := range []bool{false, true} {
			for _, j := range near[i] {
				if !tried[j] && (owner[j] < 0 || moving) {
					tried[j] = true
					if owner[j] < 0 || seat(owner[j]) {
						owner[j] = i
						return true
					}
				}
			}
		}
		return false
	}
	for _, i := range order {
		if clear(tried); !seat(i) {
			out.Missed = append(out.Missed, i)
		}
	}
	for j, i := range owner {
		if i < 0 && !math.IsNaN(found[j][0]) {
			out.False = append(out.False, j)
		} else if i >= 0 {
			if partner, had := m.partners[i]; had && partner != names[j] {
				out.Switched = append(out.Switched, i)
			}
			m.partners[i] = names[j]
		}
	}
	return out
}

package datafile

import (
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// A file of tracks has no row for a time at which the tracker reported nothing, and yet a
// target is missed then. Unless the file marks such times with blank rows, they are inferred.

// reports is the times at which a tracker reported something.
type reports struct {
	times []float64
	steps []float64 // track's own number for each, or nil
	truth []float64 // the distinct times of the truth
}

func (t *aligned) distinctTimes() []float64 {
	times := slices.Clone(t.idle)
	for _, r := range t.rows {
		times = append(times, r.time)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// withEmptyTimes returns the times of an estimate's rows, with those at which it has none.
func (t *aligned) withEmptyTimes(times, truth []float64) []float64 {
	if len(times) == 0 {
		return truth
	}
	if t.idle != nil || len(truth) == 0 || truth[0] > times[len(times)-1] || times[0] > truth[len(truth)-1] {
		return times
	}
	r := reports{times: times, truth: truth}
	if steps := slices.Sorted(maps.Values(t.clock.others)); t.isOwn() && len(slices.Compact(steps)) == len(times) {
		r.steps = steps[:len(times)]
	}
	empty, exact := r.ofTruth()
	if !exact {
		empty = r.evenlySpaced()
	}
	if len(empty) == 0 || len(times)+len(empty) > MaxSteps {
		return times
	}
	if !exact {
		t.group.warn("%s has no row at about %d times of its %d, which are scored as empty at its usual interval. "+
			"To give the exact times, write a row with no position for each, as track -all-steps does",
			t.Path, len(empty), len(times)+len(empty))
	}
	all := slices.Concat(empty, times)
	slices.Sort(all)
	return slices.Compact(all)
}

// stride returns how many steps lie between report k and the one before, if nothing is empty that the file does not number.
func (r *reports) stride(k int) float64 {
	if r.steps == nil {
		return 1
	}
	return r.steps[k] - r.steps[k-1]
}

// ofTruth returns the truth's other times, if it was sampled at the tracker's.
// That is so if every report is at one of them, and most reports follow one another as they do.
func (r *reports) ofTruth() (empty []float64, ok bool) {
	places, inStep := make([]int, len(r.times)), 0
	for k, time := range r.times {
		places[k] = sort.SearchFloat64s(r.truth, time-tolerance)
		isInside := time >= r.truth[0] && places[k] < len(r.truth)
		if isInside && r.truth[places[k]] > time+tolerance && r.isNearTruth(places[k]) {
			return nil, false
		}
		if k > 0 && float64(places[k]-places[k-1]) <= r.stride(k) {
			inStep++
		}
	}
	if 2*inStep < len(r.times)-1 {
		return nil, false
	}
	first := 0
	if r.steps != nil { // The truth may begin before the scans.
		first = max(places[0]-int(r.steps[0]-1), 0)
	}
	for _, time := range r.truth[first:] {
		k := sort.SearchFloat64s(r.times, time-tolerance)
		isReported := k < len(r.times) && r.times[k] <= time+tolerance
		hadNoScan := r.steps != nil && k > 0 && k < len(r.times) && r.stride(k) == 1
		if !isReported && !hadNoScan {
			empty = append(empty, time)
		}
	}
	return empty, true
}

// isNearTruth reports whether the gap before one of the truth's times is an ordinary one, and not a stretch with no target.
func (r *reports) isNearTruth(place int) bool {
	return r.truth[place]-r.truth[place-1] < 1.5*(r.truth[len(r.truth)-1]-r.truth[0])/float64(len(r.truth)-1)
}

// evenlySpaced returns times at the tracker's usual interval: as many as its
// step numbers skip, and otherwise through each long silence within the truth.
func (r *reports) evenlySpaced() (empty []float64) {
	usual, longest := r.intervals()
	if !(usual > 0) {
		return nil
	}
	fill := func(from, interval, count float64) {
		for i := 1.0; i <= count && len(empty) <= MaxSteps; i++ {
			empty = append(empty, from+i*interval)
		}
	}
	silence := func(length float64) (count float64) {
		if length <= longest {
			return 0
		}
		return math.Floor(length/usual + tolerance)
	}
	first, last := r.times[0], r.times[len(r.times)-1]
	before := silence(first - r.truth[0])
	if r.steps != nil {
		before = r.steps[0] - 1
	}
	fill(first, -usual, before)
	for k := 1; k < len(r.times); k++ {
		gap, strides := r.times[k]-r.times[k-1], r.stride(k)
		if r.steps == nil && gap > longest {
			strides = math.Round(gap / usual)
		}
		fill(r.times[k-1], gap/strides, strides-1)
	}
	fill(last, usual, silence(r.truth[len(r.truth)-1]-last))
	return empty
}

// intervals returns the mean length of a step, and the longest gap that is not a silence.
func (r *reports) intervals() (usual, longest float64) {
	gaps := gapsOf(r.times)
	for k := range gaps {
		gaps[k] /= r.stride(k + 1)
	}
	longest = reachOf(gaps)
	if step := quantile(gaps, 0.25); isGrid(gaps, step) {
		longest = 1.5 * step
	}
	gaps = slices.DeleteFunc(gaps, func(gap float64) bool { return gap > longest })
	return stat.Mean(gaps, nil), longest
}

// isGrid reports whether nine in ten of the gaps are whole multiples of a step.
func isGrid(gaps []float64, step float64) bool {
	const slack = 0.1
	off := 0
	for _, gap := range gaps {
		if steps := gap / step; steps < 0.5 || math.Abs(steps-math.Round(steps)) > slack {
			off++
		}
	}
	return 10*off <= len(gaps)
}

func gapsOf(times []float64) (gaps []float64) {
	for k := 1; k < len(times); k++ {
		gaps = append(gaps, times[k]-times[k-1])
	}
	return gaps
}

// reachOf returns the longest gap between times that is taken as an ordinary one.
func reachOf(gaps []float64) float64 { return 5 * quantile(gaps, 0.9) }

package datafile

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/input"
)

// byTrack returns each track's rows, in order of time.
func (t *records) byTrack() [][]int {
	tracks := make([][]int, len(t.tracks))
	for i, r := range t.rows {
		tracks[r.track] = append(tracks[r.track], i)
	}
	for _, rows := range tracks {
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(t.rows[a].time, t.rows[b].time) })
	}
	return tracks
}

// quantile returns the value that a share of the positive ones are below, or 0.
func quantile(values []float64, share float64) float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) })
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}

// legs returns the time, length and speed of each move along a track.
func (t *records) legs(rows []int) (times, lengths, speeds []float64) {
	for k := 1; k < len(rows); k++ {
		dt, d := t.rows[rows[k]].time-t.rows[rows[k-1]].time, floats.Distance(t.point(rows[k]), t.point(rows[k-1]), 2)
		times, lengths, speeds = append(times, dt), append(lengths, d), append(speeds, d/max(dt, 1e-300))
	}
	return times, lengths, speeds
}

// wild marks the points that no vehicle could have reached: up to three in a
// row, cut off from a longer stretch by a move that is 50 times as fast and as
// long as is usual, both for that track and for the file.
func (t *records) wild(tracks [][]int) []bool {
	const factor, mostInRow = 50, 3
	var allLengths, allSpeeds []float64
	for _, rows := range tracks {
		_, lengths, speeds := t.legs(rows)
		allLengths, allSpeeds = append(allLengths, lengths...), append(allSpeeds, speeds...)
	}
	share := 0.75
	if len(allLengths) < 20 { // then the jumps themselves may be a quarter
		share = 0.3
	}
	usualLength, usualSpeed, wild := quantile(allLengths, share), quantile(allSpeeds, share), make([]bool, len(t.rows))
	for _, rows := range tracks {
		_, lengths, speeds := t.legs(rows)
		far, fast := factor*max(usualLength, quantile(lengths, 0.3)), factor*max(usualSpeed, quantile(speeds, 0.3))
		var stretches [][]int
		from := 0
		for k := range rows {
			if k == len(lengths) || lengths[k] > far && speeds[k] > fast {
				stretches, from = append(stretches, rows[from:k+1]), k+1
			}
		}
		if len(stretches) < 2 {
			continue
		}
		main := slices.MaxFunc(stretches, func(a, b []int) int { return len(a) - len(b) })
		for _, s := range stretches {
			near := main[0]
			if t.rows[s[0]].time > t.rows[near].time {
				near = main[len(main)-1]
			}
			d, dt := floats.Distance(t.point(s[0]), t.point(near), 2), math.Abs(t.rows[s[0]].time-t.rows[near].time)
			for _, i := range s {
				wild[i] = len(s) <= mostInRow && len(s) < len(main) && d > far && (d > fast*dt || len(s) == 1 && d > factor*far)
			}
		}
	}
	return wild
}

// grid is the times of the steps, which count from 0. If it is nil, a time is a number of steps.
type grid []float64

const tolerance = 1e-6 // of a step, or of a second

func (g grid) at(step int) float64 {
	if g == nil {
		return float64(step)
	}
	return g[step]
}

// within returns the first and the last step between two times.
func (g grid) within(from, to float64) (first, last int) {
	if g == nil {
		return int(max(math.Ceil(from-tolerance), 0)), int(math.Floor(to + tolerance))
	}
	return sort.SearchFloat64s(g, from-tolerance), sort.SearchFloat64s(g, to+tolerance) - 1
}

// clean leaves out the rows that cannot be interpolated.
func (t *aligned) clean() {
	repeated := make([]bool, len(t.rows))
	for _, rows := range t.byTrack() {
		for k := 1; k < len(rows); k++ {
			repeated[rows[k]] = t.rows[rows[k]].time == t.rows[rows[k-1]].time
		}
	}
	t.leaveOut("repeat an earlier time of their track", true, func(i int) bool { return repeated[i] })
	wild := t.wild(t.byTrack())
	t.leaveOut("are wild points, far from the rest of their track", true, func(i int) bool { return wild[i] })
}

// stretches cuts each track's rows at its long gaps.
func (t *aligned) stretches(steps grid) (out [][]int) {
	tracks := t.byTrack()
	var intervals []float64
	for _, rows := range tracks {
		times, _, _ := t.legs(rows)
		intervals = append(intervals, times...)
	}
	usual, given, least := quantile(intervals, 0.5), t.group.MaxGap, 0.0
	if steps == nil {
		given, least = given/t.group.StepLength, 3
	} else if len(steps) > 1 {
		least = 3 * (steps[len(steps)-1] - steps[0]) / float64(len(steps)-1)
	}
	for _, rows := range tracks {
		times, _, _ := t.legs(rows)
		longest := cmp.Or(given, max(least, 5*min(quantile(times, 0.5), 20*usual))) + tolerance
		if steps != nil && given == 0 {
			longest = max(longest, 5*quantile(times, 0.9))
		}
		for from, to := 0, 1; from < len(rows); from, to = to, to+1 {
			for to < len(rows) && times[to-1] <= longest {
				to++
			}
			out = append(out, rows[from:to])
		}
	}
	return out
}

// resample replaces the rows with states that are interpolated along straight lines to each step.
func (t *aligned) resample(steps grid) error {
	t.group.used["max-gap"] = true
	t.clean()
	var out []row
	var values []float64
	for _, rows := range t.stretches(steps) {
		first, last := steps.within(t.rows[rows[0]].time, t.rows[rows[len(rows)-1]].time)
		if len(out)+last-first > maxRows {
			return input.Errorf("%s would have more than the limit of %d rows once resampled: give a longer %s", t.Path, maxRows, t.group.flag("step-length", ""))
		}
		for k := 0; last < first && k < len(rows); k++ {
			t.lose("have no step within their stretch of reports", false, int(t.rows[rows[k]].line))
		}
		for step := first; step <= last; step++ {
			time := steps.at(step)
			for len(rows) > 1 && t.rows[rows[1]].time <= time+tolerance {
				rows = rows[1:]
			}
			r, here := t.rows[rows[0]], len(values)
			values = append(values, t.all(rows[0])...)
			if len(rows) > 1 && time > r.time+tolerance {
				for axis, next := range t.all(rows[1]) {
					values[here+axis] += (next - values[here+axis]) * (time - r.time) / (t.rows[rows[1]].time - r.time)
				}
			}
			r.time = float64(step + 1)
			out = append(out, r)
		}
	}
	t.rows, t.values, t.boxes = out, values, nil
	return nil
}

package datafile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/engine/internal/input"
)

// byTrack returns each track's rows, in order of time.
func (t *Table) byTrack() [][]int {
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
func (t *Table) legs(rows []int) (times, lengths, speeds []float64) {
	for k := 1; k < len(rows); k++ {
		dt, d := t.rows[rows[k]].time-t.rows[rows[k-1]].time, floats.Distance(t.point(rows[k]), t.point(rows[k-1]), 2)
		times, lengths, speeds = append(times, dt), append(lengths, d), append(speeds, d/max(dt, 1e-300))
	}
	return times, lengths, speeds
}

// wild marks the points that no vehicle could have reached: up to three in a
// row, cut off from a longer stretch by a move that is 50 times as fast and as
// long as is usual, both for that track and for the file.
func (t *Table) wild(tracks [][]int) []bool {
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

// resample replaces the rows, whose times are in steps from 0, with states
// that are interpolated along straight lines to each whole step.
func (t *Table) resample() error {
	const tolerance = 1e-6 // of a step
	g := t.group
	g.used["max-gap"], t.revised = true, true
	repeated := make([]bool, len(t.rows))
	for _, rows := range t.byTrack() {
		for k := 1; k < len(rows); k++ {
			repeated[rows[k]] = t.rows[rows[k]].time == t.rows[rows[k-1]].time
		}
	}
	t.leaveOut("repeat an earlier time of their track", true, func(i int) bool { return repeated[i] })
	wild := t.wild(t.byTrack())
	t.leaveOut("are wild points, far from the rest of their track", true, func(i int) bool { return wild[i] })

	tracks := t.byTrack()
	var intervals, values []float64
	for _, rows := range tracks {
		times, _, _ := t.legs(rows)
		intervals = append(intervals, times...)
	}
	usual := quantile(intervals, 0.5)
	var out []row
	for _, rows := range tracks {
		times, _, _ := t.legs(rows)
		longest := cmp.Or(g.MaxGap/g.StepLength, max(3, 5*min(quantile(times, 0.5), 20*usual))) + tolerance
		for from, to := 0, 1; from < len(rows); from, to = to, to+1 {
			for to < len(rows) && times[to-1] <= longest {
				to++
			}
			first, last := max(math.Ceil(t.rows[rows[from]].time-tolerance), 0), math.Floor(t.rows[rows[to-1]].time+tolerance)
			if float64(len(out))+last-first > maxRows {
				return input.Errorf("%s would have more than the limit of %d rows once resampled: give a longer %s", t.Path, maxRows, g.flag("step-length", ""))
			}
			for k := from; last < first && k < to; k++ {
				t.lose("have no step within their stretch of reports", false, int(t.rows[rows[k]].line))
			}
			for k, step := from, first; step <= last; step++ {
				for k+1 < to && t.rows[rows[k+1]].time <= step+tolerance {
					k++
				}
				r, here := t.rows[rows[k]], len(values)
				values = append(values, t.point(rows[k])...)
				if k+1 < to && step > r.time+tolerance {
					for axis, next := range t.point(rows[k+1]) {
						values[here+axis] += (next - values[here+axis]) * (step - r.time) / times[k]
					}
				}
				r.time = step + 1
				out = append(out, r)
			}
		}
	}
	t.rows, t.values, t.boxes = out, values, nil
	return nil
}

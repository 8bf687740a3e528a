package datafile

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// chooseTrack settles between columns that could each be the track.
func (l *columns) chooseTrack() error {
	if l.Role == Scans || !l.has("track") || l.objects != nil {
		return nil
	}
	if len(l.rivals["track"]) > 0 {
		viable := l.viableTracks(append([]int{l.at["track"]}, l.rivals["track"]...))
		if len(viable) > 0 {
			l.at["track"] = viable[0]
		}
		if len(viable) > 1 && !l.isPlainlyTrack(viable[0]) {
			return l.askWhich("track", viable[0], viable[1])
		}
	}
	l.warnOfOtherIDs()
	return nil
}

func (l *columns) isPlainlyTrack(column int) bool {
	names := aliases["track"]
	return slices.Contains(names[:slices.Index(names, "id")], simplify(l.names[column]))
}

// viableTracks returns the columns that could be the track, less any that groups the rows as an earlier one does.
func (l *columns) viableTracks(candidates []int) (viable []int) {
	var known [][]int
	for _, column := range candidates {
		groups, ok := l.groupBy(column)
		if ok && !slices.ContainsFunc(known, func(other []int) bool { return slices.Equal(other, groups) }) {
			viable, known = append(viable, column), append(known, groups)
		}
	}
	return viable
}

// groupBy returns for each row the first with its value in a column, and whether that could be the track.
// A track has one row at a time, and comes again: that rules out most classes, and a row's key.
func (l *columns) groupBy(column int) (groups []int, isViable bool) {
	first, seen, repeats, clashes := map[string]int{}, map[[4]string]bool{}, 0, 0
	for i, fields := range l.sample {
		key := [4]string{fields[column]}
		for j, name := range []string{"step", "time", "run"} {
			if l.has(name) {
				key[j+1] = fields[l.at[name]]
			}
		}
		if seen[key] || key[0] == "" {
			clashes++
		}
		if _, again := first[key[0]]; again {
			repeats++
		} else {
			first[key[0]] = i
		}
		seen[key], groups = true, append(groups, first[key[0]])
	}
	return groups, repeats > 0 && 100*clashes <= len(l.sample)
}

var (
	idName    = regexp.MustCompile(`id$|^track|identi|instance|token`)
	notIDName = regexp.MustCompile(`valid$|grid$|centroid$|^track(age|len|stat|scor|conf|qual|angle)`)
)

// trackNumbers are the names that trackers give to their own ids.
var trackNumbers = strings.Fields(
	"trackid trackno tracknumber tracknum tracknr trackerid trkid trkno trknum trk tid tn",
)

// warnOfOtherIDs names a column that is headed as an id, and would give other tracks.
func (l *columns) warnOfOtherIDs() {
	track := l.at["track"]
	if l.given["track"] {
		return
	}
	candidates, taken := []int{track}, slices.Collect(maps.Values(l.at))
	isCourse, doubt := l.mayBeCourse(track), ""
	if isCourse {
		doubt = ", which has fractions as a course does"
	}
	for column, name := range l.whole {
		isID := idName.MatchString(name) && !notIDName.MatchString(name)
		isRival := slices.Contains(trackNumbers, name) || isID && (isCourse || !l.isPlainlyTrack(track)) ||
			isCourse && (slices.Contains(weakTracks, name) || slices.Contains(aliases["track"], name))
		if isRival && !slices.Contains(taken, column) {
			candidates = append(candidates, column)
		}
	}
	if len(candidates) == 1 {
		return
	}
	for _, other := range l.viableTracks(candidates) {
		if a, b := l.names[track], l.names[other]; other != track {
			l.group.warn("%s: the track is read from %q%s, but %q could be it too, and gives other tracks: "+
				"give %s or %s", l.Path, a, doubt, b, l.mend("track="+b), l.mend("track="+a))
			return
		}
	}
}

var fraction = regexp.MustCompile(`^-?\d*[.,]\d*[1-9]\d*$`)

// mayBeCourse reports whether a column named track has numbers that are not whole, as a track angle does.
func (l *columns) mayBeCourse(column int) bool {
	return l.base[column] == "track" &&
		slices.ContainsFunc(l.sample, func(fields []string) bool { return fraction.MatchString(fields[column]) })
}

package datafile

import (
	"cmp"
	"hash/maphash"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"trajbench/engine/internal/input"
)

// conclude checks what only the whole file shows.
func (p *rowParser) conclude() error {
	g, n := p.group, &p.numbers
	if n.commaLine > 0 && !n.sure && p.separator != ';' {
		return p.errorf(n.commaLine, "%q could have a decimal comma or a thousands separator: give %s", n.first, n.hint)
	}
	if p.separator == ';' && n.pointLine > 0 && !n.sure {
		g.warn("%s: line %d: %q is read with a decimal point; if the point separates thousands, give %s", p.Path, n.pointLine, n.first, g.flag("decimal", "comma"))
	}
	if at := slices.IndexFunc(p.losses, func(l loss) bool { return l.why == noIdentity }); at >= 0 && len(p.rows) == 0 {
		return p.errorf(p.losses[at].line, "has id -1, like every row, so this file holds detections, not trajectories: give it to `trajbench track -scans` first")
	}
	runs := slices.Sorted(maps.Keys(p.spans))
	byStart := slices.SortedStableFunc(slices.Values(runs), func(a, b string) int { return int(math.Copysign(1, p.spans[a][0]-p.spans[b][0])) })
	for i := 1; i < len(byStart); i++ {
		if name := p.names[p.run]; p.spans[byStart[i]][0] <= p.spans[byStart[i-1]][1] {
			return p.errorf(p.line, "%q has %d values over the same times, so the file stacks several runs: choose one with %s, or give %s if they belong together",
				name, len(runs), g.flag("select", name+"="+input.Clip(runs[0])), p.mend("run="))
		}
	}
	if len(p.filters) > 0 && len(p.rows) == 0 && p.Role != Estimate {
		return input.Errorf("%s: no row has the value that %s asks for: mend it", p.Path, g.flag("select", ""))
	}
	first, last := p.span()
	if len(p.tracks) > 2 && len(p.tracks) == len(p.rows) && last.time > first.time && p.objects == nil && !p.given["track"] {
		g.warn("%s: no value of %q comes twice, so each row is a track of its own: if that is a row's key, give %s", p.Path, p.names[p.track], p.mend("track=NAME"))
	}
	if p.Role == Scans && p.run < 0 && p.track < 0 && p.sensor < 0 {
		p.warnOfStacking(first.time, last.time)
	}
	p.warnOfRepeats()
	p.warnOfNames()
	return nil
}

// warnOfStacking spots scans whose time runs through its whole span several times.
func (p *rowParser) warnOfStacking(first, last float64) {
	passes, line := 1, int32(0)
	for i := 1; i < len(p.rows); i++ {
		if before, now := p.rows[i-1].time, p.rows[i].time; now < before {
			if before != last || now != first {
				return
			}
			passes++
			if line == 0 {
				line = p.rows[i].line
			}
		}
	}
	if passes > 1 && len(p.rows) >= 3*passes {
		p.group.warn("%s: line %d: time starts again, and its %d passes are merged into one run: if they are separate runs, split the file, or add a run column and give %s", p.Path, line, passes, p.group.flag("select", "run=N"))
	}
}

// warnOfRepeats spots detections that are given twice, which would start two tracks.
func (p *rowParser) warnOfRepeats() {
	if p.Role != Scans || p.track >= 0 {
		return
	}
	seen, seed := make(map[uint64]struct{}, len(p.rows)), maphash.MakeSeed()
	repeats, line := 0, int32(0)
	for i, r := range p.rows {
		if r.track == emptyScan {
			continue
		}
		key := maphash.Comparable(seed, [2]float64{r.time, float64(r.owner)})
		for _, v := range p.point(i) {
			key = (key^math.Float64bits(v))*0x9e3779b97f4a7c15 + key>>29
		}
		if _, again := seen[key]; again {
			repeats, line = repeats+1, cmp.Or(line, r.line)
		}
		seen[key] = struct{}{}
	}
	if 50*repeats > len(p.rows) { // Rounded values meet by chance now and then.
		p.group.warn("%s: line %d repeats an earlier detection exactly, as %d rows do, and each may start a second track: remove the duplicates", p.Path, line, repeats)
	}
}

// warnOfNames spots tracks whose names are nearly the same, and ids that often stand for no track.
func (p *rowParser) warnOfNames() {
	spellings := map[string]string{}
	for _, name := range p.tracks {
		key := strings.ToLower(strings.TrimRight(norm.NFKC.String(name), ".,;:"))
		if other, both := spellings[key]; both {
			p.group.warn("%s has the tracks %q and %q, which differ only in case, encoding or a final mark, "+
				"and are kept apart: if they are one, spell them alike", p.Path, input.Clip(other), input.Clip(name))
			break
		}
		spellings[key] = name
	}
	for _, reserved := range []string{"65535", "4294967295", "18446744073709551615", "-999", "-9999"} {
		if _, used := p.ids[reserved]; used && len(p.tracks) < 60_000 {
			p.group.warn("%s has the id %s, which is often a mark for no track, and is scored as one track: if it is such a mark, write -1 in its place", p.Path, reserved)
		}
	}
}

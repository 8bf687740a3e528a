package datafile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"trajbench/tm"
)

// motForm is what the sample of a MOTChallenge file shows.
type motForm struct {
	sized, world bool  // some box has a size; there are world coordinates
	place        []int // the columns of those
}

// asMOT lays out rows of frame, id, left, top, width, height, confidence, and
// then a class and a visibility, or world coordinates.
func (l *columns) asMOT(first int) error {
	l.format = "MOTChallenge"
	for i, name := range strings.Fields("step track left top width height confidence") {
		l.at[name], l.names[first+i] = first+i, cmp.Or(map[string]string{"step": "frame", "track": "id"}[name], name)
	}
	n := len(l.names) - first
	classes, padded, detections, vertical := n == 9, n > 7, true, false
	numbers := numberReader{declared: l.decimal()}
	moves, steered, last := 0, 0, map[float64][10]float64{}
	for _, fields := range l.sample {
		var v [10]float64
		for i := range n {
			v[i], _ = numbers.read(fields[first+i], 1)
		}
		l.mot.sized = l.mot.sized || v[4] > 0 || v[5] > 0
		l.mot.world = l.mot.world || n == 10 && (v[7] != -1 || v[8] != -1) && (v[7] != 0 || v[8] != 0)
		classes, vertical = classes && v[7] == math.Trunc(v[7]) && v[7] >= 1, vertical || v[9] != -1
		padded, detections = padded && (v[n-1] == -1 || n == 10 && v[9] == 0), detections && v[1] == -1
		if before, ok := last[v[1]]; ok && v[0] == before[0]+1 && (v[4] != 0 || v[5] != 0) {
			moves++
			if math.Hypot(v[2]-before[2]-v[4], v[3]-before[3]-v[5]) < math.Hypot(v[4], v[5])/4 {
				steered++
			}
		}
		last[v[1]] = v
	}
	l.mot.place = []int{first + 7, first + 8}
	if vertical {
		l.mot.place = append(l.mot.place, first+9)
	}
	states := l.mend(map[bool]string{true: "step=1,x=3,y=4", false: "step=1,track=2,x=3,y=4"}[l.Role == Scans])
	asBoxes := l.mend("step=1,track=2,left=3,top=4,width=5,height=6")
	switch {
	case classes:
		l.at["class"], l.names[first+7] = first+7, "class"
	case padded, detections, l.mot.world && !l.mot.sized:
	case moves >= 2 && 2*steered > moves:
		return l.errorf(l.line, "has the shape of MOTChallenge boxes, but columns 5 and 6 look like velocities: give %s for states, or %s for boxes", states, asBoxes)
	default:
		l.group.warn("%s has no header, and is read as MOTChallenge boxes: if columns 3 and 4 are the position itself, give %s", l.Path, states)
	}
	return nil
}

// flagged reports whether a 0 in the confidence column means "ignore this row".
func (t *places) flagged() bool {
	return t.has("confidence") && t.Role != Estimate && (t.space == boxes || t.format == "MOTChallenge" || t.given["confidence"] && t.Role == Truth)
}

// box is one row's rectangle, with what the ground truth says of it.
type box struct {
	left, top, right, bottom float64
	class                    int32
	ignored                  bool
}

// distractors are the classes that a tracker may follow or not: a person on a
// vehicle, a static person, a distractor, a reflection, and in MOT20 a vehicle with no motor.
var distractors = map[string][]int32{"MOT15": {}, "MOT16": {2, 7, 8, 12}, "MOT17": {2, 7, 8, 12}, "MOT20": {2, 6, 7, 8, 12}}

var benchmarkName = regexp.MustCompile(`MOT(?:20)?(16|17)|MOT(20)(?:\D|$)`)

// applyBenchmark applies the rule of MOT16 to MOT20: results that match a
// distractor are removed, and then every true box that is not a pedestrian.
func (g *group) applyBenchmark() error {
	truth, name := g.tables[0], strings.ToUpper(g.Benchmark)
	if truth.boxes == nil || truth.Role != Truth {
		return nil
	}
	g.used["benchmark"] = true
	if found := benchmarkName.FindAllStringSubmatch(strings.ToUpper(truth.Path), -1); name == "" && found != nil {
		name = "MOT" + found[len(found)-1][1] + found[len(found)-1][2]
	}
	guessed := name == ""
	if guessed {
		// The benchmark's own files have 13 classes, and flag all but the first.
		name = "MOT17"
		isForeign := func(b box) bool { return b.class > 13 || b.class != 1 && !b.ignored }
		hasFlags := slices.ContainsFunc(truth.boxes, func(b box) bool { return b.ignored })
		if !hasFlags || slices.ContainsFunc(truth.boxes, isForeign) {
			name = "MOT15"
			if slices.ContainsFunc(truth.boxes, func(b box) bool { return b.class != truth.boxes[0].class }) {
				g.warn("%s has several classes, and all are scored: to keep only pedestrians, by the benchmark's rule, give %s", truth.Path, g.flag("benchmark", "MOT17"))
			}
		}
	}
	if result := g.tables[len(g.tables)-1]; result != truth && result.boxes != nil && name != "MOT15" {
		classes := matchedClasses(truth, result)
		result.leaveOut("match a distractor, by the rule of "+name, false, func(i int) bool { return slices.Contains(distractors[name], classes[i]) })
		if guessed && slices.Contains(classes, 6) {
			g.warn("some boxes of %s match class 6, and count as false, as in MOT16 and MOT17: for MOT20's rule give %s", result.Path, g.flag("benchmark", "MOT20"))
		}
	}
	truth.leaveOut(ignoredRows, false, func(i int) bool { return truth.boxes[i].ignored })
	truth.leaveOut("are not pedestrians", false, func(i int) bool { return name != "MOT15" && truth.boxes[i].class != 1 })
	return nil
}

// matchedClasses returns for each result the class of the true box that it is
// assigned in its frame, with an intersection over union of at least a half, or 0.
func matchedClasses(truth, result *Table) []int32 {
	frames := map[float64][2][]int{}
	for side, t := range []*Table{result, truth} {
		for i, r := range t.rows {
			lists := frames[r.time]
			lists[side] = append(lists[side], i)
			frames[r.time] = lists
		}
	}
	classes, matcher := make([]int32, len(result.rows)), tm.Matcher{Space: tm.Space{Axes: 2, Boxes: true}}
	for _, f := range frames {
		if !slices.ContainsFunc(f[1], func(j int) bool { return truth.boxes[j].class != 1 }) {
			continue
		}
		frame := tm.Frame{Truth: truth.boxStates(f[1]), Estimate: result.boxStates(f[0])}
		matcher.Reset()
		matcher.Step(&frame)
		for i, j := range matcher.Partners() {
			if j >= 0 {
				classes[f[0][j]] = truth.boxes[f[1][i]].class
			}
		}
	}
	return classes
}

func (t *records) boxStates(rows []int) (states []tm.State) {
	for i, row := range rows {
		b := &t.boxes[row]
		states = append(states, tm.State{Track: i, Values: t.point(row), Size: [2]float64{b.right - b.left, b.bottom - b.top}})
	}
	return states
}

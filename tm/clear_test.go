package tm

import (
	"math"
	"testing"

	"trajbench/model"
)

func track(start, dim int, values ...float64) model.Trajectory {
	return model.Trajectory{Start: start, States: model.Points{Dim: dim, Data: values}}
}

func checkAll(t *testing.T, values map[string][2]float64) {
	t.Helper()
	for name, v := range values {
		if !(math.Abs(v[0]-v[1]) < 1e-12) && !(math.IsNaN(v[0]) && math.IsNaN(v[1])) {
			t.Errorf("%s is %v, want %v", name, v[0], v[1])
		}
	}
}

// One target is found at its second step, lost at its fourth, and then followed by a
// second track. Another is never found. A third track is false, and a fourth is a twin.
func TestTheMeasuresByHand(t *testing.T) {
	truth := []model.Trajectory{track(1, 2, 0, 1, 1, 1, 2, 1, 3, 1, 4, 1), track(2, 2, 100, 0, 100, 0, 100, 0)}
	estimate := []model.Trajectory{track(2, 2, 2, 1, 4, 4), track(5, 2, 6, 1), track(4, 2, 50, 0), track(3, 2, 2, 1)}
	c, a := Space{C: 4, Axes: 1, Velocities: true}.Measures(truth, estimate)
	checkAll(t, map[string][2]float64{
		"completeness": {c.Completeness(), 3.0 / 8}, "spuriousness": {c.Spuriousness(), 1.0 / 5}, "ambiguity": {c.Ambiguity(), 4.0 / 3},
		"position": {c.PositionRMSE(), math.Sqrt(9.0 / 3)}, "velocity": {c.VelocityRMSE(), math.Sqrt(9.0 / 3)},
		"switches": {c.Switches, 1}, "fragmentations": {c.Fragmentations, 1}, "false tracks": {c.FalseTracks, 2},
		"time to confirm": {c.TimeToConfirm(), (1 + 3) / 2.0}, "count": {c.CountError(), math.Sqrt(3.0 / 5)},
		"MOTA": {c.MOTA(), 1 - (5+2+1)/8.0}, "MOTP": {c.MOTP(), (7 + 6 + 6) / 24.0}, "IDF1": {a.IDF1(), 4.0 / 13}, "NEES": {c.NEES(), math.NaN()},
	})
}

func TestNEESAndBoxesByHand(t *testing.T) {
	m := Matcher{Space: Space{C: 9, Axes: 1, Velocities: true}}
	c := m.Step(&Frame{Truth: []State{{Values: []float64{0, 0}}}, Estimate: []State{{Values: []float64{1, 2}, Covariance: []float64{2, 1, 1, 3}}}})
	boxes, whole := Space{Axes: 2, Boxes: true}.Measures([]model.Trajectory{track(1, 4, 0, 0, 4, 2)}, []model.Trajectory{track(1, 4, 1, 0, 4, 2)})
	checkAll(t, map[string][2]float64{
		"NEES": {c.NEES(), (3*1 - 2*1*2 + 2*4) / 5.0 / 2}, "deviation": {c.PositionStd(), math.Sqrt2},
		"overlap": {boxes.MOTP(), 0.6}, "HOTA": {whole.HOTA(), 12.0 / 19}, "DetA": {whole.DetA(), 12.0 / 19}, "AssA": {whole.AssA(), 12.0 / 19},
	})
}

func TestNothingToMeasureIsNaN(t *testing.T) {
	c, a := Space{C: 1, Axes: 1}.Measures([]model.Trajectory{track(3, 1, 5)}, nil)
	checkAll(t, map[string][2]float64{
		"completeness": {c.Completeness(), 0}, "HOTA": {a.HOTA(), 0},
		"spuriousness": {c.Spuriousness(), math.NaN()}, "position": {c.PositionRMSE(), math.NaN()}, "AssA": {a.AssA(), math.NaN()},
	})
}

func TestNEESIsOverTheWholeStateOnlyIfBothHaveIt(t *testing.T) {
	for size, want := range map[int]float64{3: (1 + 16) / 3.0, 4: 1} {
		m := Matcher{Space: Space{C: 10, Axes: 1}}
		estimate := State{Values: []float64{1, 0, 4}, Covariance: []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}}
		counts := m.Step(&Frame{Interval: 1, Truth: []State{{Values: make([]float64, size)}}, Estimate: []State{estimate}})
		checkAll(t, map[string][2]float64{"nees": {counts.NEES(), want}})
	}
}

func TestRunningFindsAPairThatMetAndHasSinceParted(t *testing.T) {
	m := Metric{C: 10, P: 2, Gamma: 1}
	truth := []model.Trajectory{track(1, 1, 0, 500, 1000)}
	r, _ := NewRunning(m)
	_ = r.Reset(truth)
	_, _ = r.Step(nil)
	_, _ = r.Step(nil)
	got, _ := r.Step([]model.Trajectory{track(1, 1, 1, 1, 1)})
	checkAll(t, map[string][2]float64{"localization": {got.Localization, 1}, "missed": {got.Missed, 100}})
}

// At step 2 the first track is nearer, but the second follows the target for longer, so HOTA keeps the second.
func TestHOTAPrefersTheTrackThatAgreesForLonger(t *testing.T) {
	truth := []model.Trajectory{track(1, 1, 0, 0)}
	estimate := []model.Trajectory{track(2, 1, 0), track(1, 1, 15, 9)}
	_, a := Space{C: 10, Axes: 1}.Measures(truth, estimate)
	checkAll(t, map[string][2]float64{"matches": {a.Matches[0], 2}, "alignment": {a.Alignment[0], 2}})
}

// One track lies between two targets, and a third target has two tracks.
func TestADuplicateIsAmbiguousAndNotSpurious(t *testing.T) {
	truth := []model.Trajectory{track(1, 1, 0), track(1, 1, 6), track(1, 1, 100)}
	estimate := []model.Trajectory{track(1, 1, 2), track(1, 1, 99), track(1, 1, 101)}
	c, _ := Space{C: 10, Axes: 1}.Measures(truth, estimate)
	// These boxes match, with their centres further apart than C.
	boxes, _ := Space{C: 1, Axes: 2, Boxes: true}.Measures([]model.Trajectory{track(1, 4, 0, 0, 40, 20)}, []model.Trajectory{track(1, 4, 5, 0, 40, 20)})
	checkAll(t, map[string][2]float64{
		"ambiguity": {c.Ambiguity(), 1.5}, "spuriousness": {c.Spuriousness(), 0},
		"ambiguity of boxes": {boxes.Ambiguity(), 1}, "spuriousness of boxes": {boxes.Spuriousness(), 0},
	})
}

func TestAStepWithNoEstimateIsABreakForPointsAlone(t *testing.T) {
	hole := math.NaN()
	points, _ := Space{C: 9, Axes: 1}.Measures([]model.Trajectory{track(1, 1, 0, 0, 0, 0, 0, 0)}, []model.Trajectory{track(1, 1, 0, hole, 0, hole, hole, 0)})
	unseen, _ := Space{C: 9, Axes: 1}.Measures([]model.Trajectory{track(1, 1, 0, hole, 0)}, []model.Trajectory{track(1, 1, 0, 0, 0)})
	boxes, _ := Space{Axes: 2, Boxes: true}.Measures([]model.Trajectory{track(1, 4, 0, 0, 4, 2, 0, 0, 4, 2, 0, 0, 4, 2)},
		[]model.Trajectory{track(1, 4, 0, 0, 4, 2, hole, hole, hole, hole, 0, 0, 4, 2)})
	checkAll(t, map[string][2]float64{"points": {points.Fragmentations, 2}, "no truth": {unseen.Fragmentations, 0}, "boxes": {boxes.Fragmentations, 0}})
}

package datafile

import (
	"fmt"
	"math"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// widen returns an extent that also holds a point. It may be nil at first.
func widen(extent [][2]float64, point []float64) [][2]float64 {
	for axis, v := range point {
		if axis == len(extent) {
			extent = append(extent, [2]float64{v, v})
		}
		extent[axis] = [2]float64{min(extent[axis][0], v), max(extent[axis][1], v)}
	}
	return extent
}

// CheckRegion warns if much of the file lies outside the region that a key gives.
func (t *Table) CheckRegion(key string, region [][2]float64, inside func([]float64) bool) {
	all := model.Points{Dim: t.Dim}
	for i := range t.rows {
		all.Data = append(all.Data, t.point(i)...)
	}
	CheckRegion(t.group.warn, t.Path, []model.Points{all}, key, region, inside)
}

// CheckRegion warns if many of a file's points lie outside the region that a key gives.
func CheckRegion(warn input.Warn, path string, lists []model.Points, key string, region [][2]float64, inside func([]float64) bool) {
	outside, all := 0, 0
	var extent [][2]float64
	for _, list := range lists {
		for i := range list.Len() {
			all, extent = all+1, widen(extent, list.At(i))
			if !inside(list.At(i)) {
				outside++
			}
		}
	}
	if 5*outside > all {
		warn("%d%% of %s lies outside %s = %s, where the filters expect clutter and new targets: the file spans %s. Widen it, or check the units",
			100*outside/all, path, key, formatRegion(region, false), formatRegion(extent, true))
	}
}

func formatRegion(region [][2]float64, round bool) string {
	var axes []string
	for _, axis := range region {
		if round { // to round numbers
			grain := math.Pow(10, math.Floor(math.Log10(max(axis[1]-axis[0], 1e-9)))-1)
			if axis[0] == axis[1] {
				grain = 1
			}
			axis = [2]float64{(math.Ceil(axis[0]/grain) - 1) * grain, (math.Floor(axis[1]/grain) + 1) * grain}
		}
		axes = append(axes, fmt.Sprintf("[%.10g, %.10g]", axis[0], axis[1]))
	}
	return "[" + strings.Join(axes, ", ") + "]"
}

// CheckCutoff warns if every two of the file's positions are within the metric's cut-off.
func (t *Table) CheckCutoff(key string, c float64) {
	if len(t.rows) == 0 {
		return
	}
	across := 0.0
	var extent [][2]float64
	for i := range t.rows {
		extent = widen(extent, t.point(i))
	}
	for _, axis := range extent {
		across = math.Hypot(across, axis[1]-axis[0])
	}
	if len(t.tracks) > 1 && across < c {
		t.group.warn("%s = %v covers the whole scene, as %s is only %.3g across, so any track can match any other and the metric is slow: lower it, or check the units", key, c, t.Path, across)
	}
}

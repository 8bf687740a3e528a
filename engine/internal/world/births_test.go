package world_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"trajbench/engine/internal/world"
	"trajbench/model"
)

func deviations(g model.Gaussian) (std []float64) {
	for i := range g.Mean {
		std = append(std, math.Sqrt(g.Cov.At(i, i)))
	}
	return std
}

func TestABirthKeepsItsWeightsAndItsEntry(t *testing.T) {
	s := setUp(line + "sensor = [{}, {measures = ['x'], std = [1], coverage = [[0, 2]]}]; birth = [{weight = 0.5, mean = [1, 2], std = [3, 4]}, " +
		"{weight = [{from = 1, weight = 4}, {from = 2, weight = 1}], broad = true, speed_std = 5}]")
	for i, want := range []string{"0.5 [] false [1 2] [3 4]", "2 [{1 2} {2 0.5}] true [4 0] [4 5]", "2 [{1 2} {2 0.5}] true [1 0] [1 5]"} {
		b := s.Models[0].Births[i]
		prints(t, want, b.Weight, b.Schedule, b.Broad, b.Mean, deviations(b))
	}
	prints(t, "[[0 1 1]]", s.BirthEntries)
}

func TestABirthIsCarriedOverToTheAssumedState(t *testing.T) {
	b := setUp("tracking.assumed_motion.model = 'ct'; birth = [{weight = 1, mean = [1, 2, 3, 4], std = [5, 6, 7, 8], turn_std = 0.5}]").Models[0].Births[0]
	prints(t, "1 [1 2 3 4 0] [5 6 7 8 0.5]", b.Weight, b.Mean, deviations(b))
	b = setUp(turn + "tracking.assumed_motion.model = 'cv'; birth = [{weight = 1, mean = [1, 2, 3, 4, 0.1], std = [5, 6, 7, 8, 0.1]}]").Models[0].Births[0]
	prints(t, "[1 2 3 4] [5 6 7 8]", b.Mean, deviations(b))
}

func TestABroadBirthIsCentredOnABox(t *testing.T) {
	for text, want := range map[string][2][]float64{ // the mean and the standard deviations
		"":                     {{4, 12, 0, 0}, {4, 4, 5, 5}},
		"sensor = [{}, {}]":    {{4, 12, 0, 0}, {4, 4, 5, 5}},
		given:                  {{12, 4, 0, 0}, {4, 4, 5, 5}},
		turn:                   {{4, 12, 0, 0, 0}, {4, 4, 5, 5, 3 * degree}},
		"motion.model = 'ca'":  {{4, 12, 0, 0, 0, 0}, {4, 4, 5, 5, 2.5, 2.5}},
		measuring(2, "y", "x"): {{0.75, 0.625, 0, 0}, {0.375, 0.375, 5, 5}},
		"sensor = [{measures = ['bearing'], std = [0.1], coverage = [[0, 1]]}, {}]": {{4, 12, 0, 0}, {4, 4, 5, 5}},
	} {
		births := setUp(plane + "scenario.dt = 2;" + text).Births
		prints(t, "1 1", len(births), births[0].Weight)
		near(t, births[0].Mean, want[0]...)
		near(t, deviations(births[0]), want[1]...)
	}
}

func TestABroadBirthIsAGridWhereNoSensorLocatesATarget(t *testing.T) {
	births := setUp("scenario.region = [[10, 60], [100, 120]];" + measuring(2, "bearing")).Births // 25 × 10 squares of side 2
	prints(t, "250", len(births))
	near(t, append(births[0].Mean, births[0].Weight), 11, 101, 0, 0, 0.004)
	near(t, births[249].Mean, 59, 119, 0, 0)
	near(t, deviations(births[7]), 0.8, 0.8, 5, 5)
	prints(t, "32", len(setUp("scenario.region = [[0, 1e6], [0, 1]];"+measuring(2, "bearing")).Births))
}

func TestABroadBirthTilesARadarsSector(t *testing.T) {
	// The rings are from 100 to 150 and to 225. Their arcs are at the limit of 30 degrees.
	const sector = radar + "sensor = {coverage = [[100, 225], ['5 deg', '95 deg']], heading = '10 deg'};"
	births := setUp(sector).Births
	prints(t, "6", len(births))
	b := births[0] // at a range of 125 and 30 degrees from the x axis
	along, across, sin, cos := square(0.4*50), square(0.4*125*30*degree), 0.5, math.Sqrt(0.75)
	near(t, append(b.Mean, b.Weight), 10+125*cos, 20+125*sin, 0, 0, (150*150-100*100)/(225.0*225-100*100)/3)
	near(t, b.Cov.RawRowView(0), 0.75*along+0.25*across, (along-across)*sin*cos, 0, 0)
	near(t, b.Cov.RawRowView(1), (along-across)*sin*cos, 0.25*along+0.75*across, 0, 0)
	near(t, births[5].Mean, 10, 20+187.5, 0, 0)
	for text, want := range map[string]int{
		"sensor.range_std = 0.01":                 2 * 8, // at the limit of 12 degrees
		"sensor.range_std = 0.6":                  5 + 6, // √(24 · 0.6/r) is 19.4 and 15.9 degrees.
		"sensor.coverage = [[0, 100], [0, 0.1]]":  7,
		"sensor.coverage = [[99, 100], [0, 0.1]]": 1,
	} {
		prints(t, fmt.Sprint(want), len(setUp(sector+text).Births))
	}
}

func TestABroadBirthTilesARadarsShell(t *testing.T) {
	// One shell has two layers of 20 degrees, at 40 and 60 degrees. Their circles are shorter by the cosine, so they take 3 and 2 tiles.
	births := setUp(measuring(3, "range", "bearing", "elevation") +
		"sensor = {coverage = [[100, 140], ['5 deg', '75 deg'], ['30 deg', '70 deg']], heading = '7.5 deg'}").Births
	prints(t, "5", len(births))
	b, root := births[3], math.Sqrt(0.75) // at a bearing of 30 degrees from the x axis
	share := (math.Sin(70*degree) - math.Sin(50*degree)) / (math.Sin(70*degree) - 0.5) / 2
	near(t, append(b.Mean, b.Weight), 10+60*root, 20+30, 30+120*root, 0, 0, 0, share)
	for std, direction := range map[float64][]float64{
		0.4 * 40:                {0.5 * root, 0.25, root, 0, 0, 0},
		0.4 * 60 * 35 * degree:  {-0.5, root, 0, 0, 0, 0},
		0.4 * 120 * 20 * degree: {-0.75, -0.5 * root, 0.5, 0, 0, 0},
		5:                       {0, 0, 0, 1, 0, 0},
	} {
		v := mat.NewVecDense(6, direction)
		near(t, []float64{mat.Inner(v, b.Cov, v)}, std*std)
	}
}

func TestTheTilesOfAnyRadarShareTheWholeWeight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axes, between := rapid.IntRange(2, 3).Draw(t, "axes"), func(low,
			high float64) float64 {
			return rapid.Float64Range(low, high).Draw(t, "")
		}
		coverage := fmt.Sprintf("[%f, %f], [%f, %f]", between(0, 50), between(60, 500), between(-1, 0), between(0.1, 1))
		if axes == 3 {
			coverage += fmt.Sprintf(", [%f, 0.5]", between(-0.2, 0.4))
		}
		total := 0.0
		for _, b := range setUp(measuring(axes, []string{"range", "bearing", "elevation"}[:axes]...) + "sensor.coverage = [" + coverage + "]").Births {
			total += b.Weight
		}
		if math.Abs(total-1) > 1e-9 {
			t.Fatalf("the weights sum to %v", total)
		}
	})
}

func TestAHeavyBernoulli(t *testing.T) {
	for weight, want := range map[float64]bool{0.1: false, 0.11: true, 0.99: true, 1: false} {
		constant, later := model.Gaussian{Weight: weight}, model.Gaussian{Schedule: model.Constant(weight)}
		if world.IsHeavyBernoulli(constant) != want || world.IsHeavyBernoulli(later) != want || world.IsHeavyBernoulli(model.Gaussian{Weight: weight, Broad: true}) {
			t.Errorf("wrong at the weight %v", weight)
		}
	}
}

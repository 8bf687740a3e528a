package core_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

func TestTheBirthsOfATurnEnterAheadOfTheBeam(t *testing.T) {
	const period, looks = 4.0, 40
	const living = 1 + 0.9 + 0.81 + 0.729 // of the births of four steps
	config := line.Config(0)
	config.Model.Motion, config.Model.Births = model.ConstantVelocity(2, 1, 1), []model.Gaussian{{Weight: 0.1, Mean: []float64{50, 0, 0, 0}, Cov: model.Diagonal(9, 9, 1, 1)}}
	config.Model.Sensors[0].Sensor, config.Model.Sensors[0].BirthPeriod = model.PositionSensor(2, 4, 1), period
	c, born := core.New(config), 0.0
	c.Drive(func(model.Scan) { c.Predict() })
	for k := range looks {
		_ = c.UpdateLooks(1, []model.Look{{Scan: model.Scan{Dim: 2}, Arc: model.Arc{From: 2 * math.Pi * float64(k) / looks, Width: 2 * math.Pi / looks}}})
		born += c.Weights[0]
		if hit := c.Weights[0] * c.PD[0]; math.Abs(hit-0.1*living*line.PD) > 1e-12 || c.Seen[0] != line.PD {
			t.Fatalf("look %d: a hit has the factor %v, and the birth is seen with %v", k, hit, c.Seen[0])
		}
		c.Keep(nil)
	}
	if math.Abs(born-0.1*living) > 1e-6 {
		t.Errorf("%v are born in a turn", born)
	}
}

func TestASensorThatOnlyFollowsAndOneWithAPDByRange(t *testing.T) {
	config := line.Config(0)
	follower := config.Model.Sensors[0]
	follower.OnlyFollows, config.Model.Sensors[0].PDByRange = true, model.ByRange{{0, 1}, {200, 0}}
	config.Model.Sensors, config.Detection = append(config.Model.Sensors, follower), append(config.Detection, detection.NewKnown(0.6))
	c := core.New(config)
	var seen []float64
	c.Drive(func(scan model.Scan) {
		c.Predict()
		seen = append(seen, c.Seen...)
		if c.Look.First {
			floats.MulTo(c.Scale, c.Weights, c.PD)
			c.Gate(scan, 1)
			seen = append(seen, c.Hits[0].Weight)
		}
		c.Keep([]kalman.Child{{Weight: 1, Z: kalman.Missed}, {Weight: 1, Slot: 1}})
	})
	_ = c.UpdateLooks(1, []model.Look{{Scan: bruteforce.Scan(102)}, {Sensor: 1, Scan: bruteforce.Scan(99)}})
	hit := 0.49 * bruteforce.Gaussian{Weight: 0.1, Mean: 100, Variance: 9}.Density(102) * bruteforce.Length
	if want := []float64{1, 0.5, hit, 0, 0.6}; !floats.EqualApprox(seen, want, 1e-12) {
		t.Errorf("got %v, want %v", seen, want)
	}
}

func TestLooksThatCannotBeAreRefused(t *testing.T) {
	scan, sensors := bruteforce.Scan(1), line.Config(0).Model.Sensors
	for name, looks := range map[string][]model.Look{
		"twice": {{Scan: scan}, {Scan: scan}}, "unknown": {{Sensor: 1, Scan: scan}}, "an arc on a line": {{Scan: scan, Arc: model.Arc{Width: 1}}},
		"a negative arc": {{Scan: scan, Arc: model.Arc{Width: -1}}}, "no pose": {{Scan: scan, Pose: &model.Pose{Heading: math.NaN()}}},
	} {
		if core.CheckLooks(looks, sensors) == nil {
			t.Error(name, "is accepted")
		}
	}
	if err := core.CheckLooks([]model.Look{{Scan: scan, Pose: &model.Pose{}}}, sensors); err != nil {
		t.Error(err)
	}
}

func TestALongStepCountsAsSeveralUsualOnes(t *testing.T) {
	config := line.Config(0)
	config.Model.Dynamics = model.DynamicsFunc(func(float64) model.Motion { return config.Model.Motion })
	c := core.New(config)
	predict(&c, bruteforce.Scan())
	c.Keep([]kalman.Child{{Weight: 1, Z: kalman.Missed}})
	_ = c.UpdateLooks(2, nil)
	got := slices.Concat(c.Weights, []float64{c.Clock})
	if !floats.EqualApprox(got, []float64{0.81, 0.38, 0.19, 3}, 1e-12) {
		t.Errorf("the weights and the clock are %v", got)
	}
}

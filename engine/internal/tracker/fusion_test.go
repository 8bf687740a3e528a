package tracker

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

func builtInKinds() (names []string) {
	for _, kind := range schema.Kinds() {
		if kind.BuiltIn {
			names = append(names, kind.Name)
		}
	}
	return names
}

func setUp(kind string, keys ...string) *world.Setup {
	keys = append([]string{fmt.Sprintf("filter=[{name='F',kind='%s'}]", kind)}, keys...)
	return must(must(experiment.Load("scenario1", keys, input.Quiet)).Setup(0))
}

// lastEstimate runs the setup's filter on a run.
func lastEstimate(t *testing.T, setup *world.Setup, run *simulate.Run) []model.Trajectory {
	filter := must(new(Factory).New(t.Context(), setup, 0))
	must(0, filter.Start(run))
	var estimate []model.Trajectory
	for k := range run.Steps {
		must(0, filter.Update(&run.Steps[k]))
		estimate = must(filter.Estimate(setup.Filters[0].L, Want{true, true}))
	}
	return estimate
}

func TestOneSensorAsAListIsTheSameSensor(t *testing.T) {
	for old, listed := range map[string]string{
		"sensor.noise_variance=4": "sensor=[{measures=['x','y'],std=[2,2],coverage=[[-2000,2000],[0,2000]]}]",
		"sensor={model='range-bearing',position=[5,-9],range_std=4,bearing_std=0.01,coverage=[[0,2500],[0,3]],limited=true}": "sensor=[{measures=['range','bearing'],position=[5,-9],std=[4,0.01],coverage=[[0,2500],[0,3]],limited=true}]",
	} {
		for _, kind := range builtInKinds() {
			var found [2]string
			for i, sensor := range []string{old, listed} {
				setup := setUp(kind, sensor, "scenario.steps=25")
				found[i] = fmt.Sprint(lastEstimate(t, setup, must(simulate.New(setup)).Run(3)))
			}
			if found[0] != found[1] || len(found[0]) < 1000 {
				t.Errorf("%s with %s: the estimates differ, or are empty", kind, listed)
			}
		}
	}
}

// batchSmoother solves for all states at once, as weighted least squares. It returns them with the last one's covariance.
func batchSmoother(setup *world.Setup, run *simulate.Run) (states []float64, covariance mat.Matrix) {
	n := 4 * len(run.Steps)
	information, pull := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	add := func(from int, a, noise mat.Matrix, value []float64) {
		rows, columns := a.Dims()
		whole := mat.NewDense(rows, n, nil)
		whole.Slice(0, rows, from, from+columns).(*mat.Dense).Copy(a)
		var weighted, term mat.Dense
		var part mat.VecDense
		must(0, weighted.Solve(noise, whole))
		term.Mul(whole.T(), &weighted)
		part.MulVec(weighted.T(), mat.NewVecDense(rows, value))
		information.Add(information, &term)
		pull.AddVec(pull, &part)
	}
	one := model.Diagonal(1, 1, 1, 1)
	add(0, one, setup.Births[0].Cov, setup.Births[0].Mean)
	for k, step := range run.Steps {
		if k > 0 {
			motion := model.ContinuousVelocity(2, setup.Scenario.Time(k+1)-setup.Scenario.Time(k), 0.5)
			var change mat.Dense
			motion.F.Scale(-1, motion.F)
			change.Augment(motion.F, one)
			add(4*(k-1), &change, motion.Q, make([]float64, 4))
		}
		for _, look := range step.Looks {
			sensor := setup.Stations[look.Sensor].Sensor.Copy()
			h := mat.NewDense(look.Scan.Dim, 4, nil)
			sensor.Map().Jacobian(h.RawMatrix().Data, make([]float64, 4))
			add(4*k, h, sensor.R, look.Scan.Data)
		}
	}
	var inverse mat.Dense
	must(0, inverse.Inverse(information))
	pull.MulVec(&inverse, mat.VecDenseCopyOf(pull))
	return pull.RawVector().Data, inverse.Slice(n-4, n, n-4, n)
}

func TestOneTargetGivesTheBatchSmoothersTrajectory(t *testing.T) {
	const box = "coverage=[[-900,900],[-900,900]]"
	for _, second := range []string{"measures=['x','y'],std=[1,1]", "measures=['vy','x'],std=[0.5,3]"} {
		for _, extra := range []string{"tracking.linearisation='cubature'", "tracking.assumed_motion.modes=[{},{}]", "metric.trajectories='all'"} {
			for _, kind := range builtInKinds() {
				setup := setUp(kind, extra, "target=[{state=[3,-2,4,1]}]", "birth=[{weight=[{from=1,weight=0.1},{from=2,weight=0}],mean=[0,0,0,0],std=[9,9,5,5]}]",
					"scenario={truth='random',times=[5,5.3,7,7.1,9.9,10,12,12.5,16,16.2,17]}", "motion={model='cv-continuous',accel_variance=0.5}", "detection.pd=1", "clutter.rate=0", "tracking.L=11",
					"tracking.absorb=0", "sensor=[{measures=['x','y'],std=[2,2],every=2,"+box+"},{"+second+",every=3,"+box+"}]")
				run := must(simulate.New(setup)).Run(1)
				states, covariance := batchSmoother(setup, run)
				got := lastEstimate(t, setup, run)
				tolerance := 1e-7
				if kind == "jipda" {
					tolerance = 1e-4 // It merges in the small chance of a miss.
				}
				if len(got) != 1 || !floats.EqualApprox(got[0].States.Data, states, tolerance) || !mat.EqualApprox(mat.NewDense(4, 4, got[0].Covariance), covariance, tolerance) {
					t.Errorf("%s, %s, %s: got %v, want %v", kind, second, extra, got, states)
				}
			}
		}
	}
}

func TestAMovingSensorIsAStillOneInAMovingFrame(t *testing.T) {
	for _, kind := range builtInKinds() {
		var found [2][]model.Trajectory
		var run *simulate.Run
		for i, v := range []float64{0, 7} {
			state := func(x, y, vx, vy float64) string { return fmt.Sprintf("[%v,%v,%v,%v]", x, y, vx+v, vy-2*v) }
			setup := setUp(kind, "scenario.steps=15", "clutter.rate=4", "detection.pd=0.8", "target=[{state="+state(400, 300, 3, 1)+"},{state="+state(420, 280, -2, 4)+"}]",
				"birth=[{weight=[{from=1,weight=0.1},{from=2,weight=0}],mean="+state(410, 290, 0, 0)+",std=[20,20,5,5]}]",
				fmt.Sprintf("sensor=[{measures=['range','bearing','range_rate'],std=[3,0.01,1],coverage=[[300,700],[0,1],[-9,9]],limited=true,velocity=[%v,%v],heading=0.1}]", v, -2*v))
			if run == nil {
				run = must(simulate.New(setup)).Run(2)
			}
			found[i] = lastEstimate(t, setup, run)
		}
		same := func(a, b model.Trajectory) bool {
			for k := range b.States.Len() {
				time := float64(b.Start + k - 1)
				floats.Sub(b.States.At(k), []float64{7 * time, -14 * time, 7, -14})
			}
			return floats.EqualApprox(a.States.Data, b.States.Data, 1e-6) && math.Abs(a.Weight-b.Weight) < 1e-6
		}
		if len(found[0]) == 0 || !slices.EqualFunc(found[0], found[1], same) {
			t.Errorf("%s: %v differs from %v", kind, found[1], found[0])
		}
	}
}

func TestAStepWithSeveralSensorsAllocatesNothing(t *testing.T) {
	for _, kind := range []string{"bg-u-tcphd", "u-tphd", "bg-tpmbm", "jipda"} {
		setup := must(must(experiment.Load("air", []string{"report.focus=[]", "scenario.times='exponential'", "filter=[{name='F',kind='" + kind + "'}]"}, input.Quiet)).Setup(0))
		run, filter := must(simulate.New(setup)).Run(0), must(new(Factory).New(t.Context(), setup, 0))
		whole := func() {
			_ = filter.Start(run)
			for k := range run.Steps {
				_ = filter.Update(&run.Steps[k])
				_, _ = filter.Estimate(5, Want{true, true})
			}
		}
		whole()
		if allocations := testing.AllocsPerRun(3, whole); allocations > 0 {
			t.Errorf("%s allocates %v times in a run", kind, allocations)
		}
	}
}

func TestWrongSensorsAreRefusedByKey(t *testing.T) {
	const radar = "measures=['range','bearing'],std=[1,0.01],coverage=[[0,9],[0,1]]"
	for keys, want := range map[string]string{
		"sensor=[{measures=['range','bearing'],std=[1],coverage=[[0,9],[0,1]]}]":                 "sensor[1].std: has 1 values, but needs 2",
		"sensor=[{measures=['elevation'],std=[0.1],coverage=[[0,1]],position=[0,0]}]":            "sensor[1].measures: has elevation, which needs 3 dimensions",
		"sensor=[{measures=['range','bearing'],std=['1 deg',0.1],coverage=[[0,9],[0,1]]}]":       "sensor[1].std[1]: is an angle, but belongs to range",
		"sensor=[{measures=['rang'],std=[1],coverage=[[0,9]]}]":                                  `did you mean "range"?`,
		"sensor=[{name='a'},{name='a'}]":                                                         `sensor[2].name: "a" is used twice`,
		"sensor=[{name='north'}] filter=[{name='F',kind='gnn',sensors=['nort']}]":                `filter[1].sensors: is "nort": did you mean "north"?`,
		"sensor=[{},{}] filter=[{name='F',kind='external',command=['sh']}]":                      "filter[1].protocol: must be 2",
		"sensor=[{},{}] filter=[{name='F',kind='gm-tphd',dense=true}]":                           "filter[1].dense",
		"sensor=[{},{}] tracking.assumed_sensor=[{}]":                                            "tracking.assumed_sensor: has 1 entries",
		"sensor=[{" + radar + ",velocity=[1,0]}] birth=[{weight=1,broad=true,speed_std=1}]":      "give scenario.region",
		"sensor=[{" + radar + ",heading='course'}]":                                              "sensor[1].heading",
		"sensor=[{detection={pd=2}}]":                                                            "sensor[1].detection.pd",
		"scenario.times=[1,3,2]":                                                                 "scenario.times: has 2 after 3",
		"scenario.times=[1,2] motion={model='linear',F=[[1,0],[0,1]],Q=[[1,0],[0,1]]} target=[]": "the times are uneven",
		"target=[{waypoints=[{time=2,position=[0,0]},{time=1,position=[1,1]}]}]":                 "target[1].waypoints[2].time",
	} {
		if _, err := experiment.Load("scenario1", strings.Fields(strings.ReplaceAll(keys, "1 deg", "1deg")), input.Quiet); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", keys, err, want)
		}
	}
}

package phd

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"trajbench/filters/internal/bruteforce"
	"trajbench/filters/internal/detection"
	"trajbench/model"
)

var line = bruteforce.World{Q: 0.5, R: 1, PD: 0.8, Survival: 0.95, ClutterRate: 3, Births: bruteforce.Mixture{{Weight: 0.1, Variance: 25}, {Weight: 0.3, Mean: 9, Variance: 4}}}

func TestTheMixtureEqualsTheDenseForm(t *testing.T) {
	reported := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		either := func() bool { return rng.IntN(2) == 0 }
		s := Settings{Absorb: 4, OwnCovariance: either(), MaxComponents: 2 + rng.IntN(20), Cardinalized: either(), MaxCardinality: 20, Renormalize: either()}
		s.ByWeight = !s.Cardinalized && either()
		c, beta := line.Config(1e-3), Beta{Known: either(), Average: either(), Prior: [2]float64{8, 2}, Inflation: 1.1}
		c.Model.Sensors[0].Clutter.Count, c.Model.Sensors[0].Clutter.Size = []model.CountLaw{model.Poisson, model.Binomial, model.NegativeBinomial}[rng.IntN(3)], 9
		if !beta.Known {
			c.Detection[0] = detection.NewBetaGaussian(beta.Prior, beta.Inflation, beta.Average)
		}
		fast, dense := New(c, s), NewDense(c, s, beta)
		for step := range 8 {
			scan := bruteforce.Scan([]float64{rng.NormFloat64(), 9 + rng.NormFloat64(), 20 * rng.NormFloat64(), rng.NormFloat64()}[:rng.IntN(5)]...)
			_, _ = fast.Update(scan), dense.Update(scan)
			got, want := bruteforce.Present(fast.Estimate()), bruteforce.Present(dense.Estimate())
			if reported += len(got); !bruteforce.Agree(got, want, 1e-8) {
				t.Fatalf("step %d: got %v, want %v", step+1, got, want)
			}
		}
	})
	if reported < 300 && !testing.Short() {
		t.Errorf("only %d trajectories were compared", reported)
	}
}

func TestWhatEachEstimatorReports(t *testing.T) {
	for _, c := range []struct {
		byWeight bool
		rank     int
		weight   float64
		copies   int
	}{{false, 1, 0.1, 1}, {false, 2, 0.9, 0}, {true, 5, 0.51, 1}, {true, 0, 0.49, 0}, {true, 0, 1.6, 2}, {true, 0, 7, 3}} {
		s := Settings{ByWeight: c.byWeight, MaxComponents: 3}
		if got := s.copies(c.rank, 2, c.weight); got != c.copies {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestEachEstimatorLearnsASteadyClutterRate(t *testing.T) {
	for _, s := range []Settings{{}, {Generators: &Generators{1, 0.9, 1.05, 100}}, {Cardinalized: true, Generators: &Generators{1, 0.9, 1.05, 100}}} {
		s.Absorb, s.MaxComponents, s.MaxCardinality = 4, 50, 20
		c := line.Config(1e-5)
		c.LearnRate = s.Generators == nil
		f := New(c, s)
		for step := range 60 {
			_ = f.Update(bruteforce.Scan(0, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95))
			// The generators' own births and misses keep them a little off.
			if step > 30 && (math.Abs(f.ClutterRate()-10) > 1.5 || len(f.Estimate()) != 1) {
				t.Fatalf("%+v: the rate is %v at step %d, with %d trajectories", s, f.ClutterRate(), step+1, len(f.Estimate()))
			}
		}
	}
}

func TestTheTwoFormsAgreeOnARadarUnderEachRule(t *testing.T) {
	var last [2][]float64
	for i, cubature := range []bool{false, true} {
		c := line.Config(1e-6)
		c.Cubature, c.Model.Motion = cubature, model.CoordinatedTurn(1, 1, 0.01)
		c.Model.Births = []model.Gaussian{{Weight: 0.5, Mean: []float64{30, 40, 0, 0, 0}, Cov: model.Diagonal(9, 9, 2, 2, 0.1)}}
		radar := &c.Model.Sensors[0]
		radar.Sensor, radar.Clutter.Region = model.RangeBearing(5, [2]float64{}, 1, 0.02), model.Region{{0, 200}, {0, 2}}
		s := Settings{Absorb: 4, OwnCovariance: true, MaxComponents: 20}
		fast, dense := New(c, s), NewDense(c, s, Beta{Known: true})
		for step := range 5 {
			scan := model.Scan{Dim: 2, Data: []float64{52 + float64(step), 0.9 + 0.03*float64(step)}}
			_, _ = fast.Update(scan), dense.Update(scan)
		}
		last[i] = fast.Estimate()[0].States.At(4)
		if want := dense.Estimate()[0].States.At(4); !floats.EqualApprox(last[i], want, 1e-8) {
			t.Errorf("cubature %v: got %v, want %v", cubature, last[i], want)
		}
	}
	if floats.EqualApprox(last[0], last[1], 1e-4) {
		t.Error("the two rules give one estimate")
	}
}

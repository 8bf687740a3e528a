package filters

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"trajbench/model"
)

func anyKind(t *rapid.T) (name string, s Settings) {
	k, s := oneOf(t, "kind", Kinds()...), Defaults()
	s.LearnClutter = k.Reads("learn_clutter", &s) && oneOf(t, "learn", false, true)
	return k.Name, s
}

// One filter, used before and asked now and then for any L, equals a new one for that L.
func TestOnePassServesEveryWindow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := anyModel(t, rng)
		kind, s := anyKind(t)
		shared := must(New(kind, m, s)).(Windowed)
		for _, scan := range anyScans(&m, rng, 5) {
			_ = shared.Update(scan)
			shared.Estimate()
		}
		shared.Reset()
		windows, own := []int{1, 3, 50}, []Filter{}
		for _, s.L = range windows {
			own = append(own, must(New(kind, m, s)))
		}
		for k, scan := range anyScans(&m, rng, 25) {
			_ = shared.Update(scan)
			for i, f := range own {
				_ = f.Update(scan)
				if want := f.Estimate(); rng.IntN(3) == 0 && !sameEstimate(shared.EstimateWindow(windows[i]), want, 0) {
					t.Fatalf("step %d, L = %d", k+1, windows[i])
				}
			}
		}
	})
}

func TestSettledStatesDoNotChange(t *testing.T) {
	settled := 0
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := anyModel(t, rng)
		kind, s := anyKind(t)
		f, last := must(New(kind, m, s)), map[int]model.Trajectory{}
		for k, scan := range anyScans(&m, rng, 40) {
			_ = f.Update(scan)
			for _, e := range f.Estimate() {
				old, n := last[e.ID], e.Settled*e.States.Dim
				if e.End() != k+1 || old.End() == k+1 || n > 0 && (old.Start != e.Start || !slices.Equal(old.States.Data[:n], e.States.Data[:n])) {
					t.Fatalf("step %d: %+v follows %+v", k+1, e, old)
				}
				last[e.ID], settled = e.Clone(), settled+e.Settled
			}
		}
	})
	if settled == 0 {
		t.Error("no state was ever settled")
	}
}

func plainModel() Model {
	return Model{
		Motion: model.ConstantVelocity(2, 1, 1), Sensor: model.PositionSensor(2, 4, 2), PD: 0.9,
		Births:  []model.Gaussian{{Weight: 0.05, Mean: make([]float64, 4), Cov: model.Diagonal(10, 10, 5, 5)}},
		Clutter: model.Clutter{Rate: model.Constant(2), Region: model.Region{{-100, 100}, {-100, 100}}},
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, k := range Kinds() {
		m := plainModel()
		f, scans := must(New(k.Name, m, Defaults())), anyScans(&m, rand.New(rand.NewPCG(1, 1)), 300)
		if n := testing.AllocsPerRun(2, func() {
			f.Reset()
			for _, scan := range scans {
				_ = f.Update(scan)
				f.Estimate()
			}
		}); n > 0 {
			t.Errorf("%s allocates %v times in a run", k.Name, n)
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	s := Defaults()
	s.L = 0
	_, err := New("gm-tphd", plainModel(), s)
	if bad, ok := errors.AsType[*SettingError](err); !ok || bad.Key != "L" {
		t.Errorf("L = 0 gave %v", err)
	}
	for name, spoil := range map[string]func(*Model){
		"no sensor":    func(m *Model) { m.Sensor = model.Sensor{} },
		"singular R":   func(m *Model) { m.Sensor.R.Zero() },
		"short birth":  func(m *Model) { m.Births[0].Mean = nil },
		"no region":    func(m *Model) { m.Clutter.Region = nil },
		"NaN pD":       func(m *Model) { m.PD = math.NaN() },
		"indefinite Q": func(m *Model) { m.Motion.Q.Set(0, 0, -1) },
	} {
		m := plainModel()
		spoil(&m)
		if _, err := New("gm-tphd", m, Defaults()); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	f := must(New("tpmb", plainModel(), Defaults()))
	for _, scan := range []model.Scan{{Dim: 3, Data: []float64{1, 2, 3}}, {Dim: 2, Data: []float64{1, math.NaN()}}} {
		if f.Update(scan) == nil {
			t.Errorf("the scan %v was accepted", scan)
		}
	}
}

func TestRegisterRefusesAMalformedKind(t *testing.T) {
	for want, spoil := range map[string]func(*Kind){
		"cannot name":      func(k *Kind) { k.Name = "My Filter" },
		"already a kind":   func(k *Kind) { k.Name = "tpmb" },
		"needs a New":      func(k *Kind) { k.New = nil },
		"must be a struct": func(k *Kind) { k.Options = 3 },
		"field Gate":       func(k *Kind) { k.Options = struct{ Gate int }{} },
		`lists "l"`:        func(k *Kind) { k.Settings = []string{"l"} },
	} {
		k := Kind{Name: "mine", New: Kinds()[0].New}
		spoil(&k)
		if err := Register(k); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

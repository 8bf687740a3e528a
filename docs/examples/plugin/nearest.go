package main

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/filters"
	"trajbench/model"
)

// options are the keys of a filter entry's options table.
type options struct {
	Gate     float64 `toml:"gate"`     // squared Mahalanobis distance
	Confirm  int     `toml:"confirm"`  // detections in a row before a track is reported
	Patience int     `toml:"patience"` // misses in a row that a confirmed track survives
}

type track struct {
	model.Trajectory
	mean         *mat.VecDense
	cov          *mat.Dense
	hits, misses int
}

// nearest implements filters.Filter.
type nearest struct {
	options
	model  filters.Model
	step   int
	tracks []*track
}

func newNearest(m filters.Model, o options) (filters.Filter, error) {
	if o.Gate <= 0 || o.Confirm < 1 || o.Patience < 0 {
		return nil, errors.New("options.gate and options.confirm must be positive, and options.patience at least 0")
	}
	return &nearest{options: o, model: m}, nil
}

func (f *nearest) Reset() { f.step, f.tracks = 0, nil }

func (f *nearest) Update(scan model.Scan) error {
	f.step++
	for _, t := range f.tracks {
		f.predict(t)
	}
	for _, b := range f.model.Births {
		f.tracks = append(f.tracks, &track{
			Trajectory: model.Trajectory{Start: f.step, Weight: 1, States: model.Points{Dim: len(b.Mean)}},
			mean:       mat.NewVecDense(len(b.Mean), slices.Clone(b.Mean)), cov: mat.DenseCopyOf(b.Cov),
		})
	}
	taken := make([]bool, scan.Len())
	for _, t := range f.tracks { // the oldest choose first
		if err := f.correct(t, scan, taken); err != nil {
			return err
		}
		t.States.Data = append(t.States.Data, t.mean.RawVector().Data...)
	}
	f.tracks = slices.DeleteFunc(f.tracks, func(t *track) bool { return t.misses > f.Patience || t.misses > 0 && t.hits < f.Confirm })
	return nil
}

// tangent returns a model's value and Jacobian at a state.
func tangent(f model.Function, state *mat.VecDense) (*mat.VecDense, *mat.Dense) {
	rows, columns := f.Dims()
	value, jacobian := mat.NewVecDense(rows, nil), mat.NewDense(rows, columns, nil)
	f.Apply(value.RawVector().Data, state.RawVector().Data)
	f.Jacobian(jacobian.RawMatrix().Data, state.RawVector().Data)
	return value, jacobian
}

func (f *nearest) predict(t *track) {
	var a *mat.Dense
	t.mean, a = tangent(f.model.Motion.Map(), t.mean)
	t.cov.Product(a, t.cov, a.T())
	t.cov.Add(t.cov, f.model.Motion.Q)
}

// correct gives the track the nearest free measurement in its gate, if there is one.
func (f *nearest) correct(t *track, scan model.Scan, taken []bool) error {
	sensor := f.model.Sensor.Map()
	expected, h := tangent(sensor, t.mean)
	var residual, best, move mat.VecDense
	var cross, precision, gain, shrink mat.Dense
	cross.Mul(t.cov, h.T())
	precision.Mul(h, &cross)
	precision.Add(&precision, f.model.Sensor.R)
	if err := precision.Inverse(&precision); err != nil {
		return err
	}
	choice, least := -1, f.Gate
	for i, used := range taken {
		residual.SubVec(mat.NewVecDense(scan.Dim, scan.At(i)), expected)
		for j := range scan.Dim {
			if sensor.IsAngle(j) {
				residual.SetVec(j, model.Wrap(residual.AtVec(j)))
			}
		}
		if d := mat.Inner(&residual, &precision, &residual); !used && d <= least {
			choice, least = i, d
			best.CloneFromVec(&residual)
		}
	}
	t.misses++
	if choice < 0 {
		return nil
	}
	taken[choice], t.hits, t.misses = true, t.hits+1, 0
	gain.Mul(&cross, &precision)
	move.MulVec(&gain, &best)
	t.mean.AddVec(t.mean, &move)
	shrink.Mul(&gain, cross.T())
	t.cov.Sub(t.cov, &shrink)
	return nil
}

func (f *nearest) Estimate() (alive []model.Trajectory) {
	for _, t := range f.tracks {
		if t.hits >= f.Confirm {
			alive = append(alive, t.Trajectory)
		}
	}
	return alive
}

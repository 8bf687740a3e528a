package phd

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/model"
)

// Dense is the L-scan filter as the paper writes it: every component carries
// the joint Gaussian of its last L states. It shares no arithmetic with the
// fast engine, so that each checks the other.
type Dense struct {
	config   *core.Config
	model    *core.Model
	sensor   *model.Observer
	settings *Settings
	beta     Beta
	n        int // length of a state

	step       int
	components []denseComponent
	rho        denseCardinality // nil for the PHD filters
	count      int
}

type denseComponent struct {
	weight, u, v float64
	start        int
	frozen       []float64 // states that have left the window
	mean         *mat.VecDense
	cov          *mat.Dense
	detections   []int32
}

var errDenseSingular = errors.New("filters: the dense form met a singular covariance: set dense = false")

// Beta is how the dense form learns pD. With Known set it is told pD instead.
type Beta struct {
	Known, Average bool
	Prior          [2]float64
	Inflation      float64
}

// NewDense returns the filter. It does not use the Config's detection model.
func NewDense(c core.Config, s Settings, beta Beta) *Dense {
	f := &Dense{config: &c, model: &c.Model, sensor: &c.Model.Sensors[0], settings: &s, beta: beta}
	_, f.n = f.sensor.Sensor.Map().Dims()
	if s.Cardinalized {
		f.rho = make(denseCardinality, s.MaxCardinality+1)
	}
	f.Reset()
	return f
}

// Reset implements filters.Filter.
func (f *Dense) Reset() {
	f.step, f.components, f.count = 0, nil, 0
	if f.rho != nil {
		clear(f.rho)
		f.rho[0] = 1
	}
}

// Update implements filters.Filter.
func (f *Dense) Update(scan model.Scan) error {
	if err := core.CheckScan(scan, f.sensor); err != nil {
		return err
	}
	f.step++
	var prior []denseComponent
	for _, c := range f.components {
		next, err := f.predict(c)
		if err != nil {
			return err
		}
		prior = append(prior, next)
	}
	for _, b := range f.model.Births {
		prior = append(prior, denseComponent{
			weight: b.WeightAt(f.step), u: f.beta.Prior[0], v: f.beta.Prior[1],
			start: f.step, mean: mat.NewVecDense(f.n, b.Mean), cov: b.Cov,
		})
	}
	posterior, err := f.correct(prior, scan)
	if err != nil {
		return err
	}
	if f.components, err = f.absorb(posterior); err != nil {
		return err
	}
	total := 0.0
	for _, c := range f.components {
		total += c.weight
	}
	f.count = int(math.Floor(total + 0.5))
	if f.rho != nil {
		var mean float64
		f.count, mean = f.rho.modeAndMean()
		for i := 0; f.settings.Renormalize && i < len(f.components); i++ {
			f.components[i].weight *= mean / total
		}
	}
	return nil
}

// Estimate implements filters.Filter.
func (f *Dense) Estimate() []model.Trajectory {
	var out []model.Trajectory
	for rank, c := range f.components {
		for range f.settings.copies(rank, f.count, c.weight) {
			states := model.Points{Dim: f.n, Data: slices.Concat(c.frozen, mat.Col(nil, 0, c.mean))}
			_, cov := f.last(c)
			out = append(out, model.Trajectory{
				Start: c.start, States: states, Weight: c.weight, PD: f.pd(c), Detections: c.detections,
				Covariance: mat.DenseCopyOf(cov).RawMatrix().Data,
			})
		}
	}
	return out
}

func (f *Dense) pd(c denseComponent) float64 {
	if f.beta.Known {
		return f.sensor.PD
	}
	return c.u / (c.u + c.v)
}

// last returns the mean and covariance of a component's current state.
func (f *Dense) last(c denseComponent) (mat.Vector, mat.Matrix) {
	size := c.mean.Len()
	return c.mean.SliceVec(size-f.n, size), c.cov.Slice(size-f.n, size, size-f.n, size)
}

// predict appends a state: m = [m; y], P = [P, P_·,last Aᵀ; ·, A P_last Aᵀ + Q].
// For a linear model y = F m_last and A = F.
func (f *Dense) predict(c denseComponent) (denseComponent, error) {
	size, n, motion := c.mean.Len(), f.n, f.model.Motion
	lastMean, lastCov := f.last(c)
	next, a, noise, err := linearise(motion.Map(), motion.Q, lastMean, lastCov, f.config.Cubature && motion.Function != nil)
	if err != nil {
		return c, err
	}
	var cross, corner, top, bottom, cov mat.Dense
	cross.Mul(c.cov.Slice(0, size, size-n, size), a.T())
	corner.Product(a, lastCov, a.T())
	corner.Add(&corner, noise)
	top.Augment(c.cov, &cross)
	bottom.Augment(cross.T(), &corner)
	cov.Stack(&top, &bottom)
	mean := append(mat.Col(nil, 0, c.mean), next.RawVector().Data...)
	c.cov = &cov
	if size/n >= f.config.L {
		c.frozen, mean = slices.Concat(c.frozen, mean[:n]), mean[n:]
		c.cov = mat.DenseCopyOf(cov.Slice(n, size+n, n, size+n))
	}
	c.mean = mat.NewVecDense(len(mean), mean)
	c.weight *= f.config.Survival
	pd, variance := betaMoments(c.u, c.v)
	c.u, c.v = betaParameters(pd, f.beta.Inflation*variance)
	return c, nil
}

func betaMoments(u, v float64) (mean, variance float64) {
	return u / (u + v), u * v / ((u + v) * (u + v) * (u + v + 1))
}

func betaParameters(mean, variance float64) (u, v float64) {
	if variance == 0 {
		return mean / core.Rounding, (1 - mean) / core.Rounding
	}
	size := max(mean*(1-mean)/variance, 1/detection.WidestSpread) - 1
	return size * mean, size * (1 - mean)
}

// denseInnovation is the part of a Kalman update that no measurement affects.
type denseInnovation struct {
	expected   *mat.VecDense
	gain, cov  mat.Dense
	likelihood *distmv.Normal
}

func (f *Dense) innovate(c denseComponent) (*denseInnovation, error) {
	size, sensor := c.mean.Len(), f.sensor.Sensor
	lastMean, lastCov := f.last(c)
	var k denseInnovation
	var cross, s, inverse, shrink mat.Dense
	expected, a, noise, err := linearise(sensor.Map(), sensor.R, lastMean, lastCov, f.config.Cubature && sensor.Function != nil)
	k.expected = expected
	if err != nil {
		return nil, err
	}
	cross.Mul(c.cov.Slice(0, size, size-f.n, size), a.T())
	s.Product(a, lastCov, a.T())
	s.Add(&s, noise)
	var ok bool
	k.likelihood, ok = distmv.NewNormal(make([]float64, expected.Len()), mat.NewSymDense(k.expected.Len(), s.RawMatrix().Data), nil)
	if !ok || inverse.Inverse(&s) != nil {
		return nil, errDenseSingular
	}
	k.gain.Mul(&cross, &inverse)
	shrink.Mul(&k.gain, cross.T())
	shrink.Sub(c.cov, &shrink)
	k.cov.Add(&shrink, shrink.T())
	k.cov.Scale(0.5, &k.cov)
	return &k, nil
}

func (f *Dense) residual(k *denseInnovation, z []float64) *mat.VecDense {
	return difference(f.sensor.Sensor.Map(), mat.NewVecDense(len(z), z), k.expected)
}

// correct is the update, followed by pruning.
func (f *Dense) correct(prior []denseComponent, scan model.Scan) ([]denseComponent, error) {
	innovations, hits := make([]*denseInnovation, len(prior)), make([][]float64, len(prior))
	support := make([]float64, scan.Len())
	var mass, missedMass float64
	for j, c := range prior {
		var err error
		if innovations[j], err = f.innovate(c); err != nil {
			return nil, err
		}
		mass, missedMass = mass+c.weight, missedMass+c.weight*(1-f.pd(c))
		for i := range support {
			z := scan.At(i)
			hits[j] = append(hits[j], c.weight*f.pd(c)*innovations[j].likelihood.Prob(f.residual(innovations[j], z).RawVector().Data)/f.sensor.Clutter.Density(z))
			support[i] += hits[j][i]
		}
	}
	missed, detected := 1.0, make([]float64, len(support))
	for i, s := range support {
		detected[i] = 1 / (max(f.sensor.Clutter.Rate.At(f.step), core.LeastRate) + s)
	}
	if f.rho != nil {
		f.rho.predict(f.config.Survival, f.model.Births, f.step)
		var err error
		if missed, err = f.rho.update(detected, support, mass, missedMass, &f.sensor.Clutter, f.step); err != nil {
			return nil, err
		}
	}

	var out []denseComponent
	for j, c := range prior {
		for i, hit := range hits[j] {
			if child := c; hit*detected[i] > f.config.Prune {
				var mean mat.VecDense
				mean.MulVec(&innovations[j].gain, f.residual(innovations[j], scan.At(i)))
				mean.AddVec(&mean, c.mean)
				child.weight, child.u, child.mean, child.cov = hit*detected[i], c.u+1, &mean, &innovations[j].cov
				child.detections = append(slices.Clip(c.detections), int32(i))
				out = append(out, child)
			}
		}
	}
	for _, c := range prior {
		c.weight, c.v, c.detections = missed*c.weight*(1-f.pd(c)), c.v+1, append(slices.Clip(c.detections), -1)
		if c.weight > f.config.Prune {
			out = append(out, c)
		}
	}
	return out, nil
}

// absorb is the paper's Table I.
func (f *Dense) absorb(left []denseComponent) ([]denseComponent, error) {
	heaviestFirst := func(a, b denseComponent) int { return cmp.Compare(b.weight, a.weight) }
	slices.SortStableFunc(left, heaviestFirst)
	var out []denseComponent
	for len(left) > 0 {
		top := left[0]
		topMean, topCov := f.last(top)
		var rest []denseComponent
		var weight, pd, variance float64
		for _, c := range left {
			mean, cov := f.last(c)
			if !f.settings.OwnCovariance {
				cov = topCov
			}
			var difference, solved mat.VecDense
			difference.SubVec(mean, topMean)
			if solved.SolveVec(cov, &difference) != nil {
				return nil, errDenseSingular
			}
			if mat.Dot(&difference, &solved) > f.settings.Absorb {
				rest = append(rest, c)
				continue
			}
			m, v := betaMoments(c.u, c.v)
			weight, pd, variance = weight+c.weight, pd+c.weight*m, variance+c.weight*v
		}
		top.weight = weight
		if f.beta.Average {
			top.u, top.v = betaParameters(pd/weight, variance/weight)
		}
		out, left = append(out, top), rest
	}
	slices.SortStableFunc(out, heaviestFirst)
	return out[:min(len(out), f.settings.MaxComponents)], nil
}

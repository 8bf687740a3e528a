package filters

import (
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

const (
	// rounding is the relative change that cannot alter a float64 sum.
	rounding = 0x1p-53
	// leastRate stands in for a clutter rate of 0, so that a measurement which
	// no component can explain is dropped instead of dividing 0 by 0.
	leastRate = 1e-300
)

// core is what every fast filter shares: the Kalman bank, the detection model,
// the components' weights, and the reporting of trajectories.
type core struct {
	model     *Model
	settings  *Settings
	bank      *kalman.Bank
	detection detection
	sorter    kalman.Sorter

	step     int
	rate     float64   // of clutter, in the last scan
	weights  []float64 // of the components; after predict, of the slots
	pd       []float64 // mean detection probability of each slot
	scale    []float64 // multiplies each slot's likelihood in hits
	sparsity []float64 // 1/c̄(z) for each measurement
	hits     []kalman.Child

	reported []report
	estimate []model.Trajectory
}

// report is a component that belongs to the estimate.
type report struct {
	component int
	weight    float64
}

func newCore(k *Kind, m *Model, s *Settings) core {
	return core{model: m, settings: s, bank: kalman.New(m.Motion, m.Sensor, m.Births), detection: k.detection(m, s)}
}

func (c *core) reset() {
	c.step, c.weights, c.reported = 0, c.weights[:0], c.reported[:0]
	c.bank.Reset()
	c.detection.reset()
}

// predict moves every component one step on, and adds the births.
func (c *core) predict(scan model.Scan) error {
	if err := checkScan(scan, len(c.model.Clutter.Region)); err != nil {
		return err
	}
	c.step++
	c.rate = c.model.Clutter.Rate.At(c.step)
	for i := range c.weights {
		c.weights[i] *= c.settings.Survival
	}
	for i := range c.model.Births {
		c.weights = append(c.weights, c.model.Births[i].Weight)
	}
	c.bank.Predict(scan)
	c.pd, c.scale = vec.Resize(c.pd, len(c.weights)), vec.Resize(c.scale, len(c.weights))
	c.detection.predict(c.pd)
	return nil
}

// gate sets hits to scale·q(z)/c̄(z) for every slot and measurement where that
// can matter beside the given level of clutter, or survive pruning.
func (c *core) gate(scan model.Scan, level float64) {
	floor := level * min(rounding, c.settings.Prune)
	clutter := &c.model.Clutter
	if len(clutter.Hotspots) == 0 {
		volume := clutter.Region.Volume()
		for i := range c.scale {
			c.scale[i] *= volume
		}
		c.hits = c.bank.Gate(c.hits, c.scale, floor)
		return
	}
	c.sparsity = vec.Resize(c.sparsity, scan.Len())
	sparsest := 0.0
	for i := range c.sparsity {
		c.sparsity[i] = 1 / clutter.Density(scan.At(i))
		sparsest = max(sparsest, c.sparsity[i])
	}
	c.hits = c.bank.Gate(c.hits, c.scale, floor/sparsest)
	for i := range c.hits {
		c.hits[i].Weight *= c.sparsity[c.hits[i].Z]
	}
}

// keep makes the children the components.
func (c *core) keep(children []kalman.Child) {
	c.bank.Keep(children)
	c.detection.keep(children)
	c.weights = vec.Resize(c.weights, len(children))
	for i := range children {
		c.weights[i] = children[i].Weight
	}
}

// ClutterRate implements ClutterLearner.
func (c *core) ClutterRate() float64 { return c.rate }

// Estimate implements Filter.
func (c *core) Estimate() []model.Trajectory { return c.EstimateWindow(c.settings.L) }

// EstimateWindow implements Windowed.
func (c *core) EstimateWindow(window int) []model.Trajectory {
	c.estimate = vec.Resize(c.estimate, len(c.reported))
	for i, r := range c.reported {
		t := &c.estimate[i]
		c.bank.Report(t, r.component, max(window, 1))
		t.Weight = r.weight
		c.detection.describe(t, r.component)
	}
	return c.estimate
}

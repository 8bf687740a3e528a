package core

import (
	"errors"
	"math"
	"slices"

	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

// Look is what a family needs to know of the current look. It treats each as a step
// of a filter with one sensor, in which nothing is born or dies unless it is the First.
type Look struct {
	model.Look
	First    bool
	Survival float64
	Births   []float64 // the weight of each
	Clutter  *model.Clutter
	Rate     float64 // of the clutter in this look

	steps float64 // the length of the step, over the usual one
	share float64 // of a whole scan's clutter that is in the beam
}

// IsBlind reports whether no sensor looks. Nothing is then detected or missed.
func (l *Look) IsBlind() bool { return l.Sensor == kalman.Blind }

// leastShare is that of a beam which points outside the coverage.
const leastShare = 1e-9

// Share returns how much of a whole scan's clutter is in the beam. It is positive.
func (l *Look) Share() float64 { return l.share }

// IsOutside reports whether the beam misses the coverage, so that the look says nothing of the clutter.
func (l *Look) IsOutside() bool { return l.share <= leastShare }

var noClutter model.Clutter

// Update implements filters.Filter.
func (c *Core) Update(scan model.Scan) error {
	if len(c.Model.Sensors) > 1 {
		return errors.New("filters: the model has several sensors, so call UpdateLooks")
	}
	c.only[0].Scan = scan
	return c.UpdateLooks(c.Model.DT, c.only[:])
}

// UpdateLooks implements filters.Fuser, by the iterated corrector.
func (c *Core) UpdateLooks(interval float64, looks []model.Look) error {
	if err := CheckLooks(looks, c.Model.Sensors); err != nil {
		return err
	}
	if err := c.Bank.Advance(interval); err != nil {
		return err
	}
	c.begin(interval/c.Model.DT, looks)
	l := &c.Look
	if len(looks) == 0 {
		l.Look, l.Clutter, l.Rate, l.share = model.Look{Sensor: kalman.Blind}, &noClutter, 0, 1
		c.correct(l.Scan)
	}
	for i := range looks {
		l.Look = looks[i]
		c.findClutter()
		c.correct(l.Scan)
		l.First, l.Survival, l.Births = false, 1, l.Births[:0]
	}
	return nil
}

// begin starts a step that is so many usual steps long.
func (c *Core) begin(steps float64, looks []model.Look) {
	c.Step++
	c.Clock += steps
	c.looks = looks
	l := &c.Look
	l.First, l.steps, l.Survival, l.Births = true, steps, c.Survival, l.Births[:0]
	if steps != 1 {
		l.Survival = math.Pow(c.Survival, steps)
	}
	born := model.BirthsOver(c.Survival, steps)
	for i := range c.Model.Births {
		l.Births = append(l.Births, c.Model.Births[i].WeightAt(c.Step)*born)
	}
	if c.sights != nil {
		c.noteSights(steps, looks)
	}
}

// findClutter sets the look's clutter. A beam thins it, and leaves its intensity as it is.
func (c *Core) findClutter() {
	l := &c.Look
	l.Clutter, l.share = &c.Model.Sensors[l.Sensor].Clutter, 1
	if !l.Arc.IsWhole() {
		bearings := [2]float64{-math.Pi, math.Pi}
		if axis := slices.Index(c.Model.Sensors[l.Sensor].Sensor.Quantities(), model.Bearing); axis >= 0 {
			bearings = l.Clutter.Region[axis]
		}
		l.share = max(l.Arc.Share(bearings), leastShare)
	}
	rate := l.Clutter.Rate.At(c.Step)
	if c.LearnRate {
		rate = c.beliefs[l.Sensor].predict(float64(l.Scan.Len()), l.share)
	}
	c.rates[l.Sensor], l.Rate = rate, rate*l.share
}

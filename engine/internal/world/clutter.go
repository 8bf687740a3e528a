package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

func (s *Station) buildClutter(c *schema.Checker, cfg *schema.Config) {
	s.clutterKeys = cfg.Clutter
	if own := s.Keys.Clutter; own != nil {
		c.Err = cmp.Or(c.Err, schema.Decode(&s.clutterKeys, own, s.Key+".clutter"))
	}
	s.setClutter(c, s.clutterKeys, func(name string) string { return s.keyOf("clutter", s.Keys.Clutter, name) })
}

// setClutter checks some keys, which the function names, and makes their model.
func (s *Station) setClutter(c *schema.Checker, from schema.Clutter, key func(string) string) {
	out := model.Clutter{Rate: from.Rate, Count: model.CountLaw(from.Count), Size: from.Size, Region: s.Region, Quantities: s.Quantities}
	out.Polar = slices.Equal(s.Quantities, []model.Quantity{model.Range, model.Bearing})
	c.Schedule(key("rate"), from.Rate, maxRate)
	c.OneOf(key("count"), from.Count, string(model.Poisson), string(model.NegativeBinomial), string(model.Binomial))
	for _, r := range from.Rate {
		least := max(0.01, r.Value/maxRate)
		c.Require(out.Count != model.NegativeBinomial || from.Size >= least, key("size"),
			"is %v, but a negative-binomial count needs a size of at least %v: its variance is rate + rate²/size", from.Size, least)
		c.Require(out.Count != model.Binomial || from.Size > r.Value && from.Size == math.Trunc(from.Size) && from.Size <= 1e9, key("size"),
			"is %v, but a binomial count needs a whole number of trials above the rate, %v, and at most 1e9", from.Size, r.Value)
	}
	each := "one for each axis of scenario.region"
	if s.Keys.Coverage != nil {
		each = "one for each interval of " + s.Key + ".coverage"
	}
	if from.Region != nil && c.Require(len(from.Region) == len(s.Region), key("region"), "has %d intervals, but needs %s", len(from.Region), each) {
		out.Region = from.Region
		for i, interval := range from.Region {
			quantity := model.X // An axis with no name is checked as a length.
			if i < len(s.Quantities) {
				quantity = s.Quantities[i]
			}
			checkInterval(c, key("region"), quantity, interval)
		}
	}
	c.OneOf(key("uniform_in"), cmp.Or(from.UniformIn, "measurements"), "measurements", "space")
	if from.UniformIn == "space" && (s.Measures(model.Range) || s.Measures(model.Elevation)) {
		out.Dimensions = s.axes
	}
	share := 0.0
	for i, h := range from.Hotspots {
		at := fmt.Sprintf("%s[%d].", key("hotspots"), i+1)
		share += h.Weight
		c.Require(h.Weight >= 0 && share < 1, at+"weight", "is %v, but the weights are shares of all clutter, and must sum to less than 1", h.Weight)
		c.Length(at+"mean", h.Mean, len(out.Region), each)
		c.Length(at+"std", h.Std, len(out.Region), each)
		for _, std := range h.Std {
			c.Positive(at+"std", std)
		}
		out.Hotspots = append(out.Hotspots, model.Hotspot(h))
	}
	s.Clutter = out
}

// HighestRate returns the greatest mean number of false alarms in a scan.
func (s *Station) HighestRate() (rate float64) {
	for _, change := range s.Clutter.Rate {
		rate = max(rate, change.Value)
	}
	return rate
}

package schema

import (
	"cmp"
	"fmt"
	"math"

	"trajbench/model"
)

func (s *Station) setClutter(c *Checker, shared Clutter) {
	s.ClutterKeys = shared
	if own := s.Keys.Clutter; own != nil {
		c.Note(Decode(&s.ClutterKeys, own, s.Key+".clutter"))
	}
	s.checkClutter(c, &s.ClutterKeys, s.clutterKey)
	if s.ClutterKeys.Region == nil {
		s.ClutterKeys.Region = s.Region
	}
}

func (s *Station) clutterKey(name string) string { return s.keyOf("clutter", s.Keys.Clutter, name) }

// checkClutter checks the sensor's true clutter, or that which a filter is told. The function names its keys.
func (s *Station) checkClutter(c *Checker, from *Clutter, key func(string) string) {
	from.checkCount(c, key)
	each := "one for each axis of scenario.region"
	if s.Keys.Coverage != nil {
		each = "one for each interval of " + s.Key + ".coverage"
	}
	c.Require(from.Region == nil || len(from.Region) == len(s.Region), key("region"),
		"has %d intervals, but needs %s", len(from.Region), each)
	s.checkAngles(c, &from.written, "region", key("region"))
	for i, interval := range from.Region {
		quantity := model.X // An axis with no name is checked as a length.
		if i < len(s.Quantities) {
			quantity = s.Quantities[i]
		}
		c.interval(key("region"), quantity, interval)
	}
	c.OneOf(key("uniform_in"), cmp.Or(from.UniformIn, "measurements"), "measurements", "space")
	share := 0.0
	for i, h := range from.Hotspots {
		at := fmt.Sprintf("%s[%d].", key("hotspots"), i+1)
		share += h.Weight
		c.Require(h.Weight >= 0 && share < 1, at+"weight",
			"is %v, but the weights are shares of all clutter, and must sum to less than 1", h.Weight)
		c.Length(at+"mean", h.Mean, len(s.Region), each)
		c.Length(at+"std", h.Std, len(s.Region), each)
		s.checkAngles(c, &h.written, "mean", at+"mean")
		s.checkAngles(c, &h.written, "std", at+"std")
		for _, std := range h.Std {
			c.Positive(at+"std", std)
		}
	}
}

// checkCount checks the distribution of the number of false alarms.
func (k *Clutter) checkCount(c *Checker, key func(string) string) {
	c.Schedule(key("rate"), k.Rate, maxRate)
	c.OneOf(key("count"), k.Count, string(model.Poisson), string(model.NegativeBinomial), string(model.Binomial))
	for _, r := range k.Rate {
		switch model.CountLaw(k.Count) {
		case model.NegativeBinomial:
			least := max(0.01, r.Value/maxRate)
			c.Require(k.Size >= least, key("size"),
				"is %v, but a negative-binomial count needs a size of at least %v: its variance is rate + rate²/size",
				k.Size, least)
		case model.Binomial:
			c.Require(k.Size > r.Value && k.Size == math.Trunc(k.Size) && k.Size <= 1e9, key("size"),
				"is %v, but a binomial count needs a whole number of trials above the rate, %v, and at most 1e9",
				k.Size, r.Value)
		}
	}
}

// ClutterFillsSpace reports whether false alarms are uniform over an area or a volume, where that
// differs from being uniform over the measured values.
func (s *Station) ClutterFillsSpace() bool {
	return s.ClutterKeys.UniformIn == "space" && (s.Measures(model.Range) || s.Measures(model.Elevation))
}

// HighestRate returns the greatest mean number of false alarms in a scan.
func (s *Station) HighestRate() (rate float64) {
	for _, change := range s.ClutterKeys.Rate {
		rate = max(rate, change.Value)
	}
	return rate
}

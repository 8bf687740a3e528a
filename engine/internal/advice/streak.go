package advice

import (
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/truth"
)

const streakFormat = "with beta_inflation = %v, %q loses a target that is detected about %.0f times in a row and then missed once: set beta_inflation = 1"

// fatalStreak returns about how many detections in a row make a filter so sure of the
// next that one miss prunes the track. Each divides 1 − pD, from near 0.1, by the
// inflation, and a miss leaves an existence of about (1 − pD)/(1 − survival).
func fatalStreak(f *schema.Filter) float64 {
	kind := f.Traits
	if kind.Detection() != "beta" || f.BetaInflation == 1 {
		return math.Inf(1)
	}
	fatal := f.Prune * (1 - f.Survival)
	if kind.Family() == "tphd" {
		if f.AbsorbBeta == "average" && f.Absorb > 0 {
			return math.Inf(1) // averaging in the missed child undoes each detection's gain
		}
		fatal = f.Prune // a miss leaves a weight of 1 − pD
	}
	fatal = min(max(fatal, 1e-16), 0.05)
	return math.Ceil(math.Log(0.1/fatal) / math.Log(f.BetaInflation))
}

// StreakWarning returns a warning if so many steps leave room for a fatal streak, and otherwise "".
func StreakWarning(f *schema.Filter, steps int) string {
	if float64(steps) <= fatalStreak(f) {
		return ""
	}
	return fmt.Sprintf(streakFormat, f.BetaInflation, f.Name, fatalStreak(f))
}

// onStreaks warns where more than one target in a hundred would be lost so.
func (a *Adviser) onStreaks(s *world.Setup) {
	life, chances := 0, map[float64]bool{}
	for _, t := range s.Targets {
		life = max(life, t.Death-t.Birth+1)
		for _, c := range t.PD {
			chances[c.Value] = true
		}
	}
	for _, t := range s.Recorded {
		life = max(life, t.States.Len())
	}
	if s.Scenario.Truth == schema.Population {
		life = int(min(float64(s.Scenario.Steps), 3/(1-s.Scenario.TrueSurvival()))) // one in twenty lives longer
	}
	inherits := len(s.Targets) == 0 || slices.ContainsFunc(s.Targets, func(t truth.Target) bool { return t.PD == nil })
	for _, station := range s.Stations {
		for _, row := range station.Detection.ByRange {
			chances[row[1]] = true
		}
		for i := 0; inherits && station.Detection.ByRange == nil && i < len(station.Detection.PD); i++ {
			chances[station.Detection.PD[i].Value] = true
		}
	}
	for i := range s.Filters {
		f := &s.Filters[i]
		n := fatalStreak(f)
		for pd := range chances {
			if (float64(life)-n)*(1-pd)*math.Pow(pd, n) > 0.01 {
				a.warn(streakFormat, f.BetaInflation, f.Name, n)
				break
			}
		}
	}
}

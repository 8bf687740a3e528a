package phd

import (
	"math"
	"testing"

	"trajbench/filters/internal/detection"
)

// Four generators of Beta(3, 1) are missed or detected. By hand, one is then Beta(3, 2) and three are Beta(4, 1).
func TestGeneratorsKeepTheMomentsOfTheirMixture(t *testing.T) {
	g := generators{swept: 1, mass: 4, pd: detection.NewBeta(3, 1)}
	all := []generators{g}
	rate := updateGenerators(all, 0, &evidence{rate: 3, detected: []float64{0.5, 0.25, 0.25}}, 1)
	g = all[0]
	mean, square := (0.6+3*0.8)/4, (3.0*4+3*4*5)/(5*6)/4
	if math.Abs(rate-4*mean)+math.Abs(g.mass-4)+math.Abs(g.pd.Variance()-(square-mean*mean)) > 1e-12 {
		t.Errorf("the rate is %v, from %+v", rate, g)
	}
}

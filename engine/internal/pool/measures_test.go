package pool

import (
	"fmt"
	"slices"
	"testing"

	"trajbench/engine/internal/measure"
)

func TestTheOraclesNEESDoesNotDependOnTheCutoff(t *testing.T) {
	e := load("scenario1", "oracle", slices.Concat(population, []string{
		"runs=100", "metric={tm=false,rank_by='nees'}", "sweep.metric.c=[10,100,2000]",
	})...)
	points := summarise(t, e)
	for i, c := range []int{10, 100, 2000} {
		nees := points[i].Summaries[0].Of(measure.NEES)
		t.Logf("c = %d: %.3f", c, nees.Interval)
		between(t, fmt.Sprint("the NEES at c = ", c), nees.Value, 0.95, 1.05)
	}
}

func TestSkippingTheTrajectoryMetricChangesNoOtherMeasure(t *testing.T) {
	var names string
	for _, m := range measure.All()[1:] {
		names += "'" + m.Name + "',"
	}
	for _, trajectories := range []string{"alive", "all"} {
		sets := slices.Concat(population, []string{
			"runs=6", entries("gm-tphd", "tpmb", "gnn"), "metric.trajectories=" + trajectories,
			"metric.rank_by=gospa", "metric.measures=[" + names + "]",
		})
		with := pointsOf(t, "scenario1", sets...)[0]
		without := pointsOf(t, "scenario1", append(sets, "metric.tm=false")...)[0]
		for i := range with.Summaries {
			if without.Curves[i].Mean("tm") != nil {
				t.Error("the trajectory metric was computed")
			}
			for _, m := range measure.All()[1:] {
				// Text lets NaN equal itself.
				got := fmt.Sprint(*without.Summaries[i].Of(m), without.Curves[i].Of(m))
				want := fmt.Sprint(*with.Summaries[i].Of(m), with.Curves[i].Of(m))
				if got != want {
					t.Errorf("%s, filter %d, %s: got %s, want %s", trajectories, i, m.Name, got, want)
				}
			}
		}
	}
}

package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/measure"
)

// A model filter has log-normal distances that grow with the step. They are correlated between
// steps and between filters. It may lose its track at any step, and then has a fixed distance.
const (
	modelSteps   = 6
	logDeviation = 0.3
	lossChance   = 0.03 // at each step
	lossDistance = 4
)

// modelRun draws one run, given a standard normal value that the filters share.
func modelRun(rng *rand.Rand, factor, shared float64) series {
	distances, own, lost := make([]float64, modelSteps), rng.NormFloat64(), false
	for k := range distances {
		normal := (shared + own + rng.NormFloat64()) / math.Sqrt(3)
		distances[k] = (1 + 0.2*float64(k)) * math.Exp(logDeviation*normal)
		if lost = lost || rng.Float64() < lossChance; lost {
			distances[k] = lossDistance
		}
	}
	return series{}.with("tm", factor, distances)
}

// modelTruth returns the exact value for the factor 1.
func modelTruth(average measure.Average, first, last int) float64 {
	moment := func(step int, power float64) float64 {
		kept := math.Pow(1-lossChance, float64(step))
		spread := power * logDeviation
		logNormal := math.Pow(0.8+0.2*float64(step), power) * math.Exp(spread*spread/2)
		return kept*logNormal + (1-kept)*math.Pow(lossDistance, power)
	}
	var meanOfRMS, mean, square float64
	for step := first; step <= last; step++ {
		meanOfRMS += math.Sqrt(moment(step, 2))
		mean += moment(step, 1)
		square += moment(step, 2)
	}
	n := float64(last - first + 1)
	values := []float64{measure.MeanOfRMS: meanOfRMS / n, measure.Mean: mean / n, measure.RMS: math.Sqrt(square / n)}
	return values[average]
}

// ranksHold reports whether no filter is said to beat one whose factor is as low.
func ranksHold(p *Point, factors []float64) bool {
	for i, s := range p.Summaries {
		for j, beats := range s.Ranked.Beats {
			if beats && factors[i] >= factors[j] {
				return false
			}
		}
	}
	return true
}

func TestEachAveragesIntervalsCoverAKnownTruth(t *testing.T) {
	const runs = 50
	experiments, factors := sized(5000, 600), []float64{1, 1, 1, 1.5}
	type tally struct {
		plan    *measure.Plan
		truth   float64
		percent map[string]float64
	}
	var tallies []tally
	for average := range measure.Average(len(measure.AverageNames)) {
		all, some := planOf(measure.TM, average, measure.Steps{}), planOf(measure.TM, average, ranges[lastSteps])
		tallies = append(tallies,
			tally{all, modelTruth(average, 1, modelSteps), map[string]float64{}},
			tally{some, modelTruth(average, 2, 3), map[string]float64{}})
	}
	rng, shared, drawn := rand.New(rand.NewPCG(1, 2)), make([]float64, runs), make([]series, runs)
	for range experiments {
		for run := range shared {
			shared[run] = rng.NormFloat64()
		}
		var from blocks
		var cells []cell.Cell
		for filter, factor := range factors {
			for run := range drawn {
				drawn[run] = modelRun(rng, factor, shared[run])
			}
			from = append(from, recordsOf(measure.TM, modelSteps, drawn...))
			cells = append(cells, cell.Cell{Filter: filter, Runs: runs})
		}
		for _, c := range tallies {
			p := must(Summarise(from, cells, c.plan))
			for what, held := range map[string]bool{
				"value":      p.Summaries[0].Ranked.holds(c.truth),
				"difference": p.Pairs[2].Difference.holds((factors[0] - factors[3]) * c.truth),
				"ranks":      ranksHold(p, factors),
				"found":      p.Summaries[3].Ranked.RankLow > 1,
			} {
				if held {
					c.percent[what] += 100 / float64(experiments)
				}
			}
		}
	}
	// The intervals are asymptotic, so they get a point either way, and three standard errors.
	slack := 1 + 3*percentError(95, experiments)
	for _, c := range tallies {
		t.Logf("%s, steps %v: value %.1f%%, difference %.1f%%, ranks %.1f%%", measure.AverageNames[c.plan.Average],
			c.plan.Steps, c.percent["value"], c.percent["difference"], c.percent["ranks"])
		for _, what := range []string{"value", "difference"} {
			if math.Abs(c.percent[what]-95) > slack {
				t.Errorf("the %s is not covered in 95 ± %.1f%%", what, slack)
			}
		}
		if c.percent["ranks"] < 95-slack || c.percent["found"] < 50 {
			t.Error("the ranks are too often false, or seldom find the worst filter")
		}
	}
}

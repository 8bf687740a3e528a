package stats

import (
	"math/rand/v2"
	"slices"
	"testing"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/store"
)

// draws is a population for each filter, each with its own draw of runs.
type draws []population

func (d draws) Read(r *store.Record, cell experiment.Cell, block int) error {
	return d[cell.Point].Read(r, cell, block)
}

func equalFiltersAreSeldomToldApart(t *testing.T, p *population, rng *rand.Rand) {
	t.Helper()
	const experiments = 600
	for _, size := range [][2]int{{2, 30}, {2, 200}, {15, 30}, {15, 100}} {
		apart := 0
		for range experiments {
			var from draws
			var cells []experiment.Cell
			for i := range size[0] {
				one := population{steps: p.steps, errors: p.errors}
				for range size[1] {
					one.drawn = append(one.drawn, rng.IntN(len(p.errors[1])/p.steps))
				}
				from, cells = append(from, one), append(cells, experiment.Cell{Point: i, Filter: 1, Runs: size[1]})
			}
			point, _ := Summarise(from, cells, 1)
			if slices.ContainsFunc(point.Summaries, func(s Summary) bool { return s.RankLow > 1 }) {
				apart++
			}
		}
		if t.Logf("%d equal filters, %d runs: told apart %.1f%% of the time", size[0], size[1], 100*float64(apart)/experiments); apart > experiments/20 {
			t.Error("that is over 5%")
		}
	}
}

func stoppingKeepsCoverage(t *testing.T, p *population, truth *Point, rng *rand.Rand) {
	t.Helper()
	const experiments, most = 500, 2000
	for _, precision := range []float64{0.04, 0.02} {
		covered, runs := 0.0, 0
		for range experiments {
			one := population{steps: p.steps, errors: p.errors}
			for range most {
				one.drawn = append(one.drawn, rng.IntN(len(p.errors[1])/p.steps))
			}
			var progress Progress
			if err := progress.Advance(&one, []experiment.Cell{{Runs: most}, {Filter: 1, Runs: most}}, 1, precision); err != nil || !progress.Done {
				t.Fatal(err, progress)
			}
			one.drawn, runs = one.drawn[:progress.Runs], runs+progress.Runs
			for i, s := range one.summarise(t).Summaries {
				if want := truth.Summaries[i].TM.Value; s.TM.Low <= want && want <= s.TM.High {
					covered += 50.0 / experiments
				}
			}
		}
		if t.Logf("precision %v: stops at %d runs on average, and covers %.1f%%", precision, runs/experiments, covered); covered < 92 || covered > 98 {
			t.Error("that is outside 92% to 98%")
		}
	}
}

func TestRanksOfPlainCases(t *testing.T) {
	of := func(level float32) population {
		p := population{steps: 1}
		for run := range 40 {
			p.errors[0], p.drawn = append(p.errors[0], level+float32(run%5)/10), append(p.drawn, run)
		}
		return p
	}
	point, _ := Summarise(draws{of(2), of(1), of(1), of(9), of(0)}, []experiment.Cell{{Runs: 40}, {Point: 1, Runs: 40}, {Point: 2, Runs: 40}, {Point: 3, Runs: 12}, {Point: 4, Runs: 1}}, 1)
	for i, want := range [][2]int{{3, 4}, {1, 3}, {1, 3}, {4, 5}, {1, 5}} {
		if s := point.Summaries[i]; [2]int{s.RankLow, s.RankHigh} != want {
			t.Errorf("cell %d has the ranks %d to %d, want %v", i, s.RankLow, s.RankHigh, want)
		}
	}
}

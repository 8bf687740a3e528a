package stats

import (
	"math/rand/v2"
	"slices"
	"testing"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/store"
)

// draws is a population for each filter, each with its own draw of runs.
type draws []population

func (d draws) Read(r *store.Record, cell cell.Cell, block int) error {
	return d[cell.Point].Read(r, cell, block)
}

func equalFiltersAreSeldomToldApart(t *testing.T, p *population, rng *rand.Rand) {
	t.Helper()
	experiments := sized(600, 100)
	for _, size := range [][2]int{{2, 30}, {2, 200}, {15, 30}, {15, 100}} {
		apart := 0
		for range experiments {
			var from draws
			var cells []cell.Cell
			for i := range size[0] {
				one := population{steps: p.steps, errors: p.errors}
				one.draw(rng, size[1])
				from, cells = append(from, one), append(cells, cell.Cell{Point: i, Filter: 1, Runs: size[1]})
			}
			point, _ := Summarise(from, cells, plain)
			if slices.ContainsFunc(point.Summaries, func(s Summary) bool { return s.Ranked.RankLow > 1 }) {
				apart++
			}
		}
		percent := 100 * float64(apart) / float64(experiments)
		t.Logf("%d equal filters, %d runs: told apart %.1f%% of the time", size[0], size[1], percent)
		if !inBounds(percent, 0, 5, experiments) {
			t.Error("that is over 5%")
		}
	}
}

func stoppingKeepsCoverage(t *testing.T, p *population, truth *Point, rng *rand.Rand) {
	t.Helper()
	const most = 2000
	experiments := sized(500, 100)
	for _, precision := range []float64{0.04, 0.02} {
		covered, runs := 0.0, 0
		for range experiments {
			one := population{steps: p.steps, errors: p.errors}
			one.draw(rng, most)
			var progress Progress
			if err := progress.Advance(&one, []cell.Cell{{Runs: most}, {Filter: 1, Runs: most}}, plain, precision); err != nil || !progress.Done {
				t.Fatal(err, progress)
			}
			one.drawn, runs = one.drawn[:progress.Runs], runs+progress.Runs
			for i, s := range one.summarise(t).Summaries {
				if want := truth.Summaries[i].Ranked.Value; s.Ranked.Low <= want && want <= s.Ranked.High {
					covered += 50 / float64(experiments)
				}
			}
		}
		t.Logf("precision %v: stops at %d runs on average, and covers %.1f%%", precision, runs/experiments, covered)
		if !inBounds(covered, 92, 98, experiments) {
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
	point, _ := Summarise(draws{of(2), of(1), of(1), of(9), of(0)}, []cell.Cell{{Runs: 40}, {Point: 1, Runs: 40}, {Point: 2, Runs: 40}, {Point: 3, Runs: 12}, {Point: 4, Runs: 1}}, plain)
	for i, want := range [][2]int{{3, 4}, {1, 3}, {1, 3}, {4, 5}, {1, 5}} {
		if s := point.Summaries[i]; [2]int{s.Ranked.RankLow, s.Ranked.RankHigh} != want {
			t.Errorf("cell %d has the ranks %d to %d, want %v", i, s.Ranked.RankLow, s.Ranked.RankHigh, want)
		}
	}
}

func TestACellWithALowerCapDoesNotHoldTheOthersUp(t *testing.T) {
	steady, noisy := population{steps: 1}, population{steps: 1}
	for run := range 400 {
		steady.errors[0], noisy.errors[0] = append(steady.errors[0], 1), append(noisy.errors[0], float32(run%2))
		steady.drawn, noisy.drawn = append(steady.drawn, run), append(noisy.drawn, run)
	}
	for limit, want := range map[int]int{10: 64, 90: 96, 400: 400} {
		var p Progress
		if err := p.Advance(draws{steady, noisy}, []cell.Cell{{Runs: 400}, {Point: 1, Runs: limit}}, plain, 0.001); err != nil || !p.Done || p.Runs != want {
			t.Errorf("with a cap of %d it stops at %+v, want %d (%v)", limit, p, want, err)
		}
	}
}

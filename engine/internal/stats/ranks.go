package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// contest is two cells' difference, with what its margins are made from.
type contest struct {
	a, b    int
	value   float64
	runs    int
	margins func(t float64) (below, above float64)
}

// pairedContest takes the wider of Student's margin and Hall's on each side.
// Hall's follows a true skew, but is misled by the chance skew of equal filters.
func pairedContest(a, b int, value float64, m *moments, runs int) contest {
	return contest{a, b, value, runs, func(t float64) (_, _ float64) {
		below, above := m.margins(runs, t)
		plain := t * math.Sqrt(m.variance(float64(runs))/float64(runs))
		return max(below, plain), max(above, plain)
	}}
}

// looseContest adds two cells' own margins, which holds whatever their correlation.
func looseContest(a, b int, value float64, x, y *sample) contest {
	return contest{a, b, value, min(x.cell.Runs, y.cell.Runs), func(t float64) (_, _ float64) {
		xBelow, xAbove := x.influence.margins(x.cell.Runs, t)
		yBelow, yAbove := y.influence.margins(y.cell.Runs, t)
		return xBelow + yAbove, xAbove + yBelow
	}}
}

// rank makes all the claims "a is better than b" that it can while the chance
// of any false one is 5%, by Holm's steps over both directions of every pair. A cell's
// possible ranks follow (Mogstad, Romano, Shaikh and Wilhelm, Rev. Econ. Stud. 91(1), 2024).
func (p *Point) rank(contests []contest) {
	const rounding = 1e-6 // of tm: the stored errors have seven digits
	n := len(p.Summaries)
	for i := range p.Summaries {
		p.Summaries[i].RankLow, p.Summaries[i].RankHigh, p.Summaries[i].Beats = 1, n, make([]bool, n)
	}
	for open, before := 2*len(contests), 0; open != before; {
		before = open
		quantiles := map[int]float64{}
		for _, c := range contests {
			winner, loser := c.a, c.b
			if c.value > 0 {
				winner, loser = loser, winner
			}
			w, l := &p.Summaries[winner], &p.Summaries[loser]
			if c.runs < 2 || w.Beats[loser] || math.Abs(c.value) <= rounding*l.TM.Value {
				continue
			}
			if quantiles[c.runs] == 0 {
				quantiles[c.runs] = distuv.StudentsT{Sigma: 1, Nu: float64(c.runs - 1)}.Quantile(1 - 0.05/float64(before))
			}
			if below, above := c.margins(quantiles[c.runs]); c.value > max(below, 0) || -c.value > max(above, 0) {
				w.Beats[loser], w.RankHigh, l.RankLow, open = true, w.RankHigh-1, l.RankLow+1, open-1
			}
		}
	}
}

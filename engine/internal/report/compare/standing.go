package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"trajbench/engine/internal/report/figures"
	"trajbench/engine/internal/report/table"
	"trajbench/plots"
)

const method = "A filter's score is the share of its rivals that it beats in a scenario, where a tie counts half, averaged over each experiment and then over the experiments."

// standing is one filter's results over all scenarios.
type standing struct {
	name, marked   string
	score          float64 // NaN for one that never competes, such as the oracle
	entered, leads int     // scenarios, and those in which it is the best or tied with it
}

// standings returns every filter's, the best first.
func (c *Comparison) standings() (all []standing) {
	for _, s := range c.studies {
		for filter, f := range s.First.Filters {
			if !slices.ContainsFunc(all, func(o standing) bool { return o.name == f.Name }) {
				all = append(all, c.standingOf(f.Name, s.MarkedName(filter)))
			}
		}
	}
	slices.SortStableFunc(all, func(a, b standing) int { return cmp.Compare(b.score, a.score) })
	return all
}

func (c *Comparison) standingOf(name, marked string) standing {
	out, studies := standing{name: name, marked: marked}, 0.0
	for _, s := range c.studies {
		sum, points := 0.0, 0
		for point := range s.Points() {
			cell, rivals := s.cell(point, name), s.Rivals(point, c.by)
			if len(rivals) < 2 || !slices.Contains(rivals, cell) {
				continue
			}
			sum, points = sum+c.shareBeaten(s, cell, rivals), points+1
			if s.Standing(cell, c.by) != "" {
				out.leads++
			}
		}
		if points > 0 {
			out.score, out.entered, studies = out.score+sum/float64(points), out.entered+points, studies+1
		}
	}
	out.score /= studies
	return out
}

func (c *Comparison) shareBeaten(s *study, cell int, rivals []int) float64 {
	beats := func(a, b int) bool { return s.Summaries[a].Of(c.by).Beats[s.Cells[b].Filter] }
	won := 0.0
	for _, rival := range rivals {
		if beats(cell, rival) {
			won++
		} else if rival != cell && !beats(rival, cell) {
			won += 0.5
		}
	}
	return won / float64(len(rivals)-1)
}

func (s *standing) percent() string {
	if math.IsNaN(s.score) {
		return "–"
	}
	return strconv.FormatFloat(100*s.score, 'f', 0, 64)
}

func (c *Comparison) verdict(all []standing) (sentences []string) {
	if first := all[0]; first.entered > 0 {
		verb := "has"
		if len(all) > 1 && math.Abs(all[1].score-first.score) < 1e-9 {
			verb = "shares"
		}
		sentences = append(sentences, fmt.Sprintf("%s %s the highest score by %s, %s%%. It is best or tied with the best in %d of its %d scenarios.",
			first.marked, verb, c.by.Label, first.percent(), first.leads, first.entered))
	}
	if slices.ContainsFunc(all, func(s standing) bool { return s.entered > 0 && s.entered < len(c.scenarios) }) {
		sentences = append(sentences, "Some filters are not in every scenario, so their scores are over other rivals and other scenarios.")
	}
	return sentences
}

func standingTable(all []standing, scenarios int) *table.Table {
	t := &table.Table{Name: "standing", Source: csvFile, Header: []string{"filter", "score (%)", "best or tied", "scenarios"}, Labels: 1}
	t.Title = fmt.Sprintf("The standing over %d scenarios. %s", scenarios, method)
	for _, s := range all {
		if s.entered > 0 {
			t.Add(s.marked, s.percent(), strconv.Itoa(s.leads), strconv.Itoa(s.entered))
		}
	}
	return t
}

func standingFigure(all []standing) *figures.Figure {
	p := plots.Panel{X: plots.Axis{Label: "Score (%)", Include: []float64{0, 100}}}
	for _, s := range slices.Backward(all) {
		if y := float64(len(p.Y.Names)); s.entered > 0 {
			p.Y.Names = append(p.Y.Names, s.name)
			p.Series = append(p.Series, plots.Series{Form: plots.Track, X: []float64{0, 100 * s.score}, Y: []float64{y, y}})
		}
	}
	return &figures.Figure{Figure: plots.Figure{Panels: []plots.Panel{p}}, Name: "standing", Caption: method}
}

package bruteforce

import (
	"cmp"
	"slices"
)

// Hypothesis is a weighted set of Bernoullis. The mass of each is its probability of existence.
type Hypothesis struct {
	Weight float64
	Tracks []Mixture
}

// Posterior is a Poisson multi-Bernoulli mixture, with its heaviest hypothesis first.
type Posterior struct {
	World
	Labelled   bool    // Each birth is a Bernoulli, and not a Poisson intensity.
	Negligible float64 // Hypotheses below this weight are dropped.
	Hypotheses []Hypothesis
	undetected Mixture
}

// NewPosterior returns the posterior before step 1.
func NewPosterior(w World, labelled bool) *Posterior {
	return &Posterior{World: w, Labelled: labelled, Hypotheses: []Hypothesis{{Weight: 1}}}
}

// Update replaces each hypothesis by one for every joint event.
func (p *Posterior) Update(scan []float64) {
	p.undetected = p.predicted(p.undetected)
	if !p.Labelled {
		p.undetected = append(p.undetected, p.Births...)
	}
	var children []Hypothesis
	for _, h := range p.Hypotheses {
		var tracks []Mixture
		for _, track := range h.Tracks {
			tracks = append(tracks, p.predicted(track))
		}
		for i := 0; p.Labelled && i < len(p.Births); i++ {
			tracks = append(tracks, Mixture{p.Births[i]})
		}
		children = p.appendEvents(children, Hypothesis{Weight: h.Weight}, tracks, scan, make([]bool, len(scan)))
	}
	p.undetected = p.missed(p.undetected)
	total := 0.0
	for _, h := range children {
		total += h.Weight
	}
	for i := range children {
		children[i].Weight /= total
	}
	p.Hypotheses = slices.DeleteFunc(children, func(h Hypothesis) bool { return h.Weight < p.Negligible })
	slices.SortStableFunc(p.Hypotheses, func(a, b Hypothesis) int { return cmp.Compare(b.Weight, a.Weight) })
}

// with returns the hypothesis with one more Bernoulli, which has the given evidence.
// with writes over any track that an earlier call added to h, so a finished hypothesis must be copied.
func (h Hypothesis) with(track Mixture, evidence float64) Hypothesis {
	return Hypothesis{h.Weight * evidence, append(h.Tracks, track.times(1/evidence))}
}

// appendEvents gives each remaining track a free measurement or none. Every
// measurement then has a place for a new Bernoulli, which is empty if it is taken.
func (p *Posterior) appendEvents(out []Hypothesis, h Hypothesis, tracks []Mixture, scan []float64, taken []bool) []Hypothesis {
	if len(tracks) == 0 {
		for j, z := range scan {
			if taken[j] {
				h = h.with(nil, 1)
			} else {
				first := p.detected(p.undetected, z)
				h = h.with(first, p.clutter()+first.Mass())
			}
		}
		return append(out, Hypothesis{h.Weight, slices.Clone(h.Tracks)})
	}
	out = p.appendEvents(out, h.with(p.missed(tracks[0]), 1-p.PD*tracks[0].Mass()), tracks[1:], scan, taken)
	for j, z := range scan {
		if child := p.detected(tracks[0], z); !taken[j] && child.Mass() > 1e-30 {
			taken[j] = true
			out = p.appendEvents(out, h.with(child, child.Mass()), tracks[1:], scan, taken)
			taken[j] = false
		}
	}
	return out
}

// Marginals returns each Bernoulli, summed over the hypotheses.
func (p *Posterior) Marginals() []Mixture {
	tracks := make([]Mixture, len(p.Hypotheses[0].Tracks))
	for _, h := range p.Hypotheses {
		for i, track := range h.Tracks {
			for _, g := range track.times(h.Weight) {
				same := func(o Gaussian) bool { return o.Mean == g.Mean && o.Variance == g.Variance }
				if at := slices.IndexFunc(tracks[i], same); at >= 0 {
					tracks[i][at].Weight += g.Weight
				} else {
					tracks[i] = append(tracks[i], g)
				}
			}
		}
	}
	return tracks
}

// Marginalise leaves one hypothesis of the marginals, as TPMB and LMB do. With
// merge set, each is then one Gaussian, as in JIPDA.
func (p *Posterior) Marginalise(merge bool) {
	tracks := slices.DeleteFunc(p.Marginals(), func(m Mixture) bool { return m.Mass() == 0 })
	for i := 0; merge && i < len(tracks); i++ {
		tracks[i] = tracks[i].merged()
	}
	p.Hypotheses = []Hypothesis{{1, tracks}}
}

// ExpectedCount returns the mean number of living targets.
func (p *Posterior) ExpectedCount() float64 {
	count := p.undetected.Mass()
	for _, h := range p.Hypotheses {
		for _, track := range h.Tracks {
			count += h.Weight * track.Mass()
		}
	}
	return count
}

// Likely returns the weight and the heaviest mean of the best hypothesis's
// Bernoullis that more likely exist than not, in order along the line.
func (p *Posterior) Likely() (found []Gaussian) {
	for _, track := range p.Hypotheses[0].Tracks {
		if track.Mass() > 0.5 {
			found = append(found, Gaussian{Weight: track.Mass(), Mean: track.Heaviest().Mean})
		}
	}
	return inOrder(found)
}

func inOrder(found []Gaussian) []Gaussian {
	slices.SortFunc(found, func(a, b Gaussian) int { return cmp.Compare(a.Mean, b.Mean) })
	return found
}

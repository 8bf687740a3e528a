package bernoulli

import (
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
)

// hypothesis is a global hypothesis: a weighted set of local ones.
type hypothesis struct {
	tracks.Span // of members
	weight      float64
}

// clusters is a product of independent mixtures of hypotheses. Each mixture's
// weights sum to 1, and the heaviest is first.
type clusters struct {
	spans      []tracks.Span // of hypotheses
	hypotheses []hypothesis
	members    []int32
}

func (c *clusters) reset() {
	c.spans, c.hypotheses, c.members = c.spans[:0], c.hypotheses[:0], c.members[:0]
}

func (c *clusters) of(cluster int) []hypothesis {
	return c.hypotheses[c.spans[cluster].From:c.spans[cluster].To]
}

func (c *clusters) membersOf(h hypothesis) []int32 { return c.members[h.From:h.To] }

// endHypothesis makes a hypothesis of the members that were appended since the given one.
func (c *clusters) endHypothesis(from int, weight float64) {
	c.hypotheses = append(c.hypotheses, hypothesis{tracks.Span{From: from, To: len(c.members)}, weight})
}

// endCluster makes a cluster of the hypotheses that were added since the last.
func (c *clusters) endCluster() {
	from := 0
	if len(c.spans) > 0 {
		from = c.spans[len(c.spans)-1].To
	}
	c.spans = append(c.spans, tracks.Span{From: from, To: len(c.hypotheses)})
}

// product multiplies mixtures, and keeps the heaviest terms.
type product struct {
	terms, next []term // each names one hypothesis and an earlier term
	all         []term

	sorter  kalman.Sorter
	weights []float64
	order   []int32
}

type term struct {
	hypothesis, earlier int32
	weight              float64 // relative to the heaviest
}

func (p *product) reset() {
	p.terms, p.all = append(p.terms[:0], term{-1, -1, 1}), p.all[:0]
}

// times multiplies by a cluster. Both lists are heaviest first, so term a with
// hypothesis b is behind at least (a+1)(b+1) − 1 others.
func (p *product) times(c *clusters, cluster, most int, least float64) {
	list, base := c.of(cluster), int32(len(p.all))
	p.all, p.next = append(p.all, p.terms...), p.next[:0]
	for a, t := range p.terms {
		for b, h := range list[:min(len(list), most/(a+1))] {
			w := t.weight * h.weight / list[0].weight
			if w <= least {
				break
			}
			p.next = append(p.next, term{int32(c.spans[cluster].From + b), base + int32(a), w})
		}
	}
	if len(list) > 1 && len(p.terms) > 1 {
		p.weights = p.weights[:0]
		for _, t := range p.next {
			p.weights = append(p.weights, t.weight)
		}
		p.order, p.terms = p.sorter.Order(p.order, p.weights), p.terms[:0]
		for _, i := range p.order[:min(len(p.order), most)] {
			p.terms = append(p.terms, p.next[i])
		}
		return
	}
	p.terms, p.next = p.next[:min(len(p.next), most)], p.terms
}

// appendMembers appends the local hypotheses of a term.
func (p *product) appendMembers(dst []int32, c *clusters, t term) []int32 {
	for ; t.hypothesis >= 0; t = p.all[t.earlier] {
		dst = append(dst, c.membersOf(c.hypotheses[t.hypothesis])...)
	}
	return dst
}

// merger adds up hypotheses that have the same members, which it knows by a
// 64-bit sum of their hashes.
type merger struct {
	table []int32 // indices of hypotheses plus 1
	keys  []uint64
}

// hash is the output function of SplitMix64, in which every bit depends on every bit of the argument.
func hash(member int32) uint64 {
	x := (uint64(member) + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (a *merger) reset(most int) {
	size := 4
	for size < 2*most {
		size *= 2
	}
	a.table, a.keys = vec.Resize(a.table, size), a.keys[:0]
	clear(a.table)
}

// add ends a hypothesis of the cluster that is being built, or adds its weight to an equal one.
func (a *merger) add(c *clusters, from int, weight float64) {
	var key uint64
	for _, member := range c.members[from:] {
		key += hash(member)
	}
	first, mask := len(c.hypotheses)-len(a.keys), uint64(len(a.table)-1)
	for at := key & mask; ; at = (at + 1) & mask {
		if i := int(a.table[at]); i == 0 {
			a.keys = append(a.keys, key)
			a.table[at] = int32(len(a.keys))
			c.endHypothesis(from, weight)
			return
		} else if a.keys[i-1] == key {
			c.hypotheses[first+i-1].weight += weight
			c.members = c.members[:from]
			return
		}
	}
}

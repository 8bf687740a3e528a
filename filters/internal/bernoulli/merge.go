package bernoulli

// mergeLocalHypotheses lets the likeliest of a target's local hypotheses stand for
// all that have had the same recent measurements, as N-scan pruning does. They differ
// only in a past that no later scan can decide, and would double the hypotheses for good.
func (f *Mixture) mergeLocalHypotheses() {
	f.merger.reset(len(f.updated))
	merged := false
	for i := range f.updated {
		l := &f.updated[i]
		l.index = int32(i)
		if !l.recent.isSettled() {
			continue
		}
		// The global hypotheses are heaviest first, so the first with a history is the likeliest.
		if first := f.firstLike(l); first != l {
			l.index = first.index
			first.marginal += l.marginal
			l.marginal = 0
			merged = true
		}
	}
	for i := 0; merged && i < len(f.posterior.members); i++ {
		if m := f.posterior.members[i]; m >= 0 {
			f.posterior.members[i] = f.updated[m].index
		}
	}
}

// firstLike returns the first local hypothesis with the same target and history, by a hash table.
func (f *Mixture) firstLike(l *localHypothesis) *localHypothesis {
	const prime = 1099511628211
	key := uint64(l.target)
	for _, z := range l.recent.steps {
		key = key*prime + uint64(z)
	}
	table := f.merger.table
	mask := uint64(len(table) - 1)
	for at := hash(int32(key^key>>32)) & mask; ; at = (at + 1) & mask {
		if table[at] == 0 {
			table[at] = l.index + 1
			return l
		}
		if first := &f.updated[table[at]-1]; first.target == l.target && first.recent.steps == l.recent.steps {
			return first
		}
	}
}

// Package bernoulli is the multi-Bernoulli family, in which each target has a
// probability of existence of its own.
package bernoulli

// Settings are those that this family reads.
type Settings struct {
	MaxComponents int // Bernoullis, and also undetected components
	MaxAncestries int // in one Bernoulli
}

// span is a range of a list.
type span struct{ from, to int }

package lp

import "slices"

// resize returns s with length n and unspecified content.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// zeros returns s with length n and all zero.
func zeros[T any](s []T, n int) []T {
	s = resize(s, n)
	clear(s)
	return s
}

// Package vec has the slice helpers and vector kernels of the filters' hot loop.
package vec

import "slices"

// Resize returns s with length n and unspecified content, allocating only to grow.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, 2*n)
	}
	return s[:n]
}

// Extend returns s with n more elements, which keep what the storage held.
// It doubles, as append's smaller steps would copy a long run many times.
func Extend[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		s = slices.Grow(s, max(n, len(s)))
	}
	return s[:len(s)+n]
}

// Count returns 1 for true and 0 for false. Adding it needs no branch, and in
// the hot loop a mispredicted branch costs more than the arithmetic.
func Count(b bool) int {
	if b {
		return 1
	}
	return 0
}

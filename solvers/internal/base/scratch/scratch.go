// Package scratch reuses memory between solves.
package scratch

import "slices"

// Resize returns a slice of length n, in s's memory if that suffices. Its contents are stale.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Package lists has the few operations on slices that the standard library lacks. None changes its argument.
package lists

import "slices"

// Map returns what a function gives for each item.
func Map[T, U any](items []T, of func(T) U) []U {
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = of(item)
	}
	return mapped
}

// Filter returns the items that are such.
func Filter[T any](items []T, such func(T) bool) (kept []T) {
	for _, item := range items {
		if such(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// All reports whether every item is such.
func All[T any](items []T, such func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !such(item) })
}

// Group sorts items by a key. The keys are in the order of their first use.
func Group[T any, K comparable](items []T, key func(T) K) (keys []K, groups map[K][]T) {
	groups = map[K][]T{}
	for _, item := range items {
		k := key(item)
		if groups[k] == nil {
			keys = append(keys, k)
		}
		groups[k] = append(groups[k], item)
	}
	return keys, groups
}

// Distinct returns the items' different keys, in the order of their first use.
func Distinct[T any, K comparable](items []T, key func(T) K) []K {
	keys, _ := Group(items, key)
	return keys
}

// First returns the first count items, or all if there are fewer.
func First[T any](items []T, count int) []T { return slices.Clip(items[:min(len(items), count)]) }

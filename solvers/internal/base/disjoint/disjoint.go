// Package disjoint joins numbers into sets (union-find).
package disjoint

// Sets is a partition of 0..n-1.
type Sets []int32

// New returns n sets of one.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Find returns the smallest member of i's set.
func (s Sets) Find(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// Join makes one set of a's and b's.
func (s Sets) Join(a, b int) {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = int32(min(a, b))
}

// Groups lists the sets in the order of their smallest members, each in ascending order.
func (s Sets) Groups() [][]int {
	var groups [][]int
	places := make([]int, len(s))
	for i := range s {
		first := s.Find(i)
		if first == i {
			places[i] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[first]] = append(groups[places[first]], i)
	}
	return groups
}

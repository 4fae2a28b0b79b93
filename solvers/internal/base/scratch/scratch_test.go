package scratch

import "testing"

func TestResizeAllocatesOnlyToGrow(t *testing.T) {
	buffer := make([]int, 2, 4)
	if within := Resize(buffer, 4); len(within) != 4 || &within[0] != &buffer[0] {
		t.Errorf("within its capacity the slice moves, or has the length %d", len(within))
	}
	if beyond := Resize(buffer, 9); len(beyond) != 9 {
		t.Errorf("beyond its capacity the slice has the length %d", len(beyond))
	}
}

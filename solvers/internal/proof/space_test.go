package proof

import (
	"reflect"
	"slices"
	"testing"
)

func TestAProjectionPassesOnItsPartOfADesign(t *testing.T) {
	design := Design{{1}, {2, 3}, {4}}
	merged := Projection(func(d Design) Design { return Design{slices.Concat(d...)} })
	for _, c := range []struct {
		space Space
		want  Design
	}{{Block(1), Design{{2, 3}}}, {Component{0, 2}, Design{{1}, {4}}}, {merged, Design{{1, 2, 3, 4}}}} {
		if point, inside := c.space.Locate(design); !inside || !reflect.DeepEqual(point.Design, c.want) || point.Values != nil || c.space.Name(0) != "" {
			t.Errorf("%T gives %+v, want the design %v and no variables", c.space, point, c.want)
		}
	}
}

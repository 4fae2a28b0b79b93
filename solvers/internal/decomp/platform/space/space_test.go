package space

import (
	"reflect"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// parts has three users of a free part, of a dear one with at most two designs, and of one with a single design.
func parts() *model.Problem {
	users := []model.User{{Block: 0}, {Block: 1}, {Block: 2}}
	return &model.Problem{Blocks: make([]*model.Block, 3), Parts: []model.Part{
		{Users: users, Most: 3}, {Users: users, Most: 2, Cost: 0.5}, {Users: users, Most: 1, Cost: 4},
	}}
}

func TestOnlyPartsThatLeaveAChoiceAreAssigned(t *testing.T) {
	best, front := New(parts(), false, 0), New(parts(), true, 0)
	if got := best.ByBlock()[2]; !slices.Equal(got, []Assignment{{1, 2}}) {
		t.Errorf("for the best platform the third block has %v", got)
	}
	if got := front.ByBlock()[2]; !slices.Equal(got, []Assignment{{0, 2}, {1, 2}}) {
		t.Errorf("on a front the third block has %v", got)
	}
	want := model.Platform{{Unassigned, Unassigned, Unassigned}, {0, 1, 0}, {0, 0, 0}}
	if got := best.ChoicesOf(model.Platform{{0, 1, 2}, {0, 1, 0}, {0, 0, 0}}); !reflect.DeepEqual(got, want) {
		t.Errorf("the choices are %v", got)
	}
}

func TestAPartialPlatformCountsOneDesignOfEachPartAtLeast(t *testing.T) {
	best, front, partial := New(parts(), false, 0), New(parts(), true, 0), model.Platform{{Unassigned, Unassigned, Unassigned}, {0, 1, Unassigned}, {0, 0, 0}}
	if cost := best.PartsCost(best.Empty()); cost > 4.5 || cost < 4.5-1e-14 {
		t.Errorf("the least cost of the parts is %v", cost)
	}
	if cost := best.PartsCost(partial); cost > 5 || cost < 5-1e-14 || Designs(partial) != 4 || front.LevelOf(partial) != 1 || best.LevelOf(partial) != 0 {
		t.Errorf("%v costs %v, with %d designs at level %d", partial, cost, Designs(partial), front.LevelOf(partial))
	}
	for mostDesigns, levels := range map[int]int{0: 4, 1: 1, 4: 2, 99: 4} {
		if got := New(parts(), true, mostDesigns).Levels(); got != levels || best.Levels() != 1 {
			t.Errorf("a front of at most %d designs has %d levels, want %d", mostDesigns, got, levels)
		}
	}
}

func TestEqualPartitionsAreNumberedAlike(t *testing.T) {
	platform := model.Platform{{2, Unassigned, 0, 2, 1}}
	if got := Renumbered(platform); !slices.Equal(got[0], []int{0, Unassigned, 1, 0, 2}) || platform[0][0] != 2 {
		t.Errorf("%v became %v", platform, got)
	}
}

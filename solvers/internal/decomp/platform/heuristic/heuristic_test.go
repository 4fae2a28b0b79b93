package heuristic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// means is the host of k-means: each block has a target for each part, and pays its squared distance from its design of it.
type means struct {
	platforms *space.Platforms
	explorer  *Explorer
	targets   [][]float64 // by part and block
	centres   [][]float64 // by part and design, of the last estimate
	last      model.Platform
	designs   []model.Design // by level
	costs     []float64
	solved    map[string]int
}

// newMeans gives each block one of three targets in each part, with a little noise.
func newMeans(t *testing.T, blocks, parts int, cost float64, front bool) *means {
	problem, random := &model.Problem{Blocks: make([]*model.Block, blocks)}, rand.New(rand.NewPCG(1, 1))
	m := &means{solved: map[string]int{}}
	for k := range parts {
		part, targets := model.Part{Cost: cost, Most: 5}, make([]float64, blocks)
		for b := range targets {
			part.Users, targets[b] = append(part.Users, model.User{Block: b, Variables: []int{k}}), 10*float64(b/(1+k)%3)+0.1*random.Float64()
		}
		problem.Parts, m.targets = append(problem.Parts, part), append(m.targets, targets)
	}
	m.platforms = space.New(problem, front, 0)
	m.designs, m.costs = make([]model.Design, m.platforms.Levels()), slices.Repeat([]float64{inf}, m.platforms.Levels())
	m.explorer = New(work.New(t.Context(), 1), m.platforms, bnb.Tolerance{Absolute: 1e-6}, m)
	return m
}

func square(x float64) float64 { return x * x }

func (m *means) Estimate(platform model.Platform, _ float64) (float64, bool) {
	m.last, m.centres = platform, nil
	cost := m.platforms.PartsCost(platform)
	for k, designs := range platform {
		centres, counts := make([]float64, platform.Designs(k)), make([]float64, platform.Designs(k))
		for b, design := range designs {
			counts[design]++
			centres[design] += (m.targets[k][b] - centres[design]) / counts[design]
		}
		for b, design := range designs {
			cost += square(m.targets[k][b] - centres[design])
		}
		m.centres = append(m.centres, centres)
	}
	return cost, true
}

func (m *means) valuesOf(b int) (values []float64) {
	for k, designs := range m.last {
		values = append(values, m.centres[k][designs[b]])
	}
	return values
}

func (m *means) Block(b int) Block {
	values := m.valuesOf(b)
	return Block{
		Part: func(a space.Assignment) []float64 { return values[a.Part:][:1] },
		Estimate: func() (cost float64) {
			for k, value := range values {
				cost += square(m.targets[k][b] - value)
			}
			return cost
		},
	}
}

func (m *means) Solve(platform model.Platform) {
	m.solved[fmt.Sprint(space.Renumbered(platform))]++
	cost, _ := m.Estimate(platform, inf)
	var design model.Design
	for b := range m.targets[0] {
		design = append(design, m.valuesOf(b))
	}
	m.explorer.Remember(platform, cost)
	for l := m.platforms.LevelOf(platform); l < len(m.costs) && cost < m.costs[l]; l++ {
		m.designs[l], m.costs[l] = design, cost
	}
}

func (m *means) Distance(a, b space.Assignment) float64 {
	return math.Abs(m.targets[a.Part][a.User] - m.targets[b.Part][b.User])
}

func (m *means) Incumbent(level int) (model.Design, float64) { return m.designs[level], m.costs[level] }
func (m *means) OpenLevels() []bool                          { return slices.Repeat([]bool{true}, len(m.costs)) }
func (m *means) SharingCosts(level int) bool                 { return m.costs[level] > 0 }
func (*means) Negligible() float64                           { return 1e-9 }
func (*means) Report()                                       {}

// noise is more than the squared distances within the true groups add up to.
const noise = 0.5

func TestTheFirstLookFindsTheTrueGroups(t *testing.T) {
	for _, blocks := range []int{9, largeFamily + 5} {
		m := newMeans(t, blocks, 2, 1, false)
		m.explorer.ShareEverything()
		if m.explorer.FirstLook(); m.costs[0] < 6 || m.costs[0] > 6+noise || m.explorer.Growing() {
			t.Errorf("%d blocks need three designs of each part, and the cost is %v", blocks, m.costs[0])
		}
	}
}

func TestRandomChangesFindTheTrueGroupsAndSolveNoPlatformTwice(t *testing.T) {
	for _, front := range []bool{false, true} {
		cost, level := 1.0, 0
		if front {
			cost, level = 0, 4
		}
		m := newMeans(t, 9, 2, cost, front)
		for range 200 {
			m.explorer.Step()
		}
		if m.costs[level] > 6*cost+noise {
			t.Errorf("the costs are %v", m.costs)
		}
		for platform, count := range m.solved {
			if count > 1 {
				t.Errorf("%s was solved %d times", platform, count)
			}
		}
	}
}

func TestADescentKeepsEveryDesignInUse(t *testing.T) {
	m := newMeans(t, 9, 1, 0, true)
	platform, cost := m.explorer.descend(model.Platform{{0, 0, 0, 1, 1, 1, 2, 2, 2}})
	if want := []int{0, 1, 2, 0, 1, 2, 0, 1, 2}; !slices.Equal(space.Renumbered(platform)[0], want) || cost > noise {
		t.Errorf("it ends at %v, with the cost %v", platform, cost)
	}
	if (move{block: 0, designs: []int{1}}).keepsDesigns(model.Platform{{0, 1, 1}}, m.platforms.ByBlock(), sizesOf(model.Platform{{0, 1, 1}})) {
		t.Error("a move took the last user of a design")
	}
}

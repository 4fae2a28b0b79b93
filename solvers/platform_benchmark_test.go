package solvers

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

var platformsFile = flag.String("platforms.file", "../configs/problems/beams.toml", "the problem of BenchmarkPlatforms, with at most ten blocks")

// BenchmarkPlatforms sets the search over platforms beside solving every platform,
// whose time it estimates from platforms that are drawn at random.
func BenchmarkPlatforms(b *testing.B) {
	problem, settings := loadOrBuild(b, *platformsFile), Settings{Threads: 1}
	b.Run("best", func(b *testing.B) {
		for b.Loop() {
			mustSolve(b, problem, settings)
		}
	})
	b.Run("front", func(b *testing.B) {
		for b.Loop() {
			if front, err := SolveFront(b.Context(), problem, settings, 0); err != nil || !front.Proved() {
				b.Fatalf("the front is not proved: %v", err)
			}
		}
	})
	b.Run("each", func(b *testing.B) {
		random, platforms := rand.New(rand.NewPCG(1, 2)), 1
		var choices [][][][]int // by part: every way to group its users
		for k, part := range problem.model.Parts {
			users := make([]int, len(part.Users))
			for i := range users {
				users[i] = i
			}
			choices = append(choices, partitions(users, part.Most))
			platforms *= len(choices[k])
		}
		for b.Loop() {
			platform := make(model.Platform, len(choices))
			for k, part := range problem.model.Parts {
				platform[k] = make([]int, len(part.Users))
				for design, group := range pick(random, choices[k]) {
					for _, user := range group {
						platform[k][user] = design
					}
				}
			}
			mustSolve(b, &Problem{model: problem.model.Fix(platform)}, settings)
		}
		b.ReportMetric(float64(platforms), "platforms")
		b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*float64(platforms), "s/all")
	})
}

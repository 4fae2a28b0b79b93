package solvers

import "testing"

// These are for profiling. The figures in the docs come from the experiment files in bench.

func BenchmarkTwentyMotors(b *testing.B) { benchmark(b, "../configs/paper/family-20.toml") }
func BenchmarkStackLength(b *testing.B)  { benchmark(b, "testdata/stack-length.toml") }

func benchmark(b *testing.B, file string) {
	problem := loadOrBuild(b, file)
	b.ReportAllocs()
	for b.Loop() {
		b.ReportMetric(float64(mustSolve(b, problem, Settings{}).LPSolves), "LPs/op")
	}
}

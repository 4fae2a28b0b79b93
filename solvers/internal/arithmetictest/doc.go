// Package arithmetictest holds a test of the whole solver on random problems that are hard on arithmetic:
// cancellation, poles, ties, tiny and huge scales, every function and both file formats.
//
// The test writes each problem as text, solves it through the public API, and judges the answer with an evaluator of its own,
// in 200-bit arithmetic. That evaluator uses math/big and nothing of the solver. For more problems than the quick part:
//
//	go test ./solvers/internal/arithmetictest -run FalseAnswer -first 10000 -problems 200000 -timeout 0
package arithmetictest

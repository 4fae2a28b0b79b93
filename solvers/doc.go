// Package solvers finds the proven global optimum of a nonconvex problem made of loosely coupled blocks.
//
// Load or Parse reads a problem, and Solve solves it. The zero Settings select the tuned method and a gap of 0.01 %:
//
//	problem, err := solvers.Load("tanks.toml")
//	result, err := solvers.Solve(ctx, problem, solvers.Settings{TimeLimit: time.Minute})
//
// Why a solve ended is data, in Result.Status. Whatever the status, Result.Bound is proved, rounding
// included, and the design has passed a check of its own. Only with the method External does the bound rest on another solver's word.
//
// # Layers
//
// This package holds the API and the records. The algorithms are in the folders under internal, which stand
// in layers. Each imports only from those below it, and a test fails on an import that points upward.
//
//	driver    a solve: which method, the race, the second look, multistart
//	input     problem files, .nl files and their structure, other solvers
//	decomp    several blocks: platforms, the Lagrangian tree, prices
//	spatial   one block: branch and reduce, its cuts and heuristics
//	relax     the relaxation, its compiler (reform), envelopes and propagation
//	local     local solves, sensitivity and derivatives
//	lp        the simplex methods, and the certified bound (safe)
//	witness   the audit against a known design
//	model     the problem and its expressions
//	proof     reasons, and the Recorder that sees each deduction
//	bnb       what the trees share: tolerances, endings and the outcome
//	base      intervals, effort and threads, containers
package solvers

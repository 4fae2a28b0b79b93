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
// The packages under internal stand in layers, and each imports only those below it.
//
//	reading and writing   problemfile, formula, nl, structure, external
//	choosing a platform   platform
//	several blocks        lagrange (the tree over the ties), bundle (prices), family (blocks at given prices)
//	one block             spatial (branch and reduce), ipm (local solves), sensitivity (what holds a design)
//	bounds                relax (cuts and propagation), growth (far out), lp (simplex and certificates), curve
//	the problem           model, expr, rewrite, autodiff
//	foundations           interval, lu, ldl, work, witness, queue, disjoint, scratch
package solvers

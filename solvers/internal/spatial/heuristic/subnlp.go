package heuristic

import (
	"math"
	"math/bits"

	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
)

// The sub-NLP heuristic (Vigerske and Gleixner, "SCIP: global optimization of mixed-integer nonlinear programs in a branch-and-cut
// framework", 2018). Where the LP's point gives every discrete variable one of its values, fix those and solve locally for the rest.

// subNLPShare is its share of the search's effort.
const subNLPShare = 0.3

// SubNLP offers an integral point of the LP and, the first time that it sees these values, the local optimum in the other variables.
type SubNLP struct {
	account effort.Account
	tried   map[uint64]bool // the values of the discrete variables, hashed
}

// Fork implements Heuristic.
func (s *SubNLP) Fork(int) Heuristic { return &SubNLP{account: s.account} }

// Run implements Heuristic.
func (s *SubNLP) Run(host Host) {
	n := host.Node()
	if len(n.Discrete) == 0 || !n.Integral() {
		return
	}
	x := n.X()
	if host.Offer(x, Strict) && n.Linear() || host.Status().Pruned || len(n.Discrete) == len(x) {
		return
	}
	key := uint64(0)
	for i := range n.Discrete {
		d := &n.Discrete[i]
		value := d.Nearest(n.Value(d.Aux)) + 0 // which turns -0 into 0
		key = bits.RotateLeft64(key^math.Float64bits(value), 23)*0x9e3779b97f4a7c15 + 1
	}
	if s.tried[key] || !due(host, &s.account, subNLPShare) {
		return
	}
	if s.tried == nil {
		s.tried = map[uint64]bool{}
	}
	s.tried[key] = true
	attempt(host, &s.account, func() { host.LocalSolve(x, Rounded) })
}

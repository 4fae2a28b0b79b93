package lagrange

import "github.com/quasisep/quasisep/solvers/internal/decomp/family"

// oracle decides how the bundle method learns of a block's best point at new prices.
//
// Local solves are cheap, and on smooth blocks they nearly always find it. Where they keep missing it, or where
// a proof costs hardly more, global solves take over. Each of their passes is a bound as well.
type oracle struct {
	global        bool
	discrete      bool // some block has whole numbers or catalogues
	combinatorial bool // some block has many of them
	misses        int  // proofs that found what the local solves had missed

	localEffort, globalEffort average // of a pass of either kind
}

type average struct{ total, count int64 }

func (a *average) add(value int64) { a.total, a.count = a.total+value, a.count+1 }
func (a average) mean() int64      { return a.total / max(1, a.count) }

// The global oracle takes over when a proof costs at most cheapProof local passes, and each miss makes it worth that many more.
const (
	cheapProof    = 2
	worthOfMiss   = 2
	worthDiscrete = 8 // more, where whole numbers make local solves unreliable from the start
)

// combinatorial is the number of discrete variables in a block from which a local solve is no guide to its optimum.
const combinatorial = 8

func newOracle(f *family.Family) oracle {
	most := f.MostDiscrete()
	return oracle{global: most >= combinatorial, discrete: most > 0, combinatorial: most >= combinatorial}
}

// reconsider switches to global solves, for good, once they are worth their effort. Misses count less in a larger tree.
func (o *oracle) reconsider(nodes int) {
	worth := cheapProof + worthOfMiss*o.misses/(1+nodes/2)
	if o.discrete {
		worth += worthDiscrete
	}
	o.global = o.global || o.globalEffort.count > 0 && o.globalEffort.mean() <= int64(worth)*o.localEffort.mean()
}

// refine is a pass of local solves.
func (s *search) refine(n *node, prices family.Prices) float64 {
	before := s.run.Effort()
	estimate := s.Refine(prices, n.Ranges()).Estimate
	s.oracle.localEffort.add(s.run.Effort() - before)
	return estimate
}

// measuredProof is prove, with its effort noted.
func (s *search) measuredProof(n *node, prices family.Prices, tolerance float64) family.Pass {
	before := s.run.Effort()
	pass := s.prove(n, prices, tolerance)
	s.oracle.globalEffort.add(s.run.Effort() - before)
	return pass
}

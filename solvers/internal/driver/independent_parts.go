package driver

import (
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Parts that do not affect each other are chosen apart. One tree over all of them would visit the
// product of their trees' nodes, and searches of their own visit the sum.

// firstPieceTurn is short, since the whole has no design until each piece has had a turn.
const firstPieceTurn = work.Millisecond

// bestPlatformApart searches each piece of the problem for its best platform.
func (j *job) bestPlatformApart(pieces []rewrite.Piece) Finding {
	j.monitor.expect(len(pieces))
	monitors := lists.Map(pieces, func(rewrite.Piece) *monitor { return silentMonitor() })
	search := func(own *job, c int, limits lagrange.Limits, known model.Design) Finding {
		apart := own.jobOf(pieces[c])
		apart.Tolerance, apart.NodeLimit, apart.Memory, apart.monitor = limits.Tolerance, limits.Nodes, limits.Memory, monitors[c]
		if known != nil {
			apart.known = known
		}
		return j.inOwnTerms(pieces[c], apart.search())
	}
	paused := func(c int) {
		now := monitors[c].total()
		j.monitor.update(c, now.cost, now.bound, now.nodes)
	}
	place := func(c int, own, whole model.Design) { pieces[c].Put(own, whole) }
	return j.addUp(independent{count: len(pieces), firstTurn: firstPieceTurn, search: search, place: place, paused: paused})
}

// jobOf returns the job of a piece of this job's problem.
func (j *job) jobOf(piece rewrite.Piece) *job {
	apart := j.another(piece.Problem)
	apart.known = piece.Take(j.known)
	if j.recorder != nil {
		apart.recorder = proof.Enter(j.recorder, proof.Projection(func(design proof.Design) proof.Design { return piece.Take(design) }), "independent parts")
	}
	return apart
}

// inOwnTerms drops the cause of a piece's finding if that would number the blocks otherwise than the user does.
func (j *job) inOwnTerms(piece rewrite.Piece, found Finding) Finding {
	if len(piece.Blocks) < len(j.problem.Blocks) {
		found.Cause = ""
	}
	return found
}

package witness

import "github.com/quasisep/quasisep/solvers/internal/proof"

// Unwrap returns the block that a recorder follows.
func Unwrap(r proof.Recorder) *Block {
	if f, ok := r.(*follower); ok {
		return &Block{Audit: f.audit, X: f.point.Design[0]}
	}
	return nil
}

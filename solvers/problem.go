package solvers

import (
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Problem is a checked problem, ready to solve. It never changes, so solves may share it.
type Problem struct {
	name  string
	model *model.Problem
	notes []string

	hashed      sync.Once // a plain solve never needs the fingerprint
	fingerprint string
}

// Name is the file name that the problem was read under.
func (p *Problem) Name() string { return p.name }

// Blocks is the number of blocks.
func (p *Problem) Blocks() int { return len(p.model.Blocks) }

// Maximizes reports whether the objective is maximised.
func (p *Problem) Maximizes() bool { return p.model.Maximize }

// Fingerprint identifies the problem's content, whatever its file name, comments or encoding.
func (p *Problem) Fingerprint() string {
	p.hashed.Do(func() { p.fingerprint = fingerprint(p.model) })
	return p.fingerprint
}

// Notes are what the reader has to say: warnings, and the structure found in an .nl file.
func (p *Problem) Notes() []string { return slices.Clone(p.notes) }

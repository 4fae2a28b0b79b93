package solvers

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Problem is a checked problem, ready to solve. It never changes, so solves may share it.
type Problem struct {
	name      string
	model     *model.Problem
	notes     []string
	data      map[string][]byte // the CSV files
	dataPaths []string          // where they were read
	fromNL    bool
	fixed     []string        // by Fix, as NAME=VALUE
	against   *model.Coupling // Input.Against as its left side, or nil

	// What it was read from, which PlainFile writes again and a certificate's checker reads again.
	source  []byte
	set     map[string]float64
	columns []string // of an .nl file: its variables' names, in its own order

	hashed      sync.Once // a plain solve never needs the fingerprint
	fingerprint string
	composed    func() *model.Problem // what the fingerprint hashes, unless it is nil
}

// Name is the file name that the problem was read under.
func (p *Problem) Name() string { return p.name }

// Blocks is the number of blocks.
func (p *Problem) Blocks() int { return len(p.model.Blocks) }

// Label is the user's name for a block, counted from 0, or empty.
func (p *Problem) Label(block int) string { return p.model.Blocks[block].Name }

// Data returns the CSV files that the problem was read from, in the form that Input.Data takes.
// A key is a name as the problem file writes it, so it may lead to any folder. Do not change the bytes.
func (p *Problem) Data() map[string][]byte { return maps.Clone(p.data) }

// Files are the paths that the problem was read from: its own, and those of its CSV files.
func (p *Problem) Files() []string { return append([]string{p.name}, p.dataPaths...) }

// Maximizes reports whether the objective is maximised.
func (p *Problem) Maximizes() bool { return p.model.Maximize }

// Fingerprint identifies the problem's content, whatever its file name, comments or encoding.
func (p *Problem) Fingerprint() string {
	p.hashed.Do(func() {
		hashed := p.model
		if p.composed != nil {
			hashed = p.composed()
		}
		p.fingerprint = fingerprint(hashed, !p.fromNL)
	})
	return p.fingerprint
}

// WithTolerance returns the problem as Evaluate and Verify should judge the designs of a solve with that Settings.Tolerance.
// Zero selects the default. The tolerance is no part of the fingerprint.
func (p *Problem) WithTolerance(tolerance float64) *Problem {
	changed := p.with(p.model.WithTolerance(cmp.Or(tolerance, model.Tolerance)))
	if changed != p {
		changed.composed = p.composed
	}
	return changed
}

// with returns the problem with another model in place of its own.
func (p *Problem) with(other *model.Problem) *Problem {
	if other == p.model {
		return p
	}
	return &Problem{
		name: p.name, model: other, notes: p.notes, data: p.data, dataPaths: p.dataPaths, fromNL: p.fromNL,
		against: p.against, fixed: p.fixed, source: p.source, set: p.set, columns: p.columns,
	}
}

// Variables is the number of variables, with each group of shared ones counted once.
func (p *Problem) Variables() int {
	count := 0
	for _, block := range p.model.Blocks {
		count += len(block.Variables)
	}
	for _, group := range p.model.Shared {
		count -= len(group.Copies) - 1
	}
	return count
}

// Notes are what the reader has to say: warnings, and the structure found in an .nl file.
func (p *Problem) Notes() []string { return slices.Clone(p.notes) }

package solvers

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// fingerprint hashes all that a solve or its record depends on. Every list is
// preceded by its length, so two problems never give the same bytes.
//
// Stored runs of format 1 are found by their fingerprints. So what such files cannot hold adds no bytes
// where it is absent, and the starts are left out for .nl files, whose fingerprints do not cover them.
func fingerprint(p *model.Problem, withStarts bool) string {
	var e encoder
	hash := sha256.New()
	e.flag(p.Maximize)
	e.ints(len(p.Blocks), len(p.Shared), len(p.Couplings))
	for _, block := range p.Blocks {
		e.block(block)
		e.optional(block, withStarts)
		hash.Write(e)
		e = e[:0]
	}
	for _, group := range p.Shared {
		e.text(group.Name)
		e.ints(len(group.Copies))
		for _, c := range group.Copies {
			e.ints(c.Block, c.Variable)
		}
	}
	for _, coupling := range p.Couplings {
		e.text(coupling.Name)
		e.flag(coupling.Equal)
		for _, side := range []model.Side{coupling.Left, coupling.Right} {
			e.number(side.Constant)
			e.ints(len(side.Terms))
			for _, term := range side.Terms {
				e.ints(term.Block, int(term.Expr))
			}
		}
	}
	e.parts(p.Parts)
	hash.Write(e)
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

type encoder []byte

func (e *encoder) block(b *model.Block) {
	e.ints(len(b.Graph.Nodes), len(b.Variables), len(b.Constraints), len(b.Named), len(b.Required), int(b.Objective))
	for _, node := range b.Graph.Nodes {
		e.ints(int(node.Op), int(node.Variable), int(node.Args[0]), int(node.Args[1]), int(node.Args[2]), int(node.Args[3]))
		if e.number(node.Value); node.Points != nil {
			e.ints(len(node.Points.X))
			for k, x := range node.Points.X {
				e.number(x)
				e.number(node.Points.Y[k])
			}
		}
	}
	for _, v := range b.Variables {
		e.text(v.Name)
		e.number(v.Lower)
		e.number(v.Upper)
		e.flag(v.Integer)
	}
	for _, c := range b.Constraints {
		e.text(c.Name)
		e.ints(int(c.Left), int(c.Right))
		e.flag(c.Equal)
	}
	for _, named := range b.Named {
		e.text(named.Name)
		e.ints(int(named.Expr))
	}
	for _, id := range b.Required {
		e.ints(int(id))
	}
}

// optional adds a block's label, catalogues, steps, starts and names of rows. Each follows a negative tag, which no count can be taken for.
func (e *encoder) optional(b *model.Block, withStarts bool) {
	const label, catalogue, step, start, rowName = -1, -2, -3, -4, -5
	if b.Name != "" {
		e.ints(label)
		e.text(b.Name)
	}
	for i, v := range b.Variables {
		if v.Values != nil {
			e.ints(catalogue, i, len(v.Values))
		}
		for _, value := range v.Values {
			e.number(value)
		}
		for _, name := range v.RowNames {
			e.ints(rowName, i)
			e.text(name)
		}
		if v.Step > 0 {
			e.ints(step, i)
			e.number(v.Step)
		}
		if v.HasStart && withStarts {
			e.ints(start, i)
			e.number(v.Start)
		}
	}
}

func (e *encoder) ints(values ...int) {
	for _, value := range values {
		*e = binary.AppendVarint(*e, int64(value))
	}
}

func (e *encoder) number(value float64) {
	*e = binary.LittleEndian.AppendUint64(*e, math.Float64bits(value))
}

func (e *encoder) text(value string) {
	e.ints(len(value))
	*e = append(*e, value...)
}

func (e *encoder) flag(value bool) {
	if value {
		e.ints(1)
	} else {
		e.ints(0)
	}
}

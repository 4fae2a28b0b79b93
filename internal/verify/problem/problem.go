// Package problem reads a problem file or an .nl file into the terms of docs/certificate.md.
//
// It shares no code with the solver's readers, so that a misreading there cannot become a proof.
// It is strict: whatever it does not know, or might take in two ways, it refuses by name.
package problem

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Problem is a problem as terms. Nothing changes it once it is read.
type Problem struct {
	Terms     *Table      // every term of the problem; add to a Clone only
	Variables []*Variable // a shared variable stands here once
	Maximize  bool
	Objective *Term
	Blocks    []Block      // block 1 comes first; an .nl file is one block
	Couplings []Constraint // in the file's order

	firstBlock int // the number by which a certificate names Blocks[0]
}

// Block is one block of a problem.
type Block struct {
	Objective   *Term            // times the block's weight
	Constraints []Constraint     // in the file's order
	Valued      []*Term          // further terms that must have a value
	Variables   map[string]*Term // by name; in an .nl file the names are "0", "1", …
}

// Constraint is Left <= Right, or Left == Right. The links of a chain have one name.
// In an .nl file the name is the row's number, from 0.
type Constraint struct {
	Name        string
	Left, Right *Term
	Equal       bool
}

// Variable returns the term `variable block name`, or nil if the problem has no such variable.
func (p *Problem) Variable(block int, name string) *Term {
	if block < p.firstBlock || block-p.firstBlock >= len(p.Blocks) {
		return nil
	}
	return p.Blocks[block-p.firstBlock].Variables[name]
}

// Limits on what is read.
const (
	MaxFileSize   = 256 << 20 // of any file, in bytes
	maxTOMLSize   = 16 << 20
	maxBlocks     = 100_000
	maxOperations = 5_000_000
	maxNesting    = 100_000 // of operations, through all definitions
)

// Read reads the contents of the file name, which is an .nl file if it ends so, and else a problem
// file. The values in set replace those of parameters. Open is given the name of each data file as
// the problem file has it, and returns its contents.
func Read(name string, data []byte, set map[string]float64, open func(file string) ([]byte, error)) (*Problem, error) {
	var p *Problem
	var err error
	switch {
	case !strings.EqualFold(filepath.Ext(name), ".nl"):
		p, err = readTOML(data, set, open)
	case len(set) > 0:
		err = fmt.Errorf("an .nl file has no parameters to set")
	default:
		p, err = readNL(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

// unsupported is the error for a feature that the checker does not read.
func unsupported(format string, args ...any) error {
	return fmt.Errorf("the checker does not read "+format, args...)
}

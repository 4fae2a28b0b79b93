package solvers

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// In the fingerprints of format 1, some functions stand as formulas of others, such as log(x)/log(10) for log10(x).
// A file that has one is therefore read a second time, in that form, when its fingerprint is asked for.

// composedCall matches the start of such a call in a problem file.
var composedCall = regexp.MustCompile(`(?i)\b(log10|ceil)\s*\(`)

// composedTOML returns a function that reads the problem file in that form, or nil if it has no such call.
func composedTOML(problem *Problem, data []byte, set map[string]float64) func() *model.Problem {
	lower := bytes.ToLower(data)
	if !bytes.Contains(lower, []byte("log10")) && !bytes.Contains(lower, []byte("ceil")) {
		return nil
	}
	data, read := slices.Clone(data), problem.model
	return func() *model.Problem {
		open := func(file string) (string, []byte, error) { return Input{Data: problem.data}.open("", file) }
		composed, _, err := problemfile.ReadWith(problem.name, compose(data), problemfile.Input{Set: set, Open: open})
		if err != nil { // then no run of that form can have been stored
			return read
		}
		copyLabels(composed, read)
		return composed
	}
}

// compose rewrites each call that closes within its string.
func compose(text []byte) []byte {
	starts := composedCall.FindAllSubmatchIndex(text, -1)
	var open []int                   // for each bracket, its call's place in starts, or -1
	replacements := map[int]string{} // for the byte at that place
	for at, next := 0, 0; at < len(text); at++ {
		switch last := len(open) - 1; {
		case text[at] == '(' && next < len(starts) && starts[next][1] == at+1:
			open, next = append(open, next), next+1
		case text[at] == '(':
			open = append(open, -1)
		case text[at] == '"' || text[at] == '\'':
			open = open[:0]
		case text[at] == ')' && last >= 0:
			if call := open[last]; call >= 0 {
				for i := starts[call][2]; i < starts[call][3]; i++ {
					replacements[i] = ""
				}
				replacements[starts[call][2]], replacements[at] = "(-floor(-", ")))"
				if text[starts[call][3]-1] == '0' {
					replacements[starts[call][2]], replacements[at] = "(log", ")/2.302585092994046)"
				}
			}
			open = open[:last]
		}
	}
	var composed []byte
	for at, b := range text {
		if replacement, replaced := replacements[at]; replaced {
			composed = append(composed, replacement...)
		} else {
			composed = append(composed, b)
		}
	}
	return composed
}

// copyLabels undoes what compose has done to free text that looks like a call.
func copyLabels(to, from *model.Problem) {
	for b, block := range to.Blocks[:min(len(to.Blocks), len(from.Blocks))] {
		block.Name = from.Blocks[b].Name
		for c := range min(len(block.Constraints), len(from.Blocks[b].Constraints)) {
			block.Constraints[c].Name = from.Blocks[b].Constraints[c].Name
		}
	}
	for c := range min(len(to.Couplings), len(from.Couplings)) {
		to.Couplings[c].Name = from.Couplings[c].Name
	}
}

// composedNL returns a function that reads an .nl file in that form, or nil if that is the form that it has.
func composedNL(problem *Problem, files nl.Files, file *nl.File) func() *model.Problem {
	if !file.HasComposed {
		return nil
	}
	files.NL = slices.Clone(files.NL)
	return func() *model.Problem {
		composed, err := nl.Composed(problem.name, files)
		if err != nil {
			return problem.model
		}
		divided, _ := divideNL(composed)
		return divided
	}
}

// regrouped returns a design of an .nl file in the problem's blocks. A stored one may be in those of the composed form,
// which divides differently, or in smaller ones than its scenarios. A design whose copies of a variable differ is left as it is.
func (p *Problem) regrouped(blocks []Block) []Block {
	all := map[string]float64{}
	for _, block := range blocks {
		for name, value := range block.Variables {
			if known, seen := all[name]; seen && known != value {
				return blocks
			}
			all[name] = value
		}
	}
	return slices.Repeat([]Block{{Variables: all}}, len(p.model.Blocks))
}

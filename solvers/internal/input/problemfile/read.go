// Package problemfile reads the TOML problem file that docs/problem-file.md describes.
//
// Each model is parsed once into a template, in which parameters are still variables.
// A block is a copy of its template with numbers in their place.
package problemfile

import (
	"fmt"
	"maps"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The limits on a problem.
const (
	MaxBlocks = 100_000
	MaxSize   = 20_000_000 // operations, names and shared copies, over all blocks
	maxChain  = 10_000     // definitions that lead to each other
	maxBases  = 32         // models that extend each other

	maxColumnNames = 1000 // parameters of a model, past which each must be declared
)

const mostWarnings = 20

type reader struct {
	problem       model.Problem
	models        *library
	batches       []*batch         // one for each [[blocks]] entry
	instances     []instance       // one for each block
	labelled      map[string][]int // the blocks' numbers by their names, once [shared] asks
	fileWide      fileWide
	overrides     overrides
	tables        tables
	blockKeys     blockKeys
	curves        formula.Curves
	byPlace       []placedCurve
	catalogues    map[catalogueKey]*catalogue
	notes         []string
	size          int
	formulas      map[*textfile.Value]*formula.Formula // those of models and couplings, each parsed once
	couplingNames map[string]bool                      // what the couplings read in blocks
}

// Input is what a problem depends on beside its file.
type Input struct {
	// Set gives parameters values that take the place of all that the file and its data give them.
	Set map[string]float64
	// Open returns the content of the file that the key data or rows names, and its name for messages.
	Open func(file string) (name string, data []byte, err error)
	// Against, unless empty, is written like a side of a coupling. It becomes the left side of a last coupling, whose right side is 0.
	Against string
}

// Read is ReadWith for a file that stands alone.
func Read(name string, data []byte) (*model.Problem, []string, error) {
	return ReadWith(name, data, Input{})
}

// ReadWith returns the problem in a file's data, and warnings about it. Name is the file's name in messages.
func ReadWith(name string, data []byte, input Input) (*model.Problem, []string, error) {
	root, err := textfile.ParseLimitedTOML(name, data, listLimit)
	if err != nil {
		return nil, nil, err
	}
	fields, err := root.Fields("models", "blocks", "shared", "coupling", "parts", "parameters", "curves")
	if err != nil {
		return nil, nil, err
	}
	r := &reader{overrides: overrides{values: input.Set, used: map[string]bool{}}, tables: newTables(input.Open, fields["blocks"]),
		formulas: map[*textfile.Value]*formula.Formula{}, blockKeys: newBlockKeys(fields["blocks"]), catalogues: map[catalogueKey]*catalogue{}}
	if err := r.readFileWide(fields["parameters"]); err != nil {
		return nil, nil, err
	}
	if err := r.readCurves(fields["curves"]); err != nil {
		return nil, nil, err
	}
	if r.models, err = newLibrary(fields["models"], r); err != nil {
		return nil, nil, err
	}
	if err := r.foresee(r.countModels); err != nil {
		return nil, nil, err
	}
	against, err := quantityTable(input.Against)
	if err != nil {
		return nil, nil, err
	}
	r.couplingNames = r.namesInBlocks(fields["coupling"])
	maps.Copy(r.couplingNames, r.namesInBlocks(against))
	if err := r.models.checkAll(); err != nil {
		return nil, nil, err
	}
	if len(fields["blocks"].List()) == 0 {
		return nil, nil, root.Errorf(`the problem has no blocks: add [[blocks]] with model = "NAME"`)
	}
	for _, entry := range children(fields["coupling"]) { // before the parameters that only a broken one reads seem unknown
		if _, err := r.parse(entry, formula.Curves.ParseRelation); err != nil {
			return nil, nil, err
		}
	}
	if err := r.checkPlaces(); err != nil {
		return nil, nil, err
	}
	if err := r.readBlocks(fields); err != nil {
		return nil, nil, err
	}
	if err := r.readShared(fields["shared"]); err != nil {
		return nil, nil, err
	}
	if err := r.readParts(fields["parts"]); err != nil {
		return nil, nil, err
	}
	if err := r.readCouplings(fields["coupling"]); err != nil {
		return nil, nil, err
	}
	if err := r.readQuantity(against, input.Against); err != nil {
		return nil, nil, err
	}
	if err := r.checkUse(root); err != nil {
		return nil, nil, err
	}
	for _, instance := range r.instances {
		instance.finish(len(r.problem.Couplings) > 0)
	}
	problem := r.problem // a copy, so that the templates can be collected
	return &problem, r.notes, nil
}

func (r *reader) warn(at *textfile.Value, format string, args ...any) {
	if len(r.notes) < mostWarnings {
		r.notes = append(r.notes, fmt.Sprint("warning: ", at.Errorf(format, args...)))
	}
}

package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/base/memory"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/input/structure"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Input changes what a problem file says. The zero value changes nothing.
type Input struct {
	// Set gives parameters values that take the place of all that the file and its data give them.
	// A name that is no parameter of the problem is an error.
	Set map[string]float64
	// Data stands in for the CSV files, by their names as the problem file writes them.
	// Unless it is nil, no CSV file is opened.
	Data map[string][]byte
	// Against is a second quantity for SolveTradeOff, written like a side of a coupling.
	Against string
}

// Load reads a TOML problem file with the CSV files that it names, or an .nl file with the
// .col and .row files beside it. An error names the file, the line and the cause.
func Load(path string) (*Problem, error) { return load(path, Input{}) }

// Parse reads a problem from memory. The name stands in messages, and CSV files are looked for beside it.
// The data is taken as an .nl file if the name ends so or if it starts as one, and as TOML otherwise.
func Parse(name string, data []byte) (*Problem, error) { return parse(name, data, Input{}) }

// LoadWith is Load with changes. It returns ctx's error as soon as ctx ends.
func LoadWith(ctx context.Context, path string, input Input) (*Problem, error) {
	return unlessEnded(ctx, func() (*Problem, error) { return load(path, input) })
}

// ParseWith is Parse with changes. It returns ctx's error as soon as ctx ends.
func ParseWith(ctx context.Context, name string, data []byte, input Input) (*Problem, error) {
	return unlessEnded(ctx, func() (*Problem, error) { return parse(name, data, input) })
}

// unlessEnded leaves the work to run out by itself when ctx ends or the system's memory runs short, since neither a stalled file,
// the TOML library nor the copying of a problem can be stopped. The limits on a file bound that work.
func unlessEnded[T any](ctx context.Context, work func() (T, error)) (T, error) {
	guarded, release := memory.Guard(ctx, memory.Unlimited, memory.SystemRoom())
	defer release()
	var made, none T
	done := make(chan error, 1)
	go func() {
		var err error
		made, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return made, err
	case <-guarded.Done():
		return none, cmp.Or(ctx.Err(), context.Cause(guarded))
	}
}

func load(path string, input Input) (*Problem, error) {
	if !hasNLExtension(path) {
		data, err := textfile.ReadFile(path, textfile.MaxTOMLSize)
		if err != nil {
			return nil, err
		}
		return parse(path, data, input)
	}
	files, err := readNLFiles(path)
	if err != nil {
		return nil, err
	}
	return parseNL(path, files, input)
}

func readNLFiles(path string) (files nl.Files, err error) {
	if files.NL, err = textfile.ReadFile(path, nl.MaxFileSize); err != nil {
		return files, err
	}
	if files.Col, err = readNameFile(path, ".col"); err != nil {
		return files, err
	}
	files.Row, err = readNameFile(path, ".row")
	return files, err
}

func parse(name string, data []byte, input Input) (*Problem, error) {
	if hasNLExtension(name) || nl.Detect(data) {
		return parseNL(name, nl.Files{NL: slices.Clone(data)}, input)
	}
	for _, parameter := range slices.Sorted(maps.Keys(input.Set)) {
		if value := input.Set[parameter]; math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, fmt.Errorf("%s: cannot set %s to %g: a parameter must be finite", name, textfile.Quote(parameter), value)
		}
	}
	problem := &Problem{name: name, data: map[string][]byte{}}
	open := func(file string) (path string, data []byte, err error) {
		path, data, err = input.open(filepath.Dir(name), file)
		problem.data[file], problem.dataPaths = data, append(problem.dataPaths, path)
		return path, data, err
	}
	var err error
	if problem.model, problem.notes, err = problemfile.ReadWith(name, data, problemfile.Input{Set: input.Set, Open: open, Against: input.Against}); err != nil {
		return nil, err
	}
	if input.Against != "" {
		problem.setQuantityApart()
	}
	problem.composed = composedTOML(problem, data, maps.Clone(input.Set))
	problem.source, problem.set = slices.Clone(data), maps.Clone(input.Set)
	return problem, nil
}

// open returns a CSV file that a problem file in the folder names. A name written on Windows works everywhere.
func (input Input) open(folder, file string) (path string, data []byte, err error) {
	if input.Data != nil {
		data, given := input.Data[file]
		if !given {
			return file, nil, textfile.FileError(file, fs.ErrNotExist)
		}
		return file, data, nil
	}
	if path = filepath.FromSlash(strings.ReplaceAll(file, `\`, "/")); !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	data, err = textfile.ReadFile(path, textfile.MaxSheetSize)
	return path, data, err
}

func parseNL(name string, files nl.Files, input Input) (*Problem, error) {
	if len(input.Set) > 0 {
		return nil, fmt.Errorf("%s: cannot set %s: an .nl file has no parameters", name, textfile.Quote(slices.Sorted(maps.Keys(input.Set))[0]))
	}
	problem, file, err := openNL(name, files)
	if err == nil && input.Against != "" {
		err = problem.readQuantityOfNL(file.Problem, input.Against)
	}
	return problem, err
}

func openNL(name string, files nl.Files) (*Problem, *nl.File, error) {
	file, err := nl.Open(name, files)
	if err != nil {
		return nil, nil, err
	}
	problem := &Problem{name: name, fromNL: true, notes: file.Notes, source: files.NL, columns: []string{}}
	for _, v := range file.Problem.Blocks[0].Variables {
		problem.columns = append(problem.columns, v.Name)
	}
	var note string
	problem.model, note = divideNL(file)
	problem.composed = composedNL(problem, files, file)
	if small := problem.model; !statesBlocks(file) {
		if problem.model = structure.Scenarios(file.Problem, small); problem.model != small {
			if note = structure.Describe(problem.model); problem.composed == nil {
				problem.composed = func() *model.Problem { return small } // the fingerprints of format 1 hold the small blocks
			}
		}
	}
	problem.notes = append(problem.notes, name+": "+note)
	return problem, file, nil
}

// divideNL divides the file's problem as its suffix block says, or else into the blocks that it finds, and says what it did.
func divideNL(file *nl.File) (*model.Problem, string) {
	if statesBlocks(file) {
		return structure.Stated(file.Problem, file.Blocks)
	}
	divided := structure.Find(file.Problem)
	return divided, structure.Describe(divided)
}

func statesBlocks(file *nl.File) bool {
	return slices.ContainsFunc(file.Blocks, func(number float64) bool { return number > 0 })
}

func hasNLExtension(path string) bool { return strings.EqualFold(filepath.Ext(path), ".nl") }

// readNameFile returns nil if the file is absent.
func readNameFile(path, extension string) ([]byte, error) {
	stub := strings.TrimSuffix(path, filepath.Ext(path))
	for _, name := range []string{stub + extension, stub + strings.ToUpper(extension)} {
		if data, err := textfile.ReadFile(name, nl.MaxFileSize); !errors.Is(err, fs.ErrNotExist) {
			return data, err
		}
	}
	return nil, nil
}

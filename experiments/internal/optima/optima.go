// Package optima reads tables of known optimal values, in two forms:
//
//	name      optimum     a table with these two columns, among any others, between tabs, commas or semicolons
//	tanks.nl  41.5        a number, a number after "~" for the best known, infeasible, unbounded, or "-" for none
//
//	=opt= tanks 41.5      a .solu file, as MINLPLib, MIPLIB and SCIP have them
package optima

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
)

// Entry is what a table says of one problem.
type Entry struct {
	Name  string // with forward slashes
	Known record.Known
	Table string // the file's path
	line  int
}

// Place names the entry's file and line.
func (e Entry) Place() string { return fmt.Sprintf("%s:%d", e.Table, e.line) }

// Read returns a table's entries. An error names the file, the line and the cause.
func Read(path string) ([]Entry, error) {
	data, err := textfile.ReadFile(path, textfile.MaxSheetSize)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(path, data)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(text) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '=':
			return readSolu(path, text)
		default:
			return readColumns(path, text, line)
		}
	}
	return nil, fmt.Errorf("%s: it lists no optimum", path)
}

var soluKinds = map[string]record.KnownKind{
	"=opt=": record.KnownOptimum, "=best=": record.KnownBest, "=inf=": record.KnownInfeasible, "=unbd=": record.KnownUnbounded,
}

// soluUnused are the marks of lines that give no design's value.
var soluUnused = []string{"=bestdual=", "=unkn=", "=feas="}

func readSolu(path, text string) (entries []Entry, err error) {
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || words[0][0] == '#' || slices.Contains(soluUnused, words[0]) {
			continue
		}
		entry := Entry{Known: record.Known{Kind: soluKinds[words[0]]}, Table: path, line: i + 1}
		_, needsValue := entry.Known.Objective()
		if entry.Known.Kind == "" || len(words) < 2 || needsValue && len(words) < 3 {
			return nil, fmt.Errorf("%s: a line must be =opt= NAME VALUE, =best= NAME VALUE, =inf= NAME or =unbd= NAME", entry.Place())
		}
		if entry.Name = words[1]; needsValue {
			if entry.Known.Value, err = number(words[2]); err != nil {
				return nil, fmt.Errorf("%s: %w", entry.Place(), err)
			}
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func readColumns(path, text, heading string) (entries []Entry, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comment, reader.FieldsPerRecord, reader.LazyQuotes = '#', -1, true
	for _, separator := range ";\t" {
		if strings.ContainsRune(heading, separator) {
			reader.Comma = separator
		}
	}
	header, _ := reader.Read() // a faulty one lacks the columns
	header = lists.Map(header, func(cell string) string { return strings.ToLower(strings.TrimSpace(cell)) })
	nameAt, valueAt := slices.Index(header, "name"), slices.Index(header, "optimum")
	if nameAt < 0 || valueAt < 0 {
		return nil, fmt.Errorf("%s: the first row must name the columns name and optimum, between tabs, commas or semicolons", path)
	}
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return entries, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		entry := Entry{Table: path}
		entry.line, _ = reader.FieldPos(0)
		switch {
		case strings.TrimSpace(strings.Join(row, "")) == "":
			continue
		case len(row) <= max(nameAt, valueAt):
			return nil, fmt.Errorf("%s: the row lacks its name or its optimum", entry.Place())
		case reader.Comma == ',' && len(row) > len(header):
			return nil, fmt.Errorf("%s: the row has more cells than the first; write a decimal point, not a comma", entry.Place())
		case isFront(row[valueAt]):
			continue
		}
		entry.Name = strings.ReplaceAll(strings.TrimSpace(row[nameAt]), `\`, "/")
		if entry.Known, err = parseKnown(strings.TrimSpace(row[valueAt])); err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Place(), err)
		}
		entries = append(entries, entry)
	}
}

// isFront tells the points of a front, of which a sweep has no use, from a number with a decimal or a thousands comma.
func isFront(cell string) bool {
	points := strings.Split(cell, ",")
	return len(points) > 1 && lists.All(points, func(point string) bool { return point == "-" || strings.Contains(point, ".") })
}

func parseKnown(text string) (known record.Known, err error) {
	switch kind := record.KnownKind(strings.ToLower(text)); kind {
	case "", "-":
		return known, nil
	case record.KnownInfeasible, record.KnownUnbounded:
		return record.Known{Kind: kind}, nil
	}
	known.Kind = record.KnownOptimum
	if rest, best := strings.CutPrefix(text, "~"); best {
		known.Kind, text = record.KnownBest, rest
	}
	if known.Value, err = number(text); err != nil {
		return known, fmt.Errorf(`%w; an optimum is a number with a decimal point, ~ and a number, infeasible, unbounded or -`, err)
	}
	return known, nil
}

func number(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(strings.Map(textfile.Plain, text)), 64)
	if err != nil || !numfmt.Finite(value) {
		return 0, fmt.Errorf("%s is not a finite number", textfile.Quote(text))
	}
	return value, nil
}

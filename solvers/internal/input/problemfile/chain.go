package problemfile

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// A coupling with an index such as [i-1] is a chain. It stands for one coupling for each block i at which all the blocks
// that it reads exist and have its names. Each is named by its i, as in balance[3].

// chainIndex is what a chain calls its block's number.
const chainIndex = "i"

func isChain(symbols []formula.Symbol) bool {
	return slices.ContainsFunc(symbols, func(used formula.Symbol) bool { return used.From == formula.FromEach })
}

// readCoupling adds an entry's one coupling, or those of its chain.
func (r *reader) readCoupling(entry *textfile.Value) error {
	f, err := r.parse(entry, formula.Curves.ParseRelation)
	if err != nil {
		return err
	}
	if !isChain(f.Symbols) {
		return (&coupling{reader: r, at: entry, name: entry.Key}).read(f)
	}
	if err := r.grow(entry, len(r.instances), sumSize(f)); err != nil {
		return err
	}
	for _, used := range f.Symbols {
		if used.From != formula.FromEach {
			continue
		}
		if last, err := r.lastWith(used.Name); err != nil {
			return err
		} else if last == 0 {
			return unknownName(entry, used.Name, r.allNames())
		}
	}
	links, warned := 0, false
	for i := 1; i <= len(r.instances); i++ {
		c := &coupling{reader: r, at: entry, name: fmt.Sprintf("%s[%d]", entry.Key, i), link: i}
		if exists, block, name := c.exists(f); !exists {
			if block > 0 && !warned {
				r.warn(entry, "there is no %s, since block %d, of the model %s, has no %s", c.name, block, textfile.Quote(r.instances[block-1].name), name)
				warned = true
			}
			continue
		}
		if err := c.read(f); err != nil {
			return fmt.Errorf("%w (in %s)", err, c.name)
		}
		links++
	}
	if links == 0 && len(r.instances) > 1 {
		return entry.Errorf("at no i from 1 to %d do all these blocks exist and have these names", len(r.instances))
	}
	return nil
}

// exists reports whether the link's blocks exist and have their names. If it is lost to a name that a block lacks though it has another,
// which may be a slip, it also returns that block's number and that name.
func (c *coupling) exists(f *formula.Formula) (_ bool, block int, name string) {
	var lacking []formula.Symbol
	hasSome := map[int]bool{}
	for _, used := range f.Symbols {
		if used.From != formula.FromEach {
			continue
		}
		number := c.link + used.Block
		switch {
		case number < 1 || number > len(c.instances):
			return false, 0, ""
		case c.instances[number-1].found(used.Name) == nil:
			lacking = append(lacking, used)
		case !c.fileWide.has(used.Name):
			hasSome[used.Block] = true
		}
	}
	for _, used := range lacking {
		if hasSome[used.Block] {
			return false, c.link + used.Block, used.Name
		}
	}
	return lacking == nil, 0, ""
}

// lastWith returns the number of the last block that has a name, or 0.
func (r *reader) lastWith(name string) (last int, err error) {
	passed := 0
	for _, b := range r.batches {
		s, err := b.find(name)
		if err != nil {
			return 0, err
		}
		if passed += b.count; s != nil {
			last = passed
		}
	}
	return last, nil
}

// numbered returns a symbol that counts from i or from the last block with its block's own number.
func (c *coupling) numbered(used formula.Symbol) (formula.Symbol, error) {
	switch used.From {
	case formula.FromEach:
		used.Block += c.link
	case formula.FromLast:
		if err := c.grow(c.at, 1, len(c.batches)); err != nil {
			return used, err
		}
		last, err := c.lastWith(used.Name)
		switch {
		case err != nil:
			return used, err
		case last == 0:
			return used, unknownName(c.at, used.Name, c.allNames())
		case last+used.Block < 1:
			return used, c.at.Errorf("%s[last%d] is out of range: the last block that has %[1]s is %[3]d", used.Name, used.Block, last)
		}
		used.Block += last
	}
	used.From = formula.FromStart
	return used, nil
}

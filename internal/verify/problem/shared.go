package problem

import (
	"fmt"
	"strconv"
	"strings"
)

// A copyOf is a variable in one block, which is counted from 0.
type copyOf struct {
	name  string
	block int
}

// ties joins the copies of shared variables. It leads from a copy to an earlier one of its group.
type ties map[copyOf]copyOf

// first returns the first copy in the group of c.
func (t ties) first(c copyOf) copyOf {
	first := c
	for earlier, ok := t[first]; ok; earlier, ok = t[first] {
		first = earlier
	}
	for c != first { // shorten the way for the next time
		earlier := t[c]
		t[c], c = first, earlier
	}
	return first
}

func (t ties) join(a, b copyOf) {
	switch a, b = t.first(a), t.first(b); {
	case a.block < b.block:
		t[b] = a
	case b.block < a.block:
		t[a] = b
	}
}

// readShared reads the [shared] table.
func (b *builder) readShared(file section) (ties, error) {
	shared, err := file.table("shared")
	if err != nil {
		return nil, err
	}
	t := ties{}
	for _, name := range shared.keys() {
		groups, ok := shared.values[name].([]any)
		if !ok {
			groups = []any{shared.values[name]}
		}
		for _, group := range groups {
			text, ok := group.(string)
			if !ok {
				return nil, shared.expected(name, `a list of groups, such as ["1-2", "3,5"]`)
			}
			blocks, err := b.group(name, text)
			if err != nil {
				return nil, fmt.Errorf("shared.%s: %w", name, err)
			}
			for _, block := range blocks {
				t.join(copyOf{name, blocks[0]}, copyOf{name, block})
			}
		}
	}
	return t, nil
}

// group lists the blocks of a text such as "1,3,5-7" or "all". Each has the variable of that name.
func (b *builder) group(name, text string) ([]int, error) {
	all := text == "all"
	if all {
		text = fmt.Sprintf("1-%d", len(b.plans))
	}
	var blocks []int
	for run := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(run, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > len(b.plans) {
			return nil, fmt.Errorf("%.40q is not a block or a range of blocks", run)
		}
		if err := b.spend(last - first + 1); err != nil {
			return nil, err
		}
		for block := first - 1; block < last; block++ {
			if _, ok := b.plans[block].variables[name]; ok {
				blocks = append(blocks, block)
			} else if !all {
				return nil, fmt.Errorf("block %d has no such variable", block+1)
			}
		}
	}
	if len(blocks) == 0 {
		return nil, fmt.Errorf("no block has the variable %s", name)
	}
	return blocks, nil
}

package sweep

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
)

// logRange spells out { from = 0.1, to = 10, points = 5 }: points with equal ratios, to three digits or to whole numbers.
func logRange(table *textfile.Value, whole bool) (texts []string, err error) {
	const mostPoints = 1000
	fields, err := table.Fields("from", "to", "points")
	if err != nil {
		return nil, err
	}
	if len(fields) < 3 {
		return nil, table.Errorf("a range needs from, to and points, as in { from = 0.1, to = 10, points = 5 }")
	}
	from, errFrom := fields["from"].Number()
	to, errTo := fields["to"].Number()
	points, errPoints := fields["points"].Whole()
	switch err := cmp.Or(errFrom, errTo, errPoints); {
	case err != nil:
		return nil, err
	case !(0 < from && from < to) || math.IsInf(to, 0):
		return nil, table.Errorf("a logarithmic range needs 0 < from < to, both finite")
	case points < 2 || points > mostPoints:
		return nil, fields["points"].Errorf("%d is not between 2 and %d", points, mostPoints)
	}
	for i := range points {
		share := float64(i) / float64(points-1)
		value := math.Pow(from, 1-share) * math.Pow(to, share)
		if 0 < i && i < points-1 {
			value = numfmt.Round(value, 3)
		}
		if whole {
			value = max(1, math.Round(value))
		}
		texts = append(texts, numfmt.Exact(value))
	}
	return texts, nil
}

// items returns the values of an axis, which may be a single one.
func items(value *textfile.Value) ([]*textfile.Value, error) {
	if value.IsList() && len(value.List()) == 0 {
		return nil, value.Errorf("the list is empty, so there would be no run; give it a value or remove it")
	}
	return value.List(), nil
}

// span is the whole numbers from first to last.
type span struct {
	first, last int
	at          *textfile.Value
}

// spans reads numbers and ranges, such as [1, 3, "5-7"] or "1,3,5-7".
func spans(value *textfile.Value, least int) (all []span, err error) {
	list, err := items(value)
	if err != nil {
		return nil, err
	}
	count := 0
	for _, item := range list {
		read, err := itemSpans(item)
		if err != nil {
			return nil, err
		}
		for _, s := range read {
			count += s.last - s.first + 1
			switch {
			case s.first < least:
				return nil, item.Errorf("%d must be at least %d", s.first, least)
			case s.first > s.last:
				return nil, item.Errorf("the range %d-%d runs backwards", s.first, s.last)
			case count > MaxRuns:
				return nil, item.Errorf("this alone makes more than a million runs, which is the limit")
			}
		}
		all = append(all, read...)
	}
	return all, nil
}

func itemSpans(item *textfile.Value) (read []span, err error) {
	if n, err := item.Whole(); err == nil || !item.IsString() {
		return []span{{n, n, item}}, err
	}
	text, _ := item.Text() // it is a string
	for part := range strings.SplitSeq(strings.Map(textfile.Plain, text), ",") {
		ends := strings.SplitN(part, "-", 2)
		first, errFirst := strconv.ParseInt(strings.TrimSpace(ends[0]), 10, 32)
		last, errLast := strconv.ParseInt(strings.TrimSpace(ends[len(ends)-1]), 10, 32)
		if errFirst != nil || errLast != nil {
			return nil, item.Errorf(`%s is not a list of whole numbers and ranges such as "1,3,5-7"`, textfile.Quote(text))
		}
		read = append(read, span{int(first), int(last), item})
	}
	return read, nil
}

// WholeNumbers spells spans out, each number once.
func WholeNumbers(value *textfile.Value, least int) (numbers []int, err error) {
	all, err := spans(value, least)
	seen := map[int]bool{}
	for _, s := range all {
		for n := s.first; n <= s.last; n++ {
			if !seen[n] {
				seen[n] = true
				numbers = append(numbers, n)
			}
		}
	}
	return numbers, err
}

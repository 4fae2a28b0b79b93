package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// maxDomains limits the catalogues and steps of one shared variable, since each rounding goes through them all.
const maxDomains = 100

// restrict keeps v to what the table of one of its copies admits. The scope has parameters only.
func (b *builder) restrict(v *Variable, table section, s *scope) error {
	if table.has("values") && table.has("step") { // as a block's change, either would replace the other
		return unsupported("%svalues together with a step", table.path)
	}
	for _, key := range table.keys() {
		var err error
		switch value := table.values[key]; key {
		case "bounds":
			err = b.restrictToBounds(v, value, s)
		case "values":
			err = b.restrictToValues(v, value, s)
		case "step":
			err = b.restrictToStep(v, value, s)
		case "integer", "binary":
			on, ok := value.(bool)
			if !ok {
				return table.expected(key, "true or false")
			}
			v.Integer = v.Integer || on
			if on && key == "binary" {
				v.Bounds = v.Bounds.Meet(interval.Unit)
			}
		}
		if err != nil {
			return fmt.Errorf("%s%s: %w", table.path, key, err)
		}
	}
	if len(v.Catalogues)+len(v.Steps) > maxDomains {
		return unsupported("more than %d different catalogues and steps for %s", maxDomains, v.Name)
	}
	return nil
}

func (b *builder) restrictToBounds(v *Variable, value any, s *scope) error {
	bounds, _ := value.([]any)
	if len(bounds) != 2 {
		return errors.New("expected [lower, upper]")
	}
	if bounds[0] != math.Inf(-1) {
		lower, err := b.constant(bounds[0], s)
		if err != nil {
			return err
		}
		v.Bounds = v.Bounds.Meet(interval.AtLeast(lower.Lo))
	}
	if bounds[1] != math.Inf(1) {
		upper, err := b.constant(bounds[1], s)
		if err != nil {
			return err
		}
		v.Bounds = v.Bounds.Meet(interval.AtMost(upper.Hi))
	}
	return nil
}

func (b *builder) restrictToValues(v *Variable, value any, s *scope) error {
	list, _ := value.([]any)
	if len(list) == 0 {
		return errors.New("expected a list of values")
	}
	values := make([]interval.Interval, len(list))
	for i, entry := range list {
		var err error
		if values[i], err = b.constant(entry, s); err != nil {
			return err
		}
	}
	v.addCatalogue(values)
	return nil
}

func (b *builder) restrictToStep(v *Variable, value any, s *scope) error {
	step, err := b.constant(value, s)
	switch {
	case err != nil:
		return err
	case step.Lo <= 0:
		return errors.New("expected a positive number")
	case !slices.Contains(v.Steps, step):
		v.Steps = append(v.Steps, step)
	}
	return nil
}

// constant encloses a number, or an expression of parameters, by finite ends.
func (b *builder) constant(value any, s *scope) (interval.Interval, error) {
	t, err := b.numberOrExpression(value, s)
	switch {
	case err != nil:
		return interval.Empty, err
	case !t.Constant:
		return interval.Empty, unsupported("if(…) in a variable's table")
	case !t.Value.IsBounded():
		return interval.Empty, fmt.Errorf("%v has no finite value", value)
	}
	return t.Value, nil
}

func (b *builder) numberOrExpression(value any, s *scope) (*Term, error) {
	if text, ok := value.(string); ok {
		// To the solver that is a number, even if a parameter has the name.
		if x, err := strconv.ParseFloat(strings.TrimSpace(plainSpelling.Replace(text)), 64); err == nil && math.IsInf(x, 0) {
			return nil, unsupported("%s in quotes", text)
		}
		return b.expression(text, s)
	}
	x, ok := asNumber(value)
	if !ok || math.IsNaN(x) || math.IsInf(x, 0) {
		return nil, errors.New("expected a finite number, or an expression in quotes")
	}
	return b.Terms.Number(x), b.spend(1)
}

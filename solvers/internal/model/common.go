package model

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// Domain is what all copies of the group allow, as one variable. It starts where the first copy with a start does.
func (p *Problem) Domain(group Shared) Variable {
	domain := Variable{Name: group.Name, Lower: math.Inf(-1), Upper: math.Inf(1)}
	for _, c := range group.Copies {
		domain = domain.Common(p.Blocks[c.Block].Variables[c.Variable])
	}
	return domain
}

// Common returns v with only the values that other admits too. It never loses one. It keeps
// too many only for two steps that have no common multiple in decimals, such as 1/3 and 1/7.
func (v Variable) Common(other Variable) Variable {
	v.Lower, v.Upper = max(v.Lower, other.Lower), min(v.Upper, other.Upper)
	if !v.HasStart {
		v.Start, v.HasStart = other.Start, other.HasStart
	}
	switch {
	case !other.Discrete():
	case !v.Discrete():
		v.Integer, v.Values, v.Step = other.Integer, other.Values, other.Step
	case v.Values != nil:
		v.Values = other.among(v.Values)
	case other.Values != nil:
		v.Integer, v.Values, v.Step = false, v.among(other.Values), 0
	case v.spacing() != other.spacing():
		v.Integer, v.Step = false, commonStep(v.spacing(), other.spacing())
	}
	return v
}

// among returns those of the values that are in v's catalogue or on its steps. It is never nil.
func (v Variable) among(values []float64) []float64 {
	lacks := func(x float64) bool { return v.Floor(x) != x }
	if !slices.ContainsFunc(values, lacks) {
		return values
	}
	return slices.DeleteFunc(slices.Clone(values), lacks)
}

// spacing is the step of a variable that is whole or stepped.
func (v Variable) spacing() float64 {
	if v.Step > 0 {
		return v.Step
	}
	return 1
}

// commonStep is the least common multiple of two steps, read as the decimals that the user wrote.
// Where one has too many digits to have been written so, it is the larger step.
func commonStep(a, b float64) float64 {
	const mostUnits = 1e9 // of a step's last digit
	var steps [2]*big.Rat
	for i, step := range [...]float64{a, b} {
		steps[i], _ = new(big.Rat).SetString(strconv.FormatFloat(step, 'g', -1, 64))
		if steps[i] == nil || steps[i].Num().Cmp(big.NewInt(mostUnits)) > 0 || steps[i].Denom().Cmp(big.NewInt(mostUnits)) > 0 {
			return max(a, b)
		}
	}
	ratio := new(big.Rat).Quo(steps[0], steps[1])
	common, _ := ratio.Mul(steps[0], new(big.Rat).SetInt(ratio.Denom())).Float64()
	return common
}

package reform

import (
	"iter"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// formulation is a way to write a block as a system, or a set of such ways.
type formulation uint8

const (
	classic     formulation = 1 << iota // each operation by its own envelope; compiled first, since the others rest on its facts
	convex                              // convex shapes as a whole, and logarithms only of what is made of exponentials, as in log-sum-exp
	logarithmic                         // products, quotients and powers of known sign in logarithms, with the sums that they need
	geometric                           // linear constraints, long sums and maxima in logarithms too: the convex form of a geometric program

	inLogarithms = logarithmic | geometric
	reformulated = convex | inLogarithms
	every        = classic | reformulated
)

// rules is the whole reformulation. Of a table of handlers, the first that accepts an expression compiles it.
// Of a table of passes, each runs in turn, and only adds to what those before it found.
var rules = tables{
	values: table[valueHandler]{
		{"sum", every, sumValue},
		{"polar product", reformulated, on(polarProduct, expr.Mul)},
		{"logistic function", reformulated, on(logistic, expr.Div)},
		{"monomial from its logarithm", reformulated, monomialFromLogarithm},
		{"signed power", reformulated, on(signedPower, expr.Mul, expr.Div)},
		{"perspective", convex, on(timesOwnDivisor, expr.Mul)},
		{"norm", convex, on(norm, expr.Sqrt, expr.Pow)},
		{"squares over a divisor", convex, on(squaresOverDivisor, expr.Div)},
		{"convex monomial", convex, on(convexMonomial, expr.Mul, expr.Div, expr.Pow, expr.Sqrt)},
		{"substituted variable", convex, on(substitutedVariable, expr.Var)},
		{"variable", every, on(variableValue, expr.Var)},
		{"logarithm", every, on(logValue, expr.Log)},
		{"decimal logarithm from the natural one", reformulated, on(log10FromLogarithm, expr.Log10)},
		{"square root", every, on(rootValue, expr.Sqrt)},
		{"product", every, on(productValue, expr.Mul)},
		{"linear fraction", every, on(linearFraction, expr.Div)},
		{"quotient", every, on(quotientValue, expr.Div)},
		{"power", every, on(powerValue, expr.Pow)},
		{"maximum or minimum", every, on(extremeValue, expr.Max, expr.Min)},
		{"rounding", every, on(roundingValue, expr.Round, expr.Trunc, expr.Precision)},
		{"remainder", every, on(remainderValue, expr.Mod)},
		{"angle of a point", every, on(angleValue, expr.Atan2)},
		{"enclosed if", classic, on(enclosedIf, expr.If)},
		{"switch", reformulated, on(switchValue, expr.If)},
		{"curve from points", every, on(polylineValue, expr.Polyline)},
		{"wave of either sign", reformulated, on(waveOfEitherSign, expr.Sin, expr.Cos)},
		{"curve", every, curveValue},
	},
	logarithms: table[logarithmHandler]{
		{"logarithm of a saturating factor", inLogarithms, logarithmHandler{(*reader).isSaturation, logOfSaturation}},
		{"logarithm of a small angle", inLogarithms, logarithmHandler{(*reader).hasSmallAngle, logOfSmallAngle}},
		{"logarithm of a sum", reformulated, logarithmHandler{(*reader).isSum, logOfSum}},
		{"logarithm of a monomial", reformulated, logarithmHandler{(*reader).isMonomial, logOfMonomial}},
		{"logarithm of an exponential", reformulated, logarithmHandler{is(expr.Exp), logOfExponential}},
		{"exact logarithm of a variable power", inLogarithms, logarithmHandler{(*reader).isVariablePower, exactLogOfVariablePower}},
		{"logarithm of a variable power", convex, logarithmHandler{(*reader).isVariablePower, logOfVariablePower}},
		{"logarithm of a maximum or minimum", geometric, logarithmHandler{(*reader).isPositiveExtreme, logOfExtreme}},
		{"logarithm of a variable", reformulated, logarithmHandler{is(expr.Var), logOfVariable}},
	},
	sums:   table[sumHandler]{{"convex quadratic", convex, convexQuadratics}},
	powers: table[powerHandler]{{"power of a binary", reformulated, powerOfBinary}},
	constraints: table[constraintHandler]{
		{"substituted definition", convex, substitutedDefinition},
		{"pinning equation", every, pinningEquation},
	},
	comparisons: table[comparisonHandler]{
		{"nonlinear comparison in logarithms", logarithmic, compareNonlinearInLogarithms},
		{"any comparison in logarithms", geometric, compareAnyInLogarithms},
	},
	limits:    table[sumHandler]{{"second-order cone", convex, cone}},
	rowPasses: table[rowPass]{{"coefficient tightening", reformulated, tightenBigM}},
	passes: table[pass]{
		{"outputs", every, compileOutputs},
		{"constraints", every, compileConstraints},
		{"conditions of the case", every, assumeDecisions},
		{"required expressions", every, compileRequired},
		{"divisors of vanished quotients", every, keepVanishedDivisors},
		{"output limits in logarithms", inLogarithms, limitOutputsInLogarithms},
		{"lines around switches", reformulated, tieSwitches},
		{"limits on ratios", classic, limitRatios},
		{"FBBT", every, (*compiler).Propagate},
		{"ranges of ifs", classic, boundIfs},
		{"shaving at zero", classic, shaveZeros},
		{"locks of relations", reformulated, lockRelations},
	},
	analyses: table[analysis]{
		{"ranges", classic, findRanges},
		{"signs", classic, findSigns},
		{"vanishing ratios", classic, findVanishingRatios},
		{"exponentials", classic, findExponentials},
		{"operands of quotients", classic, findQuotientOperands},
		{"operands of minima", classic, findMinimumOperands},
		{"waves and absolute values", classic, findFactors},
		{"definitions", classic, findDefinitions},
		{"locks of nodes", classic, findLocks},
	},
	strengthenings: table[pass]{
		{"ties among discrete variables", every, findTies},
		{"terms for refining", reformulated, keepNodeTerms},
		{"completion of designs", reformulated, keepCompletion},
		{"probing", reformulated, (*compiler).Probe},
		{"indicators", reformulated, keepIndicators},
		{"vanishing variables", reformulated, keepVanishing},
		{"known products", reformulated, (*compiler).FindProducts},
		{"RLT", reformulated, multiplyRows},
		{"implied integers", reformulated, (*compiler).FindImpliedIntegers},
		{"perspective cuts", reformulated, (*compiler).FindOnOff},
		{"discrete secants", reformulated, (*compiler).FindDiscreteArguments},
		{"tables of catalogues", every, (*compiler).FindCatalogues},
	},
}

// tables says what each table of rules is for.
type tables struct {
	values         table[valueHandler]      // give a node its term; one that none accepts gets a free column
	logarithms     table[logarithmHandler]  // give a node of known sign its logarithm; else that follows from its value
	sums           table[sumHandler]        // rewrite a sum as a whole; else its terms are added
	powers         table[powerHandler]      // raise a term to a number; else the power is a curve
	constraints    table[constraintHandler] // compile a constraint; else it is a limit on a sum
	comparisons    table[comparisonHandler] // tell the sign of a sum without its value
	limits         table[sumHandler]        // replace a sum that must not be positive by another of the same sign
	rowPasses      table[rowPass]           // strengthen each linear inequality
	passes         table[pass]              // build the system of a formulation
	analyses       table[analysis]          // draw facts from the classic system, for the other formulations
	strengthenings table[pass]              // add to the chosen system what follows from it as a whole
}

// A handler reports false for what it does not accept.
type (
	valueHandler      func(c *compiler, id expr.ID) (relax.Term, bool)
	sumHandler        func(c *compiler, s summands, locks relax.Locks, id expr.ID) (relax.Affine, bool)
	powerHandler      func(c *compiler, x relax.Term, exponent float64) (relax.Term, bool)
	constraintHandler func(c *compiler, index int) bool
	comparisonHandler func(c *compiler, s summands, id expr.ID) (relax.Term, bool)

	logarithmHandler struct {
		suits   func(r *reader, id expr.ID) bool // the node's logarithm need not go through its value
		rewrite func(c *compiler, id expr.ID) (relax.Affine, bool)
	}

	rowPass  func(s *relax.System, total *relax.Affine, slack float64) // of "total <= slack"
	pass     func(c *compiler)
	analysis func(first *compiler, f *facts)
)

// rule is a handler or a pass, with the formulations that use it.
type rule[F any] struct {
	name  string
	in    formulation
	apply F
}

type table[F any] []rule[F]

// of yields the rules of a formulation, in order.
func (t table[F]) of(f formulation) iter.Seq[F] {
	return func(yield func(F) bool) {
		for i := range t {
			if t[i].in&f != 0 && !yield(t[i].apply) {
				return
			}
		}
	}
}

// on shows a handler only the nodes of these operations.
func on(handle valueHandler, ops ...expr.Op) valueHandler {
	return func(c *compiler, id expr.ID) (relax.Term, bool) {
		if !slices.Contains(ops, c.graph.Nodes[id].Op) {
			return relax.Term{}, false
		}
		return handle(c, id)
	}
}

func is(op expr.Op) func(*reader, expr.ID) bool {
	return func(r *reader, id expr.ID) bool { return r.graph.Nodes[id].Op == op }
}

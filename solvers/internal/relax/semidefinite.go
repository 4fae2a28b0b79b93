package relax

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// The square of a linear form is never negative, and it is linear in the products of the form's terms. So where
// all products of some quantities are known, each such form gives a cut. The deepest ones are eigenvectors of
// the matrix of those products, bordered by 1 and the quantities (Sherali and Fraticelli, 2002).

// clique is a set of quantities whose products are all known.
type clique struct {
	members  []int32
	products [][]Affine // of the i-th and the j-th member, for j <= i
}

const (
	// largestClique keeps the cuts' rows, which have an entry for each product, short enough for the simplex.
	largestClique = 12
	// cliqueEffort limits the search for cliques.
	cliqueEffort = 2e7
	// leastEigenvalue is how negative an eigenvalue must be to give a cut, with each member's range scaled to a width of 1.
	leastEigenvalue = 1e-3
	// mostEigenvectors is how many cuts one clique gives in one round.
	mostEigenvectors = 2
	// eigenEffort is the effort of a decomposition, for each entry of its matrix.
	eigenEffort = 300
)

// findCliques covers the products of quantities that have squares with cliques, greedily.
func (c *Builder) findCliques(known [][]KnownProduct) {
	products, covered := map[[2]int32]Affine{}, map[[2]int32]bool{}
	for q := range known {
		for _, p := range known[q] {
			products[[2]int32{int32(q), p.Other}] = p.Value
		}
	}
	effort := int64(0)
	joins := func(q int32, members []int32) bool {
		effort += PartEffort * int64(1+len(members))
		_, squared := products[[2]int32{q, q}]
		return squared && !slices.ContainsFunc(members, func(member int32) bool {
			_, multiplied := products[[2]int32{q, member}]
			return member == q || !multiplied
		})
	}
	for q := range int32(len(known)) {
		for _, seed := range known[q] {
			if effort > cliqueEffort || covered[[2]int32{q, seed.Other}] || !joins(q, nil) || !joins(seed.Other, []int32{q}) {
				continue
			}
			found := clique{members: []int32{q, seed.Other}}
			for _, p := range known[q] {
				if len(found.members) < largestClique && joins(p.Other, found.members) {
					found.members = append(found.members, p.Other)
				}
			}
			for i, a := range found.members {
				found.products = append(found.products, nil)
				for _, b := range found.members[:i+1] {
					found.products[i] = append(found.products[i], products[[2]int32{a, b}])
					covered[[2]int32{a, b}], covered[[2]int32{b, a}] = true, true
				}
			}
			c.cliques = append(c.cliques, found)
		}
	}
	c.Effort += effort
	c.cliqueEffort = effort
}

// Squares returns inequalities that hold at all points and that the quantities' values violate, and the effort of finding them.
func (s *System) Squares(box Box, values []float64) (found []Inequality, effort int64) {
	for k := range s.cliques {
		q := &s.cliques[k]
		effort += eigenEffort * int64(len(q.members)*len(q.members))
		for _, form := range q.negativeSquares(box, values) {
			if row, ok := s.AtLeast(q.square(form), 0); ok {
				found = append(found, row)
			}
			effort += 2 * RelationEffort * int64(len(q.members)*len(q.members))
		}
	}
	return found, effort
}

// negativeSquares returns forms whose squares are negative at the values: a factor for each member, and then a constant.
// Each form is zero at the values, so its cut is the deepest of those with the same factors.
func (q *clique) negativeSquares(box Box, values []float64) [][]float64 {
	scales := make([]float64, len(q.members))
	covariance := mat.NewSymDense(len(q.members), nil)
	for i, a := range q.members {
		if width := min(box[a].Width(), 1+2*math.Abs(values[a])); width > narrowestOn*math.Abs(values[a]) {
			scales[i] = 1 / width
		}
		for j, b := range q.members[:i+1] {
			entry := (q.products[i][j].At(values) - values[a]*values[b]) * scales[i] * scales[j]
			if !(math.Abs(entry) < LargestCoefficient) {
				return nil
			}
			covariance.SetSym(i, j, entry)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil
	}
	var forms [][]float64
	for k, value := range eigen.RawValues()[:mostEigenvectors] { // in rising order
		if value > -leastEigenvalue {
			break
		}
		form := make([]float64, len(q.members)+1)
		for i, a := range q.members {
			if component := eigen.RawQ().At(i, k); math.Abs(component) > leastEigenvalue {
				form[i] = component * scales[i]
				form[len(q.members)] -= form[i] * values[a]
			}
		}
		forms = append(forms, form)
	}
	return forms
}

// square multiplies out the square of a form, in interval arithmetic.
func (q *clique) square(form []float64) Affine {
	constant := interval.Point(form[len(q.members)])
	total := Affine{Offset: constant.Pow(2)}
	for i, a := range q.members {
		total.Add(Term{Quantity: a, Scale: constant}, interval.Point(2*form[i]))
		for j, product := range q.products[i] {
			weight := interval.Point(form[i]).Scale(form[j])
			if j < i {
				weight = weight.Scale(2)
			}
			total.AddSum(product, weight)
		}
	}
	return total
}

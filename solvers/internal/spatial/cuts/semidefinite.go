package cuts

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Semidefinite cuts. The square of a linear form is never negative, and it is linear in the products of the form's terms. So where
// all products of some auxiliary variables are known, each such form gives a cut. The deepest ones are eigenvectors of
// the matrix of those products, bordered by 1 and the auxiliary variables (Sherali and Fraticelli, 2002).

// clique is a set of auxiliary variables whose products are all known.
type clique struct {
	members  []int32
	products [][]relax.Affine // of the i-th and the j-th member, for j <= i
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

// cliques is the separator of a case.
type cliques []clique

// Semidefinite is the family of those cuts. It covers the products of variables that have squares with cliques, greedily.
func Semidefinite(system *relax.System) (Separator, int64) {
	known := system.Products
	var all cliques
	products, covered := map[[2]int32]relax.Affine{}, map[[2]int32]bool{}
	for q := range known {
		for _, p := range known[q] {
			products[[2]int32{int32(q), p.Other}] = p.Value
		}
	}
	effort := int64(0)
	joins := func(q int32, members []int32) bool {
		effort += relax.PartEffort * int64(1+len(members))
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
			all = append(all, found)
		}
	}
	if all == nil {
		return nil, effort
	}
	return all, effort
}

func (all cliques) Separate(round Round, sink nodelp.Sink) {
	if !round.StillGains() {
		return
	}
	effort := int64(0)
	for k := range all {
		q := &all[k]
		entries := int64(len(q.members) * len(q.members))
		effort += eigenEffort * entries
		for _, form := range q.negativeSquares(round.View) {
			if row, ok := round.AtLeast(q.square(form), 0); ok {
				sink.Add(row, proof.Reason{Rule: proof.Product, Step: "semidefinite cut"})
			}
			effort += 2 * relax.RelationEffort * entries
		}
	}
	sink.Spend(effort)
}

// negativeSquares returns forms whose squares are negative at the LP's point: a factor for each member, and then a constant.
// Each form is zero at the LP's point, so its cut is the deepest of those with the same factors.
func (q *clique) negativeSquares(view nodelp.View) [][]float64 {
	scales := make([]float64, len(q.members))
	covariance := mat.NewSymDense(len(q.members), nil)
	for i, a := range q.members {
		if width := min(view.Range(a).Width(), 1+2*math.Abs(view.Value(a))); width > leastRelativeWidth*math.Abs(view.Value(a)) {
			scales[i] = 1 / width
		}
		for j, b := range q.members[:i+1] {
			entry := (view.SumValue(&q.products[i][j]) - view.Value(a)*view.Value(b)) * scales[i] * scales[j]
			if !(math.Abs(entry) < relax.LargestCoefficient) {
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
				form[len(q.members)] -= form[i] * view.Value(a)
			}
		}
		forms = append(forms, form)
	}
	return forms
}

// square multiplies out the square of a form, in interval arithmetic.
func (q *clique) square(form []float64) relax.Affine {
	constant := interval.Point(form[len(q.members)])
	total := relax.Affine{Offset: constant.Pow(2)}
	for i, a := range q.members {
		total.Add(relax.Term{Aux: a, Scale: constant}, interval.Point(2*form[i]))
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

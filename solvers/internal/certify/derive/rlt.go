package derive

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// If z is multiplied by every part of a form, then z times the form is linear in those products, by the rule expand.
// McCormick's planes for that product multiply a linear constraint by z's bounds (RLT; Sherali and Adams, 1990).

// multiplyRows adds such products as derived relations, at most as many as there are relations.
func (c *compiler) multiplyRows() {
	partners, most := c.partners(), len(c.Relations)
	for q := range int32(len(partners)) {
		parts := c.Auxiliaries[q].Parts
		if len(parts) < 2 || !relax.Shrank(relax.RangeOf(parts, c.Box), c.Box[q]) { // no constraint limits it
			continue
		}
		for _, z := range partners[parts[0].Aux] {
			lacks := func(p relax.Part) bool { return !slices.Contains(partners[p.Aux], z) }
			if most > 0 && z != q && !slices.Contains(partners[q], z) && !slices.ContainsFunc(parts, lacks) {
				c.multiplyRow(q, z)
				most--
			}
		}
	}
}

// partners lists, for each auxiliary variable, those whose product with it has a value. A binary variable is its own square.
func (c *compiler) partners() [][]int32 {
	partners := make([][]int32, len(c.Auxiliaries))
	for k, o := range c.result.Operations {
		switch _, degree := asPower(o.Y.Of); {
		case c.Relations[k].Role != relax.Defining || !o.X.Link.None() || !o.Z.Link.None():
		case degree == 2:
			partners[o.X.Aux] = append(partners[o.X.Aux], o.X.Aux)
		case c.Relations[k].Kind == relax.Product:
			partners[o.X.Aux], partners[o.Z.Aux] = append(partners[o.X.Aux], o.Z.Aux), append(partners[o.Z.Aux], o.X.Aux)
		}
	}
	for _, q := range c.Columns {
		if c.IsBinary(q) && c.result.Meanings[q].Op == script.Variable && len(partners[q]) > 0 {
			partners[q] = append(partners[q], q)
		}
	}
	return partners
}

// Auxiliary returns an auxiliary variable as the value of its meaning.
func (s *System) Auxiliary(q int32) Linked {
	return Linked{Term: relax.Term{Aux: q, Scale: interval.One}, Of: s.Meanings[q]}
}

func (c *compiler) multiplyRow(form, z int32) {
	x, factor := c.result.Auxiliary(form), c.result.Auxiliary(z)
	var e equation
	e.rows.Add(1, c.steps.Expand(x.Of, c.result.Definitions[form], factor.Of, script.Row{}))
	for _, part := range c.Auxiliaries[form].Parts {
		product := c.terms.Product(c.result.Meanings[part.Aux], factor.Of)
		c.replace(&e, product, part.Factor)
		c.Lock(c.value(product).Term, relax.BothLocks)
	}
	y := c.form(c.terms.Product(x.Of, factor.Of), e)
	c.relate(relax.Relation{Kind: relax.Product, Role: relax.Derived}, Operation{X: x, Y: y, Z: factor})
}

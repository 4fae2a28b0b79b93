package boxes

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// Modelling systems write a fit with a variable and an equation for each prediction, and for each scenario's copy of a parameter.
// A continuous variable that only one equation reads, and that only once and linearly, is replaced by what the equation makes of it.
// Without that equation the same may hold of further variables, and no definition can depend on itself.
// No numbers are multiplied out on the way, so the smaller block has exactly the points of the given one.

// reduced is a block in the variables that are left.
type reduced struct {
	*model.Block
	places []int     // of its variables in the given block
	values []expr.ID // of the given block's variables
}

// expand returns the given block's point, from the values of the reduced one's nodes.
func (r *reduced) expand(given *model.Block, nodes []float64) []float64 {
	x := make([]float64, len(r.values))
	for v, id := range r.values {
		x[v] = given.Variables[v].Range().Clamp(nodes[id])
	}
	return x
}

// row is a constraint with the variables that it reads.
type row struct {
	model.Constraint
	index     int
	variables []int
	paths     map[int][]expr.ID // from each variable that it can define up to one of its sides
}

type eliminator struct {
	given       *model.Block
	definitions map[int]*row // by variable
	epigraphs   map[int]*epigraph
	copies      []expr.ID // of the given nodes, or -1
	reduced
}

// eliminate returns the block without its fixed and defined variables. It reports false if more than that many are left.
func eliminate(given *model.Block, sense float64, most int) (reduced, bool) {
	e := &eliminator{given: given, copies: slices.Repeat([]expr.ID{-1}, len(given.Graph.Nodes))}
	e.Block, e.values = &model.Block{Graph: &expr.Graph{}, OwnTolerance: given.OwnTolerance}, slices.Repeat([]expr.ID{-1}, len(given.Variables))
	rows := rowsOf(given)
	e.epigraphs = epigraphsAmong(rows, given, sense)
	e.definitions = definitionsAmong(slices.DeleteFunc(rows, func(r *row) bool { return !r.Equal }), given.Variables)
	for v, variable := range given.Variables {
		switch within := variable.Range(); {
		case within.IsEmpty():
			return reduced{}, false
		case within.IsPoint():
			e.values[v] = e.Graph.Const(within.Lo)
			delete(e.epigraphs, v)
		case e.definitions[v] == nil && e.epigraphs[v] == nil:
			e.values[v], e.places, e.Variables = e.Graph.Var(len(e.places)), append(e.places, v), append(e.Variables, variable)
		}
	}
	if len(e.places) > most || len(e.places) == 0 {
		return reduced{}, false
	}
	e.Objective = e.copyOf(given.Objective)
	for _, id := range given.Required {
		e.Required = append(e.Required, e.copyOf(id))
	}
	e.copyConstraints()
	e.Graph.Compact()
	return e.reduced, true
}

// copyConstraints keeps each distinct constraint that defines nothing, and adds the bounds of the defined variables.
func (e *eliminator) copyConstraints() {
	seen, defines := map[model.Constraint]bool{}, make([]bool, len(e.given.Constraints))
	keep := func(c model.Constraint) {
		if !seen[c] {
			seen[c], e.Constraints = true, append(e.Constraints, c)
		}
	}
	for v, variable := range e.given.Variables {
		var g epigraph
		switch {
		case e.definitions[v] != nil:
			g.rows = []*row{e.definitions[v]}
		case e.epigraphs[v] != nil:
			g = *e.epigraphs[v]
		default:
			continue
		}
		for _, r := range g.rows {
			defines[r.index] = true
		}
		value := e.valueOf(v)
		if !math.IsInf(variable.Lower, 0) && g.op != expr.Max {
			keep(model.Constraint{Left: e.Graph.Const(variable.Lower), Right: value})
		}
		if !math.IsInf(variable.Upper, 0) && g.op != expr.Min {
			keep(model.Constraint{Left: value, Right: e.Graph.Const(variable.Upper)})
		}
	}
	for i, c := range e.given.Constraints {
		if !defines[i] {
			keep(model.Constraint{Left: e.copyOf(c.Left), Right: e.copyOf(c.Right), Equal: c.Equal})
		}
	}
}

// rowsOf returns none if they read so much in common that going through them would take long.
func rowsOf(block *model.Block) []*row {
	const visitsPerNode = 30
	var rows []*row
	walker := rewrite.NewWalker(block.Graph)
	for index, c := range block.Constraints {
		nodes := walker.Nodes(c.Left, c.Right)
		if walker.Visits > visitsPerNode*len(block.Graph.Nodes) {
			return nil
		}
		rows = append(rows, &row{Constraint: c, index: index, variables: walker.Variables(nodes), paths: linearPaths(block.Graph, c, nodes)})
	}
	return rows
}

func readersOf(rows []*row, variables int) [][]*row {
	readers := make([][]*row, variables)
	for _, r := range rows {
		for _, v := range r.variables {
			readers[v] = append(readers[v], r)
		}
	}
	return readers
}

// linearPaths finds the variables that a constraint with these nodes reads once, through sums and multiples alone.
func linearPaths(graph *expr.Graph, c model.Constraint, nodes []expr.ID) map[int][]expr.ID {
	const longestPath = 16 // so that a long sum does not take quadratic time
	uses := map[expr.ID]int{c.Left: 1}
	uses[c.Right]++
	for _, id := range nodes {
		for _, operand := range graph.Nodes[id].Operands() {
			uses[operand]++
		}
	}
	paths := map[int][]expr.ID{}
	var descend func(id expr.ID, above []expr.ID)
	descend = func(id expr.ID, above []expr.ID) {
		node, path := &graph.Nodes[id], append([]expr.ID{id}, above...)
		isZero := func(operand expr.ID) bool { return graph.Nodes[operand] == expr.Node{Op: expr.Const} }
		switch {
		case uses[id] > 1 || len(path) > longestPath:
		case node.Op == expr.Var:
			paths[int(node.Variable)] = path
		case rewrite.Linear(graph, id) && (node.Op != expr.Mul || !slices.ContainsFunc(node.Operands(), isZero)):
			for _, operand := range node.Operands() {
				descend(operand, path)
			}
		}
	}
	descend(c.Left, nil)
	descend(c.Right, nil)
	return paths
}

// definitionsAmong takes away one equation after another. Variables without bounds go first, since those that are left must be searched.
func definitionsAmong(equations []*row, variables []model.Variable) map[int]*row {
	readers := readersOf(equations, len(variables))
	var unbounded, bounded []int // variables with one reader left
	left := make([]int, len(variables))
	count := func(v, change int) {
		switch left[v] += change; {
		case left[v] != 1 || variables[v].Discrete() || variables[v].Lower == variables[v].Upper:
		case variables[v].Range().Bounded():
			bounded = append(bounded, v)
		default:
			unbounded = append(unbounded, v)
		}
	}
	for v := range variables {
		count(v, len(readers[v]))
	}
	definitions, taken := map[int]*row{}, map[*row]bool{}
	for len(unbounded)+len(bounded) > 0 {
		waiting := &unbounded
		if len(unbounded) == 0 {
			waiting = &bounded
		}
		v := (*waiting)[0]
		*waiting = (*waiting)[1:]
		if at := slices.IndexFunc(readers[v], func(q *row) bool { return !taken[q] }); at >= 0 && readers[v][at].paths[v] != nil {
			q := readers[v][at]
			definitions[v], taken[q] = q, true
			for _, other := range q.variables {
				count(other, -1)
			}
		}
	}
	return definitions
}

func (e *eliminator) copyOf(id expr.ID) expr.ID {
	if e.copies[id] >= 0 {
		return e.copies[id]
	}
	switch node := e.given.Graph.Nodes[id]; node.Op {
	case expr.Const:
		e.copies[id] = e.Graph.Const(node.Value)
	case expr.Var:
		e.copies[id] = e.valueOf(int(node.Variable))
	default:
		operands := node.Operands()
		for i, operand := range operands {
			operands[i] = e.copyOf(operand)
		}
		e.copies[id] = e.applyLike(&node, operands...)
	}
	return e.copies[id]
}

func (e *eliminator) valueOf(v int) expr.ID {
	switch {
	case e.values[v] >= 0:
	case e.epigraphs[v] != nil:
		e.values[v] = e.extreme(v)
	default:
		e.values[v] = e.solveFor(v, e.definitions[v])
	}
	return e.values[v]
}

// solveFor undoes the operations between a variable and its side of a row, on the other side.
func (e *eliminator) solveFor(v int, q *row) expr.ID {
	path := q.paths[v]
	otherSide := q.Left
	if path[len(path)-1] == q.Left {
		otherSide = q.Right
	}
	value := e.copyOf(otherSide)
	for i := len(path) - 1; i > 0; i-- {
		node := &e.given.Graph.Nodes[path[i]]
		other, isFirst := node.Args[0], node.Args[0] == path[i-1]
		if isFirst {
			other = node.Args[1]
		}
		switch {
		case node.Op == expr.Neg:
			value = e.apply(expr.Neg, value)
		case node.Op == expr.Sub && !isFirst:
			value = e.apply(expr.Sub, e.copyOf(other), value)
		default:
			value = e.apply(inverses[node.Op], value, e.copyOf(other))
		}
	}
	return value
}

var inverses = map[expr.Op]expr.Op{expr.Add: expr.Sub, expr.Sub: expr.Add, expr.Mul: expr.Div, expr.Div: expr.Mul}

func (e *eliminator) apply(op expr.Op, operands ...expr.ID) expr.ID {
	return e.applyLike(&expr.Node{Op: op}, operands...)
}

// applyLike is Graph.ApplyLike, but does not round an operation on numbers to a number.
func (e *eliminator) applyLike(like *expr.Node, operands ...expr.ID) expr.ID {
	if slices.ContainsFunc(operands[:min(2, len(operands))], func(id expr.ID) bool { return e.Graph.Nodes[id].Op != expr.Const }) {
		return e.Graph.ApplyLike(like, operands...)
	}
	node := expr.Node{Op: like.Op, Points: like.Points}
	copy(node.Args[:], operands)
	e.Graph.Nodes = append(e.Graph.Nodes, node)
	return expr.ID(len(e.Graph.Nodes) - 1)
}

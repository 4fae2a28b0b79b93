package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// The suffixes that tell Read what to undo. Other solvers ignore them.
const (
	switchSuffix   = "quasisep_if"         // a binary variable in the place of an if
	angleSuffix    = "quasisep_angle"      // a variable in the place of an inverse trigonometric function, or of a polyline
	domainSuffix   = "quasisep_discrete"   // a variable that rows hold to a catalogue or to steps
	identitySuffix = "quasisep_identities" // of the problem: formulas stand in the place of functions
)

// marks are what those suffixes say.
type marks struct {
	switches, angles, discrete []int // variables
	hasIdentities              bool  // other than those of min and max
}

// lower rewrites the operations that global solvers do not read. The variables that it adds follow the block's own.
//
//	max, min, tan, sinh, ...  by identities.go
//	asin(x)                   an angle y with sin(y) == x, and likewise acos, atan and atan2
//	a curve from points       by polylines.go
//	if(a <= b, x, y)          z*x + (1 - z)*y, with z*(a - b) <= 0 and (1 - z)*(b - a) <= 0
//
// The two rows of an if decide z even for a solver that ignores integrality. At a == b they allow either
// side, so the written problem has every design of the block, and its bounds hold for the block.
//
// Other solvers want both sides of an if defined. So where an operation that only some sides read
// may be undefined, its operand u becomes g*u + (1 - g), in which g is 1 just where it is read.
func lower(block *model.Block) (lowered *model.Block, made marks) {
	source := block.Graph
	block = rewrite.Block(block, func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
		node := source.Nodes[id]
		if write := identities[node.Op]; write != nil {
			made.hasIdentities = made.hasIdentities || node.Op != expr.Min && node.Op != expr.Max
			return write(algebra{graph}, copies[node.Args[0]], copies[node.Args[1]])
		}
		return rewrite.Copy(graph, node, copies)
	})
	l := &lowering{block: block, switches: map[[2]expr.ID]int{}, mixtureOf: map[mixtureKey]*mixture{}, ranges: ranges(block), variables: len(block.Variables)}
	lowered = rewrite.Block(block, l.node)
	lowered.Variables = append(lowered.Variables, make([]model.Variable, l.variables-len(block.Variables))...)
	for i, id := range lowered.Required {
		if node := lowered.Graph.Nodes[id]; node.Op == expr.Var && int(node.Variable) >= len(block.Variables) { // Read passes over a free row of one variable, as that of an angle would be
			lowered.Required[i] = lowered.Graph.Apply(expr.Neg, id)
		}
	}
	for _, m := range l.mixtures {
		m.state(lowered)
	}
	for i, angle := range l.angles {
		if angle.op == expr.Polyline {
			angle.statePolyline(lowered)
		} else {
			angle.state(lowered, fmt.Sprintf("angle[%d]", i+1))
		}
		made.angles = append(made.angles, angle.variable)
	}
	for i, sides := range l.conditions {
		a, name := algebra{lowered.Graph}, fmt.Sprintf("if[%d]", i+1)
		z := a.Var(l.switches[sides])
		lowered.Variables[l.switches[sides]] = model.Variable{Name: name, Upper: 1, Integer: true}
		made.switches = append(made.switches, l.switches[sides])
		left, right := l.copies[sides[0]], l.copies[sides[1]]
		lowered.Constraints = append(lowered.Constraints,
			model.Constraint{Name: name + ".then", Left: a.mul(z, a.sub(left, right)), Right: a.Const(0)},
			model.Constraint{Name: name + ".else", Left: a.mul(a.not(z), a.sub(right, left)), Right: a.Const(0)})
	}
	made.discrete = stateDomains(lowered, len(block.Variables))
	return lowered, made
}

type lowering struct {
	algebra
	block      *model.Block
	ranges     []interval.Interval
	switches   map[[2]expr.ID]int // by the sides of the condition
	conditions [][2]expr.ID
	angles     []angle
	mixtures   []*mixture
	mixtureOf  map[mixtureKey]*mixture
	variables  int       // so far
	guards     []expr.ID // for each old node, the new one that is 1 where it is read
	copies     []expr.ID
}

func (a algebra) not(x expr.ID) expr.ID { return a.sub(a.one(), x) }

func (l *lowering) node(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
	if l.Graph == nil {
		l.Graph, l.copies = graph, copies
		l.findGuards()
	}
	node := l.block.Graph.Nodes[id]
	var args [4]expr.ID
	for i, arg := range node.Operands() {
		args[i] = copies[arg]
	}
	switch node.Op {
	case expr.Const, expr.Var:
		return rewrite.Copy(graph, node, copies)
	case expr.Polyline:
		return l.lowerPolyline(node, args[0], l.guards[id])
	case expr.If:
		z := l.switchOf(node)
		return l.add(l.mul(z, args[2]), l.mul(l.not(z), args[3]))
	}
	if i, guard := l.riskyOperand(node), l.guards[id]; i >= 0 && guard != l.one() {
		args[i] = l.add(l.mul(guard, args[i]), l.not(guard))
	}
	if slices.Contains(angleOps, node.Op) {
		l.angles = append(l.angles, angle{op: node.Op, variable: l.variables, operands: [2]expr.ID(args[:2])})
		l.variables++
		return l.Var(l.variables - 1)
	}
	return l.Apply(node.Op, args[:node.Op.Arity()]...)
}

func (l *lowering) switchOf(node expr.Node) expr.ID {
	sides := [2]expr.ID(node.Args[:2])
	if _, known := l.switches[sides]; !known {
		l.switches[sides], l.conditions = l.variables, append(l.conditions, sides)
		l.variables++
	}
	return l.Var(l.switches[sides])
}

func (l *lowering) findGuards() {
	never, always := l.Const(0), l.one()
	l.guards = slices.Repeat([]expr.ID{never}, len(l.block.Graph.Nodes))
	for _, root := range rewrite.Roots(l.block) {
		l.guards[*root] = always
	}
	for id, node := range slices.Backward(l.block.Graph.Nodes) {
		for i, arg := range node.Operands() {
			guard := l.guards[id]
			if guard == never || l.guards[arg] == always {
				continue
			}
			if i >= 2 { // a side of an if
				taken := l.switchOf(node)
				if i == 3 {
					taken = l.not(taken)
				}
				if guard == always {
					guard = taken
				} else {
					guard = l.mul(guard, taken)
				}
			}
			if other := l.guards[arg]; other != never && other != guard && guard != always {
				guard = l.not(l.mul(l.not(other), l.not(guard)))
			}
			l.guards[arg] = guard
		}
	}
}

// riskyOperand returns the operand that may lie outside the node's domain, or -1.
func (l *lowering) riskyOperand(node expr.Node) int {
	first, second := l.ranges[node.Args[0]], l.ranges[node.Args[1]]
	wholePower := second.IsPoint() && second.Lo >= 0 && second.Lo == math.Trunc(second.Lo)
	switch {
	case (node.Op == expr.Div || node.Op == expr.Mod) && !(second.Lo > 0 || second.Hi < 0):
		return 1
	case node.Op == expr.Asin, node.Op == expr.Acos:
		return 0
	case first.Lo > 0:
		return -1
	case node.Op == expr.Log, node.Op == expr.Log10, node.Op == expr.Sqrt, node.Op == expr.Pow && !wholePower:
		return 0
	}
	return -1
}

// ranges encloses the nodes' values, roughly. They still hold where a guard has put 1 in the place of an operand.
func ranges(block *model.Block) []interval.Interval {
	values := make([]interval.Interval, len(block.Graph.Nodes))
	for id, node := range block.Graph.Nodes {
		value := interval.New(math.Inf(-1), math.Inf(1))
		switch a, b := values[node.Args[0]], values[node.Args[1]]; node.Op {
		case expr.Const:
			value = interval.Point(node.Value)
		case expr.Var:
			value = interval.New(block.Variables[node.Variable].Lower, block.Variables[node.Variable].Upper)
		case expr.Add:
			value = a.Add(b)
		case expr.Sub:
			value = a.Sub(b)
		case expr.Mul:
			value = a.Mul(b)
		case expr.Div:
			if b.Lo > 0 {
				value = a.Div(b)
			}
		case expr.Exp, expr.Abs, expr.Sqrt:
			value = interval.NonNegative
		case expr.Pow:
			if a.Lo >= 0 || b.IsPoint() && math.Mod(b.Lo, 2) == 0 {
				value = interval.NonNegative
			}
		}
		values[id] = value
	}
	return values
}

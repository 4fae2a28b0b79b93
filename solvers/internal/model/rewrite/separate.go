package rewrite

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A block's objective is often a sum whose terms read different variables. Two variables affect each other if one term,
// one constraint, one part, one shared group or one coupling reads both, or through a chain of those. The classes of that
// relation are problems of their own, whose optima add up. Objectives are only regrouped, and no two numbers are combined,
// so the sum of the pieces' objectives is the whole's in exact arithmetic.

// Piece is a problem on some of the variables of some blocks, which nothing else affects.
type Piece struct {
	*model.Problem
	Places    []int   // of its blocks in the whole problem
	Variables [][]int // by block: the places of its variables in the whole's block
}

// Take returns the piece's values in a design of the whole; nil of nil.
func (p Piece) Take(whole model.Design) model.Design {
	if whole == nil {
		return nil
	}
	own := make(model.Design, len(p.Places))
	for i, b := range p.Places {
		for _, v := range p.Variables[i] {
			own[i] = append(own[i], whole[b][v])
		}
	}
	return own
}

// Put writes a design of the piece into one of the whole, whose blocks it lengthens as far as it needs.
func (p Piece) Put(own, whole model.Design) {
	for i, x := range own {
		into := &whole[p.Places[i]]
		*into = append(*into, make([]float64, max(0, slices.Max(p.Variables[i])+1-len(*into)))...)
		for k, value := range x {
			(*into)[p.Variables[i][k]] = value
		}
	}
}

// mostPieceBlocks limits the blocks of all pieces together, each of which takes the memory of a search.
const mostPieceBlocks = 50_000

// SeparateParts returns a piece for each set of parts that affect each other, and one for whatever no part affects.
// It returns nil unless there are at least two such sets, and if it is stopped.
func SeparateParts(p *model.Problem, stopped func() bool) []Piece {
	if len(p.Parts) < 2 || slices.ContainsFunc(p.Blocks, func(b *model.Block) bool { return len(b.Variables) == 0 }) {
		return nil
	}
	s := &separator{problem: p, first: make([]int, len(p.Blocks)+1), blocks: make([]summedBlock, len(p.Blocks))}
	for b, block := range p.Blocks {
		s.first[b+1] = s.first[b] + len(block.Variables)
	}
	s.classes = disjoint.New(s.first[len(p.Blocks)])
	s.joinLinked()
	coupled := coupledTerms(p)
	for b := range p.Blocks {
		if s.joinWithin(b, coupled[b]); stopped() || b == 0 && s.partsAreJoined() {
			return nil
		}
	}
	if s.joinCoupled(); s.partsAreJoined() || !s.shareOutVariables() {
		return nil
	}
	for b := range p.Blocks {
		if s.shareOutExpressions(b); stopped() {
			return nil
		}
	}
	s.shareOutLinks()
	return s.pieces
}

type separator struct {
	problem *model.Problem
	blocks  []summedBlock
	first   []int // by block: the number of its first variable among all
	classes disjoint.Sets
	pieces  []Piece
	homes   []home // by the number of a variable
}

// summedBlock is a block whose objective is written as a sum.
type summedBlock struct {
	walker *Walker
	graph  *expr.Graph // the block's, and then the terms
	terms  []expr.ID
	reads  []int // by node: one variable that it reads, or noVariable
}

const noVariable = -1

// home is where a variable went.
type home struct {
	piece int
	model.Copy
}

func coupledTerms(p *model.Problem) [][]expr.ID {
	coupled := make([][]expr.ID, len(p.Blocks))
	for _, coupling := range p.Couplings {
		for _, term := range slices.Concat(coupling.Left.Terms, coupling.Right.Terms) {
			coupled[term.Block] = append(coupled[term.Block], term.Expr)
		}
	}
	return coupled
}

func (s *separator) numberOf(c model.Copy) int { return s.first[c.Block] + c.Variable }

// variableOf numbers a variable that some of a block's expressions read. Those that read none go with the block's first.
func (s *separator) variableOf(b int, ids ...expr.ID) int {
	variable := 0
	for _, id := range ids {
		variable = max(variable, s.blocks[b].reads[id])
	}
	return s.first[b] + variable
}

func (s *separator) variableOfPart(part model.Part) int {
	return s.numberOf(model.Copy{Block: part.Users[0].Block, Variable: part.Users[0].Variables[0]})
}

func (s *separator) variableOfCoupling(coupling model.Coupling) int {
	for _, side := range [...]model.Side{coupling.Left, coupling.Right} {
		if len(side.Terms) > 0 {
			return s.variableOf(side.Terms[0].Block, side.Terms[0].Expr)
		}
	}
	return 0
}

func (s *separator) joinLinked() {
	for _, part := range s.problem.Parts {
		for v := range part.Variables {
			for _, c := range part.Copies(v) {
				s.classes.Join(s.variableOfPart(part), s.numberOf(c))
			}
		}
	}
	for _, group := range s.problem.Shared {
		for _, c := range group.Copies {
			s.classes.Join(s.numberOf(group.Copies[0]), s.numberOf(c))
		}
	}
}

// joinWithin writes a block's objective as a sum, and joins the variables of each term and each constraint.
func (s *separator) joinWithin(b int, coupled []expr.ID) {
	block, own := s.problem.Blocks[b], &s.blocks[b]
	own.graph = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}
	own.terms = summands(own.graph, NewWalker(own.graph), block.Objective, deepestFactor)
	own.graph.Compact()
	own.walker = NewWalker(own.graph)
	roots := slices.Concat(own.terms, coupled, block.Required)
	for _, c := range block.Constraints {
		roots = append(roots, c.Left, c.Right)
	}
	own.reads = slices.Repeat([]int{noVariable}, len(own.graph.Nodes))
	join := func(v, w int) int {
		if v != noVariable && w != noVariable {
			s.classes.Join(s.first[b]+v, s.first[b]+w)
		}
		return max(v, w)
	}
	for _, id := range own.walker.Nodes(roots...) {
		node := &own.graph.Nodes[id]
		if node.Op == expr.Var {
			own.reads[id] = int(node.Variable)
		}
		for _, arg := range node.Operands() {
			own.reads[id] = join(own.reads[id], own.reads[arg])
		}
	}
	for _, c := range block.Constraints {
		join(own.reads[c.Left], own.reads[c.Right])
	}
}

func (s *separator) joinCoupled() {
	for _, coupling := range s.problem.Couplings {
		for _, term := range slices.Concat(coupling.Left.Terms, coupling.Right.Terms) {
			s.classes.Join(s.variableOfCoupling(coupling), s.variableOf(term.Block, term.Expr))
		}
	}
}

func (s *separator) partsAreJoined() bool {
	first := s.classes.Find(s.variableOfPart(s.problem.Parts[0]))
	return !slices.ContainsFunc(s.problem.Parts, func(part model.Part) bool { return s.classes.Find(s.variableOfPart(part)) != first })
}

const (
	// deepestFactor is through how many constant factors a sum is taken apart.
	deepestFactor = 3
	// mostRepeats of one term in a sum are counted without rounding.
	mostRepeats = 1 << 20
)

// summands adds nodes to the graph whose sum is the root, and returns them. None is a number, unless the root is.
func summands(graph *expr.Graph, walker *Walker, root expr.ID, depth int) []expr.ID {
	isSum := func(id expr.ID) bool { return graph.Nodes[id].Op != expr.Mul && graph.Nodes[id].Op != expr.Div }
	var terms, numbers []expr.ID
	for _, term := range walker.Terms(root, isSum) {
		value, _ := graph.Constant(term.Expr)
		if !(math.Abs(term.Weight) < mostRepeats) || math.FMA(term.Weight, value, -term.Weight*value) != 0 {
			return []expr.ID{root} // it would be rounded
		}
		for _, id := range distribute(graph, walker, term.Expr, depth) {
			id = AddTerm(graph, graph.Const(0), term.Weight, id)
			if _, isNumber := graph.Constant(id); isNumber {
				numbers = append(numbers, id)
			} else {
				terms = append(terms, id)
			}
		}
	}
	if len(terms) == 0 {
		return []expr.ID{root}
	}
	for _, number := range numbers {
		terms[0] = graph.Apply(expr.Add, terms[0], number)
	}
	return terms
}

// distribute returns the summands of a multiple of a sum, and any other node as it is.
func distribute(graph *expr.Graph, walker *Walker, id expr.ID, depth int) []expr.ID {
	if depth == 0 || !Linear(graph, id) {
		return []expr.ID{id}
	}
	node := graph.Nodes[id]
	sum, factor := node.Args[0], node.Args[1]
	if _, isNumber := graph.Constant(sum); isNumber {
		sum, factor = factor, sum
	}
	terms := summands(graph, walker, sum, depth-1)
	if len(terms) == 1 {
		return []expr.ID{id}
	}
	for i, term := range terms {
		terms[i] = graph.Apply(node.Op, term, factor)
	}
	return terms
}

// shareOutVariables makes the pieces and their blocks. It reports false if those are too many.
func (s *separator) shareOutVariables() bool {
	pieceOf := map[int]int{} // by class
	for _, part := range s.problem.Parts {
		class := s.classes.Find(s.variableOfPart(part))
		if _, known := pieceOf[class]; !known {
			pieceOf[class] = len(pieceOf)
		}
	}
	count := 0
	for b, block := range s.problem.Blocks {
		for v, variable := range block.Variables {
			k, hasPart := pieceOf[s.classes.Find(s.first[b]+v)]
			if !hasPart {
				k = len(pieceOf)
			}
			for len(s.pieces) <= k {
				s.pieces = append(s.pieces, Piece{Problem: &model.Problem{Maximize: s.problem.Maximize}})
			}
			piece := &s.pieces[k]
			if len(piece.Places) == 0 || piece.Places[len(piece.Places)-1] != b {
				own := &model.Block{Name: block.Name, Graph: &expr.Graph{}, OwnTolerance: block.OwnTolerance}
				own.Objective = own.Graph.Const(0)
				piece.Blocks, piece.Places, piece.Variables = append(piece.Blocks, own), append(piece.Places, b), append(piece.Variables, nil)
				if count++; count > mostPieceBlocks {
					return false
				}
			}
			i := len(piece.Blocks) - 1
			s.homes = append(s.homes, home{k, model.Copy{Block: i, Variable: len(piece.Variables[i])}})
			piece.Blocks[i].Variables, piece.Variables[i] = append(piece.Blocks[i].Variables, variable), append(piece.Variables[i], v)
		}
	}
	return true
}

// move copies expressions of a block, which read one class, into the block that this class went to.
func (s *separator) move(b int, ids ...expr.ID) (to *model.Block, moved []expr.ID) {
	at, from := s.homes[s.variableOf(b, ids...)], &s.blocks[b]
	to = s.pieces[at.piece].Blocks[at.Block]
	nodes := from.walker.Nodes(ids...)
	copies := make([]expr.ID, len(nodes))
	copyOf := func(id expr.ID) expr.ID {
		place, _ := slices.BinarySearch(nodes, id)
		return copies[place]
	}
	for i, id := range nodes {
		switch node := from.graph.Nodes[id]; node.Op {
		case expr.Const:
			copies[i] = to.Graph.Const(node.Value)
		case expr.Var:
			copies[i] = to.Graph.Var(s.homes[s.first[b]+int(node.Variable)].Variable)
		default:
			copies[i] = to.Graph.ApplyLike(&node, lists.Map(node.Operands(), copyOf)...)
		}
	}
	return to, lists.Map(ids, copyOf)
}

func (s *separator) shareOutExpressions(b int) {
	for _, term := range s.blocks[b].terms {
		to, moved := s.move(b, term)
		to.Objective = AddTerm(to.Graph, to.Objective, 1, moved[0])
	}
	for _, c := range s.problem.Blocks[b].Constraints {
		to, moved := s.move(b, c.Left, c.Right)
		c.Left, c.Right = moved[0], moved[1]
		to.Constraints = append(to.Constraints, c)
	}
	for _, id := range s.problem.Blocks[b].Required {
		to, moved := s.move(b, id)
		to.Required = append(to.Required, moved[0])
	}
}

func (s *separator) shareOutLinks() {
	homeOf := func(c model.Copy) model.Copy { return s.homes[s.numberOf(c)].Copy }
	for _, part := range s.problem.Parts {
		piece := s.pieces[s.homes[s.variableOfPart(part)].piece]
		part.Users = lists.Map(part.Users, func(user model.User) (moved model.User) {
			for _, v := range user.Variables {
				at := homeOf(model.Copy{Block: user.Block, Variable: v})
				moved.Block, moved.Variables = at.Block, append(moved.Variables, at.Variable)
			}
			return moved
		})
		piece.Parts = append(piece.Parts, part)
	}
	for _, group := range s.problem.Shared {
		piece := s.pieces[s.homes[s.numberOf(group.Copies[0])].piece]
		piece.Shared = append(piece.Shared, model.Shared{Name: group.Name, Copies: lists.Map(group.Copies, homeOf)})
	}
	moveTerm := func(term model.Term) model.Term {
		_, moved := s.move(term.Block, term.Expr)
		return model.Term{Block: s.homes[s.variableOf(term.Block, term.Expr)].Block, Expr: moved[0]}
	}
	for _, coupling := range s.problem.Couplings {
		piece := s.pieces[s.homes[s.variableOfCoupling(coupling)].piece]
		coupling.Left.Terms, coupling.Right.Terms = lists.Map(coupling.Left.Terms, moveTerm), lists.Map(coupling.Right.Terms, moveTerm)
		piece.Couplings = append(piece.Couplings, coupling)
	}
	for _, piece := range s.pieces {
		for _, block := range piece.Blocks {
			block.Graph.Compact()
		}
	}
}

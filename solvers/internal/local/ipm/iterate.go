package ipm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The barrier method. For falling mu it seeks a stationary point of
//
//	cost(z) - mu·Σ log(distance to each bound) - mu·Σ log(slack),  subject to  row(z) + slack = 0,
//
// by damped Newton steps, and lowers mu once the point is near the central path.
// Source: Fiacco and McCormick, "Nonlinear Programming: Sequential Unconstrained Minimization Techniques" (1968).

const (
	// coldMu and warmMu are the first weights of the barrier, beside an objective of slope 1.
	coldMu = 0.1
	warmMu = 1e-4

	// A solve has stalled after stallSteps steps in a row that are shorter than stallLength.
	stallLength = 1e-2
	stallSteps  = 8
	// A point is centred if its step promises less than mu for sizeShare of the unknowns and rows,
	// and no row is missed by more than stageResidual times mu.
	sizeShare     = 0.1
	stageResidual = 10

	// mostIterations is several times what a solve that converges usually takes.
	mostIterations = 200
	// finalIterations are granted beyond them, to make the point feasible.
	finalIterations = 40
	// stageIterations is the most for one mu, except the last, once the rows are nearly met.
	stageIterations = 25

	// The next mu is the lesser of muFall·mu and mu^muPower (Fiacco and McCormick's rule, superlinear at the end).
	muFall  = 0.1
	muPower = 1.4
	// accuracy is the last mu, as a share of the cost. It leaves a gap of that much for each active inequality.
	accuracy = 1e-9
	// smallestMu is where rounding takes over.
	smallestMu = 1e-13
	// residualTolerance is the scaled residual that needs no more steps, since polishing removes it.
	residualTolerance = 1e-8

	// flatShare is the share of a function's value that stands in for its slope where it is flat.
	flatShare = 1e-2
)

// minimize runs the interior-point method. It reports false if the start is undefined.
func (p *program) minimize() bool {
	if !p.begin() {
		return false
	}
	if !p.iterate() {
		return true
	}
	for !p.converged && p.quality.worst > residualTolerance && !p.halted() && p.restore() {
	}
	if p.findStep() {
		p.settleMultipliers()
		p.polish()
	}
	return true
}

// iterate follows the barrier's minima as mu falls. It reports false if the rows cannot be met from here.
func (p *program) iterate() bool {
	f := filter{unit: max(1, p.quality.residual)}
	for stage, short := 0, 0; p.iterations < mostIterations && !p.halted(); stage++ {
		length, promise := 0.0, 0.0
		if p.findStep() {
			slope := p.barrierSlope()
			promise = p.curvature(slope)
			length = p.search(func(before quality, length float64) bool { return f.accepts(before, p.quality, length, slope) })
		}
		if short++; length >= stallLength {
			short = 0
		}
		if p.quality.worst > residualTolerance && (length == 0 || short >= stallSteps && p.quality.worst > p.mu) {
			f.forbid(p.quality)
			if p.restorations++; !p.restore() {
				return p.quality.worst < rowsMet
			}
			f.clear()
			short = 0
			continue
		}
		last := p.mu <= p.lastMu()
		centred := length == 0 || promise <= p.mu*p.size() || stage >= stageIterations && !last
		if !centred || p.quality.worst > max(residualTolerance, stageResidual*p.mu) {
			continue
		}
		if last {
			p.converged = length > 0 || promise < residualTolerance
			break
		}
		p.mu, stage = max(p.lastMu()/2, min(muFall*p.mu, math.Pow(p.mu, muPower))), 0
		p.moveTo(move{})
		f.clear()
	}
	return true
}

// size is how many times mu a step may still promise at a point that counts as centred.
func (p *program) size() float64 {
	return max(float64(len(p.blocks)), sizeShare*float64(len(p.unknowns)+len(p.rows)))
}

// barrierSlope is that of the barrier function along the step.
func (p *program) barrierSlope() (slope float64) {
	for _, b := range p.blocks {
		slope += p.costWeight() * p.weight * b.change(b.objective)
	}
	for i := range p.unknowns {
		u := &p.unknowns[i]
		barrier, _ := u.barrier(p.mu)
		slope += barrier * u.step
	}
	for k := range p.rows {
		if row := &p.rows[k]; !row.equal {
			slope -= p.mu * row.slackStep / row.slack
		}
	}
	return slope
}

// curvature is the size of the step in the norm of the Newton matrix (the Newton decrement), which no scale affects.
func (p *program) curvature(slope float64) float64 {
	for k := range p.rows {
		row := &p.rows[k]
		slope += row.nextMultiplier() * (row.change + row.slackStep)
	}
	return math.Abs(slope)
}

func (p *program) lastMu() float64 {
	return max(smallestMu, accuracy*min(1, math.Abs(p.cost)/float64(len(p.blocks))))
}

// begin scales the objective and the rows by their gradients at the start, and sets the multipliers.
func (p *program) begin() bool {
	if p.mu = coldMu; p.Warm {
		p.mu = warmMu
	}
	if p.moveTo(move{}); math.IsNaN(p.cost) {
		return false
	}
	p.differentiate()
	steepest, norms := p.slopes()
	p.weight = scaleFor(steepest, p.cost/float64(len(p.blocks)))
	for k := range p.rows {
		row := &p.rows[k]
		row.scale = scaleFor(norms[k], row.value)
		if !row.equal {
			row.slack = max(-row.value*row.scale, p.margin())
		}
	}
	p.startMultipliers()
	p.moveTo(move{})
	return p.quality.defined()
}

// slopes returns the largest slope of a block's objective, on average, and that of each row. None is scaled.
func (p *program) slopes() (objective float64, rows []float64) {
	rows = make([]float64, len(p.rows))
	for _, b := range p.blocks {
		objective += floats.Norm(b.vector(b.objective).Values, math.Inf(1)) / float64(len(p.blocks))
		for _, term := range b.terms {
			rows[term.row] = max(rows[term.row], floats.Norm(b.vector(term.node).Values, math.Inf(1)))
		}
	}
	return objective, rows
}

// scaleFor returns the factor that makes a function's slope one, or its value modest where it is flat.
func scaleFor(slope, value float64) float64 {
	const least, most = 1e-30, 1e200
	size := max(slope, flatShare*math.Abs(value))
	if !(size > least && size < most) {
		return 1
	}
	return 1 / size
}

func (p *program) differentiate() {
	p.each(func(b *block) {
		b.tape.Differentiate()
		b.effort += b.tape.Effort()
	})
}

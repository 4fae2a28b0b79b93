package ipm

// On the central path each bound and inequality has multiplier·distance = mu. The multipliers take their own Newton step
// towards that, with its own length, and are kept within a factor of it (Wächter and Biegler, 2006, equation 16).

const (
	// A cold start gives each bound and inequality at least coldMultiplier, so that a distant one already bends the first step.
	// No first multiplier exceeds largestFirstMultiplier.
	coldMultiplier         = 0.1
	largestFirstMultiplier = 1e3
	// multiplierSpread is the factor by which a multiplier may differ from mu over its distance.
	multiplierSpread = 1e10
)

// startMultipliers puts those of the inequalities on the central path, and the others at zero.
// It forgets the shifts that the old multipliers called for.
func (p *program) startMultipliers() {
	p.shift = 0
	for _, b := range p.blocks {
		b.shift = 0
	}
	central := func(distance float64) float64 {
		multiplier := min(p.mu/distance, largestFirstMultiplier)
		if multiplier > 0 && !p.Warm && p.iterations == 0 {
			return max(multiplier, coldMultiplier)
		}
		return multiplier
	}
	for k := range p.rows {
		row := &p.rows[k]
		if row.multiplier = 0; !row.equal {
			row.multiplier = central(row.slack)
		}
	}
	for i := range p.unknowns {
		if u := &p.unknowns[i]; !u.fixed {
			u.lower, u.upper = central(u.z-u.lo), central(u.hi-u.z)
		}
	}
}

// nextMultipliers are those of the bounds at the end of the Newton step.
func (u *unknown) nextMultipliers(mu float64) (lower, upper float64) {
	return (mu - u.lower*u.step) / (u.z - u.lo), (mu + u.upper*u.step) / (u.hi - u.z)
}

// longestDual is the share of their step that keeps the multipliers of bounds and inequalities positive.
func (p *program) longestDual(keep float64) float64 {
	length := 1.0
	limit := func(now, next float64) {
		if next < now {
			length = min(length, (1-keep)*now/(now-next))
		}
	}
	for k := range p.rows {
		if row := &p.rows[k]; !row.equal {
			limit(row.multiplier, row.nextMultiplier())
		}
	}
	for i := range p.unknowns {
		if u := &p.unknowns[i]; !u.fixed {
			lower, upper := u.nextMultipliers(p.mu)
			limit(u.lower, lower)
			limit(u.upper, upper)
		}
	}
	return length
}

// updateMultipliers takes their Newton step, before the unknowns move.
func (p *program) updateMultipliers(m move) {
	length := p.longestDual(m.keep)
	positive := func(now, next, distance float64) float64 {
		central := p.mu / distance
		return min(max(now+length*(next-now), m.keep*now, central/multiplierSpread), central*multiplierSpread)
	}
	for k := range p.rows {
		if row := &p.rows[k]; row.equal {
			row.multiplier += m.length * (row.nextMultiplier() - row.multiplier)
		} else {
			row.multiplier = positive(row.multiplier, row.nextMultiplier(), row.trialSlack)
		}
	}
	for i := range p.unknowns {
		if u := &p.unknowns[i]; !u.fixed {
			lower, upper := u.nextMultipliers(p.mu)
			u.lower, u.upper = positive(u.lower, lower, u.trial-u.lo), positive(u.upper, upper, u.hi-u.trial)
		}
	}
}

// settleMultipliers takes them from the end of the last Newton step, where they make the slopes balance.
func (p *program) settleMultipliers() {
	for k := range p.rows {
		if row := &p.rows[k]; p.converged && (row.equal || row.nextMultiplier() > 0) {
			row.multiplier = row.nextMultiplier()
		}
	}
}

package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

const (
	// jointRounds is for how many of a node's LPs joint cuts are sought. Each changes the multipliers that weigh the next.
	jointRounds = 4
	// jointCutShare is the share of the gap that a joint cut must promise.
	jointCutShare = 0.1
	// jointTolerance is the share of the gap by which a joint cut may fall short of the best one.
	jointTolerance = 0.03
	// renewedTolerance is what is left of that for a narrower box, whose gap will be smaller.
	renewedTolerance = 0.25
	// summandEffort is the effort of evaluating one curve of a joint cut.
	summandEffort = 100
)

// joints is what a relaxation knows of its joint cuts.
type joints struct {
	misses []jointMiss // of the active ones

	leverages []leverage // by relation
	weights   []float64
	sum       curve.Sum
}

// jointMiss is what the bound would gain if the curves of a joint cut held.
type jointMiss struct {
	quantity int32
	worth    float64
}

// leverage has the weights of a curve's two terms in the sum of rows that proves the LP's bound.
type leverage struct{ ofY, ofX float64 }

// ofValue is the weight of the term that the member reads as its value.
func (l *leverage) ofValue(member *relax.Member) *float64 {
	if member.Inverted {
		return &l.ofX
	}
	return &l.ofY
}

func (j *joints) worth() (total float64) {
	for _, m := range j.misses {
		total += m.worth
	}
	return total
}

// measureJoints finds how the LP's point misses the joint cuts' curves, and how its proof uses each curve.
func (r *relaxation) measureJoints() {
	n, j := r.node, &r.joints
	if j.misses = j.misses[:0]; len(n.Sheaves) == 0 {
		return
	}
	j.leverages = scratch.Resize(j.leverages, len(n.Relations))
	clear(j.leverages)
	for i := range r.rows {
		switch source, index := &r.rows[i], len(n.Columns)+i; {
		case r.lp.Side(index) == lp.Inactive:
		case source.isLine:
			j.leverages[source.Relation].ofY += r.lp.Dual(index)
			j.leverages[source.Relation].ofX -= r.lp.Dual(index) * source.line.Slope
		case source.row != nil && source.row.joint != nil:
			joint := source.row.joint
			for k, weight := range joint.Weights {
				member := &joint.Sheaf.Members[k]
				*j.leverages[member.Relation].ofValue(member) += r.lp.Dual(index) * weight
			}
			if worth := r.lp.Dual(index) * (joint.Height(r.values) - joint.Sum(r.values)); worth > 0 {
				j.misses = append(j.misses, jointMiss{joint.Sheaf.Quantity, worth})
			}
		}
	}
}

// jointCuts bounds the curves of each sheaf together, with the weights that the LP's proof gives them.
type jointCuts struct{}

func (jointCuts) separate(t *search, n *node, now round) bool {
	r, added := &t.relaxation, false
	if r.blind || now.number > jointRounds {
		return false
	}
	for k := range n.Sheaves {
		sheaf := &n.Sheaves[k]
		weights, unit := r.joints.weigh(sheaf)
		if !(unit > 0) {
			continue
		}
		gap := t.gap(n) / unit
		joint := relax.JointCut{Sheaf: sheaf, Weights: weights, Point: r.values[sheaf.Quantity], Tolerance: jointTolerance * gap}
		if !joint.Gather(&r.joints.sum, n.box) {
			continue
		}
		if least := joint.Sum(r.values) + jointCutShare*gap; joint.Height(r.values) > least && r.addJoint(joint, least) {
			added = true
		}
	}
	return added
}

// weigh returns the weights of a sheaf's members in units of the largest, in memory that the next call reuses.
func (j *joints) weigh(sheaf *relax.Sheaf) (weights []float64, unit float64) {
	j.weights = j.weights[:0]
	for k := range sheaf.Members {
		member := &sheaf.Members[k]
		weight := *j.leverages[member.Relation].ofValue(member)
		j.weights, unit = append(j.weights, weight), max(unit, math.Abs(weight))
	}
	for k := range j.weights {
		j.weights[k] /= unit
	}
	return j.weights, unit
}

// renewJoint adds a joint cut again for the node's box, and reports whether it did.
func (r *relaxation) renewJoint(joint relax.JointCut) bool {
	r.joints.weights = append(r.joints.weights[:0], joint.Weights...)
	joint.Weights, joint.Tolerance = r.joints.weights, renewedTolerance*joint.Tolerance
	return joint.Gather(&r.joints.sum, r.node.box) && r.addJoint(joint, math.Inf(-1))
}

// addJoint adds the cut that was gathered last, if it has a line that is higher than least at its point.
func (r *relaxation) addJoint(gathered relax.JointCut, least float64) bool {
	sum := &r.joints.sum
	before := sum.Evaluations
	line, ok := sum.Below(gathered.Point, least, gathered.Tolerance)
	if r.search.spend(summandEffort * (sum.Evaluations - before)); !ok {
		return false
	}
	joint := gathered
	joint.Line, joint.Weights = line, slices.Clone(joint.Weights)
	inequality, ok := r.node.JointRow(&joint)
	if ok {
		r.add(cut{row: &row{entries: inequality.Entries, within: inequality.Within, joint: &joint}})
	}
	return ok
}

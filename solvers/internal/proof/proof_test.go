package proof

import (
	"reflect"
	"testing"
)

// locator is a recorder that only follows a design into sub-solves.
type locator struct {
	Recorder
	design Design
}

func (l *locator) Enter(region Region, _ Reason) Recorder {
	point, _ := region.Space.Locate(l.design)
	return &locator{design: point.Design}
}

func TestADesignIsPassedDownThroughSubSolves(t *testing.T) {
	rest := Projection(func(design Design) Design { return design[1:] })
	inner := EnterBlock(Enter(&locator{design: Design{{1}, {2}, {3, 4}}}, rest, "a component"), 1)
	if got := inner.(*locator).design; !reflect.DeepEqual(got, Design{{3, 4}}) {
		t.Errorf("the block's recorder has the design %v", got)
	}
}

func TestARecorderThatIsOffCostsNothing(t *testing.T) {
	var off Recorder
	block := 1000
	if allocations := testing.AllocsPerRun(10, func() { off = EnterBlock(Enter(off, nil, "a component"), block) }); allocations > 0 || off != nil {
		t.Errorf("%v allocations, and the recorder is %v", allocations, off)
	}
}

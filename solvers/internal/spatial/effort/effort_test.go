package effort

import (
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

func TestAMeterHaltsAtItsLimitAndChargesItsPayer(t *testing.T) {
	run := work.New(t.Context(), 1)
	payer := &Meter{Run: run}
	m := &Meter{Run: run, Limit: 10, Deadline: 5, Payer: payer}
	if m.Spend(6); !m.Interrupted() || m.Halted() {
		t.Errorf("past the deadline and short of the limit: %+v", m)
	}
	if m.Spend(4); !m.Halted() || payer.Halted() || payer.Spent != 10 || run.Effort() != 10 {
		t.Errorf("at the limit, the payer has spent %d and the run %d", payer.Spent, run.Effort())
	}
}

func TestAStepThatPaysGetsALargerShare(t *testing.T) {
	m := &Meter{Spent: 1200}
	var lucky, unlucky Account
	for call := range 20 {
		lucky.Record(10, call%5 == 0)
		unlucky.Record(10, false)
	}
	if !m.Affords(&lucky, 0.1) || m.Affords(&unlucky, 0.1) || m.Affords(&lucky, 0.04) {
		t.Errorf("the accounts are %+v and %+v", lucky, unlucky)
	}
}

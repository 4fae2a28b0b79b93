package witness

import "testing"

func TestOnlyTheFirstStepThatLosesTheDesignIsNamed(t *testing.T) {
	var audit Audit
	audit.Check(true, "propagation", "kept")
	audit.Check(false, "a cut", "missed by %d", 3)
	audit.Check(false, "the bound", "too high")
	if audit.Alarm() != "a cut: missed by 3" || audit.Checks() != 3 {
		t.Errorf("the alarm is %q after %d checks", audit.Alarm(), audit.Checks())
	}
}

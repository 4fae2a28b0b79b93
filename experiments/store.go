package experiments

const runsFolder = "runs"

type store struct{ dir string }

func (store) crashes() []string { return nil }

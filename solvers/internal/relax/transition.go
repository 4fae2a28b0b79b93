package relax

// CliqueEffort is zero, and goes once nothing calls it.
func (s *System) CliqueEffort() int64 { return 0 }

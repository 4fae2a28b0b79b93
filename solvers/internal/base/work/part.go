package work

// Part returns a run for one step of a search, such as a local solve. It shares this run's threads and stops with it,
// but counts only the step's own effort, so that count repeats whatever else is going on. It also stops once that
// reaches the limit. The caller passes the effort on with Spend.
func (r *Run) Part(limit int64) *Run {
	part := &Run{done: r.done, parent: r, threads: r.threads, idle: r.idle, allowed: limit}
	part.pause = func() { part.abandoned.Store(true) }
	return part
}

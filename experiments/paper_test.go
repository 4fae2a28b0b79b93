package experiments

import "testing"

// A task that two studies had in common would be stored under the first one's name only.
func TestPaperStudiesHaveNoTaskInCommon(t *testing.T) {
	owners := map[string]string{}
	for _, full := range []bool{false, true} {
		studies, err := PaperStudies(full)
		if err != nil {
			t.Fatal(err)
		}
		for _, study := range studies {
			sizes := map[int]bool{}
			for _, task := range study.Tasks {
				id := task.blank().identity()
				if owner := owners[id]; owner != "" && owner != study.Name {
					t.Errorf("%s is in %q and %q", task, owner, study.Name)
				}
				if task.Settings.TimeLimit <= 0 || sizes[task.Problem.Blocks] {
					t.Errorf("%s has no time limit, or the size of another task of %q", task, study.Name)
				}
				owners[id], sizes[task.Problem.Blocks] = study.Name, true
			}
		}
	}
}

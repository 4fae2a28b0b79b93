//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
)

func family(motors int) string { return fmt.Sprintf("configs/paper/family-%02d.toml", motors) }

const stackLength = "solvers/testdata/stack-length.toml"

// hardBlocks are problems of the library whose time goes into one long search.
var hardBlocks = []string{"m7_ar5_1.nl", "slay08h.nl", "sssd16-07.nl"}

// platform writes a family that is one connected problem: all motors share Ns, each ten t, and each five ro.
func (b *bench) platform(motors int) (string, error) {
	var torques []string
	for i := range motors {
		torques = append(torques, fmt.Sprintf("%.7f", 0.05+0.45*float64(i)/float64(motors-1)))
	}
	groups := func(size int) string {
		var spans []string
		for first := 1; first <= motors; first += size {
			spans = append(spans, fmt.Sprintf("'%d-%d'", first, first+size-1))
		}
		return strings.Join(spans, ", ")
	}
	path := filepath.Join(b.work, fmt.Sprintf("platform-%d.toml", motors))
	const text = "[[blocks]]\nmodel = 'motor'\nparameters = { torque = [%s] }\n[shared]\nro = [%s]\nt = [%s]\nNs = ['all']\n"
	return path, os.WriteFile(path, fmt.Appendf(nil, text, strings.Join(torques, ", "), groups(5), groups(10)), 0o600)
}

// list is solves with the names of their rows.
type list struct {
	names  []string
	solves []solve
}

func (l *list) add(name string, s solve) {
	l.names, l.solves = append(l.names, name), append(l.solves, s)
}

func (l *list) measure(title string, repeats int) (table.Table, []sample, error) {
	t := table.Table{Title: title, Header: []string{"solve", "seconds", "nodes", "LPs", "MB"}}
	samples, err := medians(repeats, l.solves...)
	for i, s := range samples {
		lps := table.Missing
		if s.lps > 0 {
			lps = fmt.Sprint(s.lps)
		}
		t.Add(l.names[i], s.time(), fmt.Sprint(s.nodes), lps, fmt.Sprintf("%.0f", s.megabytes))
	}
	return t, samples, err
}

func (b *bench) families() (table.Table, error) {
	var l list
	for motors := 5; motors <= 20; motors += 5 {
		l.add(fmt.Sprintf("%d motors", motors), b.quasisep(family(motors), 60))
	}
	l.add("stack-length: 10 motors with a duality gap", b.quasisep(stackLength, 60))
	if b.scip != "" {
		exported := filepath.Join(b.work, "family-05.nl")
		if _, _, err := execute(b.program, "export", family(5), "--to", exported); err != nil {
			return table.Table{}, err
		}
		l.add("SCIP: 5 motors, as exported", b.peer(exported, 30))
	}
	compared := b.scip != "" && b.cip != ""
	if compared {
		l.add("SCIP: 1 motor, rewritten in logarithms", b.peer(b.cip, 60))
	}
	t, samples, err := l.measure("The paper's families", b.repeats)
	if err == nil && compared {
		t.Notes = []string{fmt.Sprintf("Twenty motors take %.3f of SCIP's time for one.", samples[3].seconds/samples[len(samples)-1].seconds)}
	}
	return t, err
}

func (b *bench) threads() (table.Table, error) {
	t := table.Table{Title: "Threads", Header: []string{"problem", "seconds on 1", "seconds on 2", "ratio", "same work"}}
	large, err := b.platform(200)
	if err != nil {
		return t, err
	}
	type problem struct {
		name, file string
		repeats    int // a ratio of two short times needs many
	}
	problems := []problem{{"the paper's 20 motors", family(20), 10*b.repeats + 1}, {"200 connected motors", large, b.repeats}}
	for _, name := range hardBlocks {
		if file := ifPresent(filepath.Join(b.nl, name)); b.nl != "" && file != "" {
			problems = append(problems, problem{"one block: " + name, file, b.repeats})
		}
	}
	for _, p := range problems {
		flags := []string{"--method=decomposed"}
		if filepath.Ext(p.file) == ".nl" {
			flags = []string{"--method=all-in-one", "--relaxation=auto"}
		}
		s, err := medians(p.repeats, b.quasisep(p.file, 60, append(flags, "--threads=1")...), b.quasisep(p.file, 60, append(flags, "--threads=2")...))
		if err != nil {
			return t, err
		}
		t.Add(p.name, s[0].time(), s[1].time(), fmt.Sprintf("%.2f", s[0].seconds/s[1].seconds), fmt.Sprint(s[0].nodes == s[1].nodes && s[0].lps == s[1].lps))
	}
	return t, nil
}

func (b *bench) scale() (table.Table, error) {
	const limit, early = 400, 2 // seconds
	var l list
	var files []string
	for _, motors := range []int{20, 200, 2000, 20000} {
		file, err := b.platform(motors)
		if err != nil {
			return table.Table{}, err
		}
		files = append(files, file)
		l.add(fmt.Sprintf("%d connected motors", motors), b.quasisep(file, limit))
	}
	t, s, err := l.measure("Scale", b.repeats)
	if err != nil {
		return t, err
	}
	if s[2].closed && s[3].closed {
		t.Notes = append(t.Notes, fmt.Sprintf("20,000 motors take %.1f times the time of 2,000.", s[3].seconds/s[2].seconds))
	}
	stopped, err := b.quasisep(files[2], early)()
	found := "no design"
	if stopped.objective != nil && s[2].objective != nil {
		found = fmt.Sprintf("a design %.2g %% above the best", 100*(*stopped.objective / *s[2].objective - 1))
	}
	t.Notes = append(t.Notes, fmt.Sprintf("Stopped after %d s, 2,000 motors have %s.", early, found))
	return t, err
}

func (b *bench) paper() (table.Table, error) {
	var l list
	for i, published := range []int{31, 77, 108, 156} {
		l.add(fmt.Sprintf("%d motors (published: %d s, on 2008 hardware)", 5*i+5, published), b.quasisep(family(5*i+5), published, "--method=paper"))
	}
	t, _, err := l.measure("The published method, at its defaults", 1)
	return t, err
}

func (b *bench) ablation() (table.Table, error) {
	var l list
	for _, motors := range []int{10, 20} {
		for _, part := range [][2]string{
			{"everything", "--method=decomposed"}, {"one thread", "--threads=1"}, {"multipliers from zero", "--multipliers=zero"},
			{"linear prices", "--prices=linear"}, {"classic relaxation", "--relaxation=classic"},
		} {
			l.add(fmt.Sprintf("%d motors, %s", motors, part[0]), b.quasisep(family(motors), 10, part[1]))
		}
	}
	t, _, err := l.measure("Ablation: one part taken away at a time", b.repeats)
	return t, err
}

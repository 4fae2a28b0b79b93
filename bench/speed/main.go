//go:build unix

// Speed times whole quasisep processes, beside SCIP's if given its path, and prints the tables of docs/benchmarks.md.
// Run it from the project's root, on a quiet machine:
//
//	go run ./bench/speed -scip PATH
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/quasisep/quasisep/internal/table"
)

// bench is what every table is measured with.
type bench struct {
	program, work string // quasisep, and a scratch folder
	scip, cip, nl string // each may be empty
	plots         string // a folder, or empty
	repeats       int
}

func main() {
	log.SetFlags(0)
	var b bench
	flag.StringVar(&b.scip, "scip", "", "SCIP's executable, as a peer")
	flag.StringVar(&b.cip, "cip", ifPresent("../shared/peer/motor-01-logarithms.cip"), "one motor, written in logarithms for SCIP")
	flag.StringVar(&b.nl, "nl", ifPresent("../shared/cases/library"), "a folder of .nl problems, with their optima in expected.tsv")
	flag.StringVar(&b.plots, "plots", "", "a folder for the picture of the performance profile")
	flag.IntVar(&b.repeats, "repeats", 5, "runs of each short solve, of which the median counts")
	only := flag.String("only", "", "just the tables with these names: families, threads, scale, paper, ablation, library")
	flag.Parse()
	if err := b.run(*only); err != nil {
		log.Fatal("speed: ", err)
	}
}

func ifPresent(path string) string {
	if _, err := os.Stat(path); err != nil {
		return ""
	}
	return path
}

func (b *bench) run(only string) (err error) {
	if b.repeats < 1 {
		return fmt.Errorf("-repeats is %d, and must be at least 1", b.repeats)
	}
	if b.work, err = os.MkdirTemp("", "quasisep-speed"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.work) }()
	b.program = filepath.Join(b.work, "quasisep")
	if output, err := exec.Command("go", "build", "-o", b.program, "./cmd/quasisep").CombinedOutput(); err != nil {
		return fmt.Errorf("building quasisep: %w\n%s", err, output)
	}
	fmt.Printf("%s, %d cores, %s/%s, %s\n\n", cpuid.CPU.BrandName, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	for _, part := range []struct {
		name    string
		measure func() ([]table.Table, error)
	}{
		{"families", alone(b.families)}, {"threads", alone(b.threads)}, {"scale", alone(b.scale)},
		{"paper", alone(b.paper)}, {"ablation", alone(b.ablation)}, {"library", b.library},
	} {
		if only != "" && !strings.Contains(only, part.name) {
			continue
		}
		measured, err := part.measure()
		if err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
		for _, t := range measured {
			if err := t.Markdown(os.Stdout); err != nil {
				return err
			}
			fmt.Println()
		}
	}
	return nil
}

func alone(measure func() (table.Table, error)) func() ([]table.Table, error) {
	return func() ([]table.Table, error) {
		t, err := measure()
		return []table.Table{t}, err
	}
}

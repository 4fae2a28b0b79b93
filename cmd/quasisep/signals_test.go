//go:build unix

package main

import (
	"bufio"
	"flag"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// asProgram makes a copy of the test binary run main with the arguments after "--".
const asProgram = "QUASISEP_TEST_AS_PROGRAM"

func TestAsProgram(t *testing.T) {
	if os.Getenv(asProgram) == "" {
		t.Skip("only a copy that another test starts runs this")
	}
	os.Args = append(os.Args[:1], flag.Args()...)
	main()
}

func TestAHangUpOrAClosedPipeStillWritesTheDesign(t *testing.T) {
	for name, end := range map[string]func(*exec.Cmd, io.Closer) error{
		"a hang-up":     func(cmd *exec.Cmd, _ io.Closer) error { return cmd.Process.Signal(syscall.SIGHUP) },
		"a closed pipe": func(_ *exec.Cmd, output io.Closer) error { return output.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			if name == "a hang-up" && signal.Ignored(syscall.SIGHUP) {
				t.Skip("hang-ups are ignored here, as under nohup")
			}
			t.Parallel()
			design := filepath.Join(t.TempDir(), "design.csv")
			// The baseline would take hours to close this family.
			cmd := exec.Command(os.Args[0], "-test.run=^TestAsProgram$", "--", "solve", "../../configs/paper/family-05.toml",
				"--method", "all-in-one", "--threads", "1", "--time-limit", "10m", "--log", "--design", design)
			cmd.Env = append(os.Environ(), asProgram+"=1")
			output, err := cmd.StdoutPipe()
			if cmd.Stderr = cmd.Stdout; err != nil {
				t.Fatal(err)
			}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// A line of the log with a gap in per cent shows that there is a design.
			for lines := bufio.NewScanner(output); lines.Scan() && !strings.Contains(lines.Text(), "%"); {
			}
			if err := end(cmd, output); err != nil {
				t.Fatal(err)
			}
			_, _ = io.Copy(io.Discard, output)
			_ = cmd.Wait() // the exit status is checked below
			if written, err := os.ReadFile(design); err != nil || strings.Count(string(written), "\n") != 6 || cmd.ProcessState.ExitCode() != 1 {
				t.Errorf("it ended with %v, and the design is %q: %v", cmd.ProcessState, written, err)
			}
		})
	}
}

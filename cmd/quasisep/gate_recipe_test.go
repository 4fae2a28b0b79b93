//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// standInMain stands in for the project's cmd/quasisep, which would take a minute to compile in another folder.
// It is the real program, with some more flags for each solve.
const standInMain = `package main

import (
	"os"
	"strings"
	"syscall"
)

func main() {
	if os.Args[1] == "solve" {
		os.Args = append(os.Args, strings.Fields(%q)...)
	}
	panic(syscall.Exec(%q, os.Args, os.Environ()))
}
`

const smallRegression = `
[problems]
files = ["../problems/tanks.toml"]
[[solvers]]
method = "paper"
iterations = 2
node_limit = 1
`

// The script and the workflow's step are taken from the page, and run as a CI would: in a shallow clone of a pull request's branch.
func TestTheGatesRecipeWorksAsPasted(t *testing.T) {
	for _, tool := range []string{"git", "bash"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip("it needs", tool)
		}
	}
	page, dir := readPage(t, "docs/regression.md"), t.TempDir()
	script := regexp.MustCompile("(?s)```sh file=gate.sh\n(.*?)```").FindStringSubmatch(page)[1]
	step := regexp.MustCompile(`(?m)^ +run: (.*)$`).FindStringSubmatch(page)[1]
	program, origin, summary := filepath.Join(dir, "quasisep"), filepath.Join(dir, "origin"), filepath.Join(dir, "summary.md")
	shell := func(folder, line string) (string, error) {
		command := exec.CommandContext(t.Context(), "bash", "-eo", "pipefail", "-c", line)
		command.Dir = folder
		command.Env = append(os.Environ(), "GITHUB_BASE_REF=trunk", "GITHUB_STEP_SUMMARY="+summary, "PROGRAM="+program, "GIT_CONFIG_GLOBAL="+os.DevNull)
		printed, err := command.CombinedOutput()
		return string(printed), err
	}
	must := func(folder, line string) {
		if printed, err := shell(folder, line); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, printed)
		}
	}
	commit := func(branch string, files map[string]string) {
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(origin, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		must(origin, "git checkout -q -b "+branch+" && git add . && git -c user.name=test -c user.email=test@example.com commit -q -m change")
	}
	must(".", `go build -buildvcs=false -o "$PROGRAM" .`)
	must(dir, "git init -q origin && mkdir -p origin/cmd/quasisep origin/configs/{experiments,problems}")
	commit("trunk", map[string]string{
		"go.mod": "module scratch\n", "gate.sh": script, "cmd/quasisep/main.go": fmt.Sprintf(standInMain, "", program),
		"configs/experiments/regression.toml": smallRegression, "configs/problems/tanks.toml": readPage(t, "configs/problems/tanks.toml"),
	})
	commit("harmless", map[string]string{"README.md": "A change that the solver does not notice.\n"})
	commit("wasteful", map[string]string{"cmd/quasisep/main.go": fmt.Sprintf(standInMain, "--iterations 9", program)})

	for branch, want := range map[string]string{"harmless": "The gate passed", "wasteful": "The gate failed"} {
		must(dir, `rm -f "$GITHUB_STEP_SUMMARY" && git clone -q --depth 1 --branch `+branch+` "file://$PWD/origin" `+branch)
		printed, err := shell(filepath.Join(dir, branch), step)
		kept, _ := os.ReadFile(summary)
		if (err == nil) != (branch == "harmless") || !strings.Contains(string(kept), want) {
			t.Errorf("the branch %s ends with %v:\n%s", branch, err, printed)
		}
	}
}

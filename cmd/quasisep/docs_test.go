//go:build unix

package main

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/configs"
	"github.com/quasisep/quasisep/internal/lists"
)

// The docs are tested as a reader follows them: each page in an empty folder with a copy of configs/, from the top down.
//
//   - A block that opens with ```toml file=NAME, or any other language, is written to NAME.
//   - In a ```console block, each line that starts with "$ " is run by the shell. It must exit with 0, or with N if
//     it ends in "# exit status N". The lines under it are its output, or a part of that.
//   - Other blocks are not run.

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```$")
	prompt      = regexp.MustCompile(`(?m)^\$ `)
	exitComment = regexp.MustCompile(`# exit status (\d+)$`)
	word        = regexp.MustCompile(`\pL{3,}`)
	linkTarget  = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

// leastShownShare is how many of the words that a page shows the command must print. Numbers are not compared,
// and some words may differ, since times and verdicts on times depend on the machine.
const leastShownShare = 0.7

const projectRoot = "../.."

func pages(t *testing.T) (paths []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md"} {
		found, _ := fs.Glob(os.DirFS(projectRoot), pattern) // the patterns are valid
		paths = append(paths, found...)
	}
	if len(paths) == 0 {
		t.Fatal("no page was found")
	}
	return paths
}

func readPage(t *testing.T, page string) string {
	text, err := os.ReadFile(filepath.Join(projectRoot, page))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheDocsCommandsWork(t *testing.T) {
	bin := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", filepath.Join(bin, "quasisep"), ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	for _, page := range pages(t) {
		if text := readPage(t, page); strings.Contains(text, "```console") {
			t.Run(page, func(t *testing.T) { follow(t, text) })
		}
	}
}

func follow(t *testing.T, page string) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "configs"), configs.Files); err != nil {
		t.Fatal(err)
	}
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		switch language, file, body := block[1], block[2], block[3]; {
		case file != "":
			if err := os.WriteFile(filepath.Join(dir, file), []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		case language == "console":
			for _, step := range prompt.Split(body, -1)[1:] {
				line, shown, _ := strings.Cut(step, "\n")
				try(t, dir, line, shown)
			}
		}
	}
}

func try(t *testing.T, dir, line, shown string) {
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir = dir
	printed, err := command.CombinedOutput()
	wantStatus := "0"
	if comment := exitComment.FindStringSubmatch(line); comment != nil {
		wantStatus = comment[1]
	}
	if strconv.Itoa(command.ProcessState.ExitCode()) != wantStatus {
		t.Fatalf("$ %s\nends with %v, not with status %s:\n%s", line, err, wantStatus, printed)
	}
	words := word.FindAllString(shown, -1)
	absent := lists.Filter(words, func(word string) bool { return !bytes.Contains(printed, []byte(word)) })
	if float64(len(absent)) > (1-leastShownShare)*float64(len(words)) {
		t.Errorf("$ %s\ndoes not print %q, as the page shows, but:\n%s", line, absent, printed)
	}
}

func TestTheDocsLinksHold(t *testing.T) {
	for _, page := range pages(t) {
		prose := fencedBlock.ReplaceAllString(readPage(t, page), "")
		for _, link := range linkTarget.FindAllStringSubmatch(prose, -1) {
			if _, err := os.Stat(filepath.Join(projectRoot, filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s, which is not there", page, link[1])
			}
		}
	}
}

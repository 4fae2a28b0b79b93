package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/configs"
	"github.com/quasisep/quasisep/internal/textfile"
)

// template is an example file. Its first line says what it is.
type template struct {
	name, command string
	text          []byte
}

func templates() []template {
	var all []template
	for _, kind := range [][2]string{{"problems", "solve"}, {"experiments", "run"}} {
		files, _ := fs.Glob(configs.Files, kind[0]+"/*.toml") // neither call can fail on embedded files
		for _, file := range files {
			t := template{name: strings.TrimSuffix(path.Base(file), ".toml"), command: kind[1]}
			if t.text, _ = configs.Files.ReadFile(file); strings.Contains(string(t.text), "\n[tune]") {
				t.command = "tune"
			}
			all = append(all, t)
		}
	}
	return all
}

func newInitCommand(stdout, stderr io.Writer) *cobra.Command {
	var to string
	cmd := &cobra.Command{
		Use:   "init [TEMPLATE]",
		Short: "Write a commented example problem or experiment",
		Long:  "Write a commented example to TEMPLATE.toml, by default tanks.toml. It never replaces a file that has content.\n\nTemplates:",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			chosen, err := findTemplate(append(args, "tanks")[0])
			if err != nil {
				return err
			}
			if to == "-" {
				_, err = stdout.Write(chosen.text)
				return err
			}
			file := cmp.Or(to, chosen.name+".toml")
			if err := writeNew(file, chosen.text); err != nil {
				return err
			}
			_, _ = fmt.Fprintf(stderr, "wrote %s, a file for `quasisep %s`\n", printable(file), chosen.command)
			return nil
		},
	}
	for _, t := range templates() {
		title, _, _ := strings.Cut(string(t.text), "\n")
		cmd.Long += fmt.Sprintf("\n  %-14s %s", t.name, strings.TrimPrefix(title, "# "))
	}
	cmd.Flags().StringVar(&to, "to", "", "the `file` to write; - for standard output")
	return cmd
}

func findTemplate(name string) (template, error) {
	all, names := templates(), []string(nil)
	for _, t := range all {
		names = append(names, t.name)
	}
	name = strings.TrimSuffix(name, ".toml")
	if i := textfile.Match(name, names); i >= 0 {
		return all[i], nil
	}
	return template{}, fmt.Errorf("unknown template %s; the templates are %s", textfile.Quote(name), strings.Join(names, ", "))
}

// writeNew appends, so that even a file that gains content after the check loses none.
func writeNew(name string, text []byte) error {
	if err := checkExtension(name, ".toml"); err != nil {
		return err
	}
	if info, err := os.Stat(name); err == nil && (info.Size() > 0 || info.IsDir()) {
		return fmt.Errorf("%s exists already; choose another name with --to", name)
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return textfile.FileError(name, err)
	}
	_, err = file.Write(text)
	if err = cmp.Or(err, file.Close()); err != nil {
		return textfile.FileError(name, err)
	}
	return nil
}

package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/verify/command"
)

func newVerifyCommand(stdout, _ io.Writer) *cobra.Command {
	cmd := command.New("verify", stdout)
	cmd.Example = "  quasisep solve tanks.toml --certificate tanks.cert\n  quasisep verify tanks.toml tanks.cert"
	check := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := check(cmd, args)
		if errors.Is(err, command.ErrRejected) {
			return errUnproved
		}
		return err
	}
	return cmd
}

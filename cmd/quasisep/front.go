package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"
)

func newFrontCommand(_, _ io.Writer) *cobra.Command {
	return &cobra.Command{
		Use:    "front FILE",
		Hidden: true,
		RunE:   func(*cobra.Command, []string) error { return errors.New("this build cannot choose a platform") },
	}
}

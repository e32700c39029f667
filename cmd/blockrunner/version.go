package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/version"
)

func init() { commands = append(commands, newVersionCommand) }

func versionText() string {
	return fmt.Sprintf("%s (%s/%s, %s kernels)", version.Number, runtime.GOOS, runtime.GOARCH, simd.Active())
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, and the vector kernels in use",
		Example: "  blockrunner version",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Println("blockrunner", versionText())
			return err
		},
	}
}

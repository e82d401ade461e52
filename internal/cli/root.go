// Package cli is the dustmap command line, a file for each subcommand. Results go to standard
// output; progress and warnings go to standard error.
package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// Main runs the command named by the process's arguments and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	err := New().ExecuteContext(ctx)
	if err != nil {
		fmt.Fprintln(os.Stderr, "dustmap:", errorText(ctx, err))
	}
	return fault.ExitCode(err)
}

// New returns the dustmap command with all its subcommands.
func New() *cobra.Command {
	root := &cobra.Command{
		Use:   "dustmap",
		Short: "Fit maps of interstellar dust to star catalogs",
		Long: `Fit maps of interstellar dust to star catalogs, and use them.

Results go to standard output; progress and warnings go to standard error, never in colour.
The exit code is 0 for success, 2 for input that no retry can mend, and 1 for anything else.
Ctrl-C lets a fit save its checkpoint; a second stops it at once. A closed pipe ends a command silently.`,
		Example: `  dustmap fit gaia-result.vot.gz --out maps/local
  dustmap query maps/local stars.csv > dereddened.csv
  dustmap export maps/local --voxel 5 --out local.fits`,
		Version:       versionText(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(usageError)
	root.SetVersionTemplate("dustmap {{.Version}}\n")
	root.AddCommand(newFit(), abandonable(newSimulate()), abandonable(newInspect()))
	root.AddCommand(abandonable(newQuery()), newExport(), newServe(), newRuns(), newPublish(), newCheck(), newVersion())
	addTrain(root)

	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if completeChoices(cmd); cmd.Name() == "help" {
			cmd.Args = noUnknownTopic
		}
	}
	refuseMisuse(root)
	return root
}

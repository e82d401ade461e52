package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/printable"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

func usageError(cmd *cobra.Command, err error) error {
	return fault.Inputf("%w; see '%s --help'", err, cmd.CommandPath())
}

// errorText is an error as it is printed. It may quote files, so a terminal must not act on it.
func errorText(ctx context.Context, err error) string {
	if ctx.Err() != nil && (errors.Is(err, context.Canceled) || errors.Is(err, context.Cause(ctx))) {
		return "interrupted"
	}
	lines := strings.Split(redact.Secrets(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = printable.Text(line)
	}
	return strings.Join(lines, "\n  ")
}

// refuseMisuse makes every mistake in the arguments of cmd and its subcommands bad input. Left to
// itself, cobra answers some with its help and success.
func refuseMisuse(cmd *cobra.Command) {
	if !cmd.Runnable() {
		cmd.Args = noUnknownCommand
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			err := check(cmd, args)
			if err != nil && !fault.IsInput(err) {
				return usageError(cmd, err)
			}
			return err
		}
	}
	for _, sub := range cmd.Commands() {
		refuseMisuse(sub)
	}
}

func noUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q (did you mean %q?)", args[0], near[0])
	}
	return fmt.Errorf("unknown command %q", args[0])
}

// noUnknownTopic checks the arguments of the help command.
func noUnknownTopic(help *cobra.Command, args []string) error {
	topic, rest, err := help.Root().Find(args)
	if err == nil {
		err = noUnknownCommand(topic, rest)
	}
	if err != nil {
		return usageError(help.Root(), err)
	}
	return nil
}

// abandonable lets Ctrl-C end a command that has nothing to save even while it waits on a pipe.
func abandonable(cmd *cobra.Command) *cobra.Command {
	const timeToEndARow = 200 * time.Millisecond
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		done := make(chan error, 1)
		go func() { done <- run(cmd, args) }()
		select {
		case err := <-done:
			return err
		case <-cmd.Context().Done():
		}
		select {
		case err := <-done:
			return cmp.Or(err, cmd.Context().Err())
		case <-time.After(timeToEndARow):
			return cmd.Context().Err()
		}
	}
	return cmd
}

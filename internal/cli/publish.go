package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/printable"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

func newPublish() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "publish (RUN | LOCATION NAME)",
		Short: "Make a stored run the published map",
		Long: `Make a stored run the published map of its location, without fitting.

RUN is the run's path or URL, as dustmap runs --json and status.result.url give it. The run stays
published until the next fit. To keep a DustMap on it, set spec.pin instead.`,
		Example: `  dustmap publish maps/local-bubble/runs/local-bubble-3-7f2c91d0
  dustmap publish 's3://maps/local-bubble?region=eu-west-1' local-bubble-3-7f2c91d0`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 1 || len(args) > 2 {
				return usageError(cmd, errors.New("give a run, or a location and the name of a run in it"))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			location, err := store.Open(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			return errors.Join(publish(cmd, location, args[1:], force), location.Close())
		},
	}
	cmd.Flags().BoolVar(&force, "force", false, "publish a run even if it missed test.require")
	return cmd
}

func publish(cmd *cobra.Command, location *store.Location, names []string, force bool) error {
	name, named := location.Named()
	switch {
	case named == (len(names) > 0):
		return usageError(cmd, fmt.Errorf("name one run of %s, from those that 'dustmap runs' lists", location.URL()))
	case !named:
		name = names[0]
	}
	record, err := mapstore.Restore(cmd.Context(), location, name, time.Time{}, force)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(cmd.OutOrStdout(), printable.Text(fmt.Sprintf("Run %s is the published map of %s", record.Run, location.URL()))); err != nil {
		return err
	}
	held, err := location.Held(cmd.Context())
	if held != "" && held != name {
		console.Log(cmd.ErrOrStderr()).Warn("the operator keeps its maps here, and its next run will publish what its spec asks for; " +
			"to stay on this run, set spec.pin: " + name)
	}
	return err
}

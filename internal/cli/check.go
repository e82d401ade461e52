package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/printable"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/cli/manifest"
)

func newCheck() *cobra.Command {
	var paths []string
	cmd := &cobra.Command{
		Use:   "check -f MANIFEST...",
		Short: "Find what is wrong with DustMap manifests",
		Long: `Find what is wrong with the DustMaps in manifests, without a cluster, the catalog or the storage.

It lists what the API server would refuse, and what would pass it and then stall: a schedule that never
comes, storage that is not in a claim, a request above its limit, too little memory, two DustMaps in
one location. The exit code is 2 if anything is wrong. Warnings leave it at 0.`,
		Example: `  dustmap check -f local-bubble.yaml
  kubectl kustomize maps/ | dustmap check -f -`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(paths) == 0 {
				return usageError(cmd, errors.New("give -f and a manifest"))
			}
			return check(cmd, append(paths, args...)) // a shell's pattern leaves all but the first as arguments
		},
	}
	cmd.Flags().StringArrayVarP(&paths, "filename", "f", nil, "a `manifest` to check, or - for standard input")
	return cmd
}

func check(cmd *cobra.Command, paths []string) error {
	var review manifest.Review
	var errs []error
	log := console.Log(cmd.ErrOrStderr())
	for _, path := range paths {
		dustMaps, err := manifest.LoadAll(path)
		errs = append(errs, err)
		for _, dm := range dustMaps {
			name := fmt.Sprintf("%s: DustMap %q", manifest.NameOf(path), dm.Name)
			findings := review.Of(dm)
			for _, warning := range findings.Warnings {
				log.Warn(name + ": " + warning)
			}
			for _, mistake := range findings.Mistakes {
				errs = append(errs, fault.Inputf("%s: %s", name, mistake))
			}
			if len(findings.Mistakes) == 0 {
				fmt.Fprintln(cmd.OutOrStdout(), printable.Text(name), "is valid")
			}
		}
	}
	return errors.Join(errs...)
}

package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func newSimulate() *cobra.Command {
	var name string
	var catalog simulate.Catalog
	var seed, fieldSeed int64
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Write a catalog of stars behind a known dust field",
		Long: `Write a CSV catalog to standard output: stars in a known field, with their noisy and true extinctions
and the true density. Positions are in pc.

Galaxy is like real dust: turbulent, in a disc of 800 x 800 x 400 pc, with a cavity around the Sun.
Clouds is 300 round clouds in a box of 500 x 500 x 100 pc. Paper2D is the two-dimensional test of
Miller et al.`,
		Example: `  dustmap simulate --field Galaxy --stars 1000000 --seed 1 > stars.csv`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usageError(cmd, fmt.Errorf("unexpected argument %q: the catalog goes to standard output", args[0]))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch catalog.Field = simulate.Named(name, uint64(fieldSeed)); {
			case catalog.Field == nil:
				return usageError(cmd, fmt.Errorf("--field is %q: give Galaxy, Clouds or Paper2D", name))
			case catalog.Field.Seed != uint64(fieldSeed):
				return usageError(cmd, errors.New("only --field Galaxy takes a --field-seed"))
			case catalog.Stars < 1:
				return usageError(cmd, errors.New("--stars must be 1 or more"))
			case cmd.Flags().Changed("noise") && (!(catalog.Noise > 0) || math.IsInf(catalog.Noise, 0)):
				return usageError(cmd, errors.New("--noise must be above 0 mag"))
			}
			catalog.Noise, catalog.Seed = cmp.Or(catalog.Noise, catalog.Field.Noise), uint64(seed)
			return catalog.WriteCSV(cmd.Context(), cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&name, "field", "Clouds", "the `field`: Galaxy, Clouds or Paper2D")
	cmd.Flags().Int64Var(&catalog.Stars, "stars", 100_000, "the `number` of stars")
	cmd.Flags().Int64Var(&seed, "seed", 0, "a `number` that picks the stars and their noise")
	cmd.Flags().Int64Var(&fieldSeed, "field-seed", 0, "a `number` that picks the clouds of Galaxy")
	cmd.Flags().Float64Var(&catalog.Noise, "noise", 0, "the error of each extinction, in `mag` (default about 0.06 for Galaxy, 0.005 for Clouds, 2 for Paper2D)")
	return cmd
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

type queryOptions struct{ options.Query }

func newQuery() *cobra.Command {
	var opts queryOptions
	cmd := &cobra.Command{
		Use:   "query MAP [STARS]",
		Short: "Add a map's extinction and density to a table of stars",
		Long: `Write the table STARS as CSV to standard output, with every row and column kept and these added:

  map_extinction, map_extinction_std   from the Sun to the star, in mag
  map_density, map_density_std         at the star, in mag/pc
  map_inside                           false, with the values empty, for a star outside the map or
                                       without a position
  map_extinction_total_std             the map's error and that of the star's distance together
  map_supported                        false where no star constrains the map, so its values are a guess

--bands adds the extinction in other bands, as map_A_G, map_A_G_std and so on, and its law as map_law.
The bands are U, B, V, R, I; SDSS's u, g, r, i, z; PS1_g to PS1_y; Gaia's G, BP, RP; J, H, Ks; W1, W2;
and colours such as E(B-V).

MAP is a storage URL or folder, for its published run, or one run in it. STARS is a path, a URL, a
quoted pattern, or - for standard input. In its place, flags can give one position or a sight line.

--samples adds draws that are joint across all rows. They hold the variance that the map's grid
resolves. The _std columns hold all of it, including that of finer dust, so the draws scatter less.`,
		Example: `  dustmap query maps/local stars.fits > dereddened.csv
  dustmap query s3://maps/local-bubble --l 158 --b -20 --distance 300
  dustmap query maps/local galaxies.csv --beyond edge --bands 'G,Ks,E(B-V)'
  dustmap query maps/local --ra 03:47:24 --dec +24:07:00 --distance 136 --distance-error 2
  dustmap query maps/local --ra 56.75 --dec 24.12 --sightline --step 5 --samples 20`,
		Args: opts.checkArgs,
		RunE: func(cmd *cobra.Command, args []string) error { return options.AdviseFlags(opts.run(cmd, args)) },
	}
	opts.Register(cmd.Flags())
	return cmd
}

func (o *queryOptions) checkArgs(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) > 2:
		return usageError(cmd, errors.New("give one map and one table, with quotes around a pattern"))
	case len(args) == 0 || (len(args) == 2) == o.HasPosition():
		return usageError(cmd, errors.New("give a map, and then either a table of stars or a position by flags"))
	}
	if err := o.Settle(args[len(args)-1]); err != nil {
		return usageError(cmd, err)
	}
	return nil
}

func (o *queryOptions) run(cmd *cobra.Command, args []string) error {
	m, _, err := mapstore.Open(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	log := console.Log(cmd.ErrOrStderr())
	if err := o.explainBands(m, log); err != nil {
		return err
	}
	var table query.Table
	if len(args) == 2 {
		if table, err = o.openStars(cmd.Context(), m.Grid().Box, log); err != nil {
			return err
		}
	} else if table, err = o.Points(m.Grid().Box); err != nil {
		return usageError(cmd, err)
	}
	counts, err := query.Write(cmd.Context(), cmd.OutOrStdout(), m, table, o.Options)
	if err != nil {
		return err
	}
	if o.Samples > 0 {
		log.Info("the draws hold the variance that the map's grid resolves; the _std columns also hold that of finer dust")
	}
	for _, warning := range o.Warnings(counts, m.Grid().Box) {
		log.Warn(warning)
	}
	return nil
}

// explainBands checks the bands before a table is read, and says how they are converted.
func (o *queryOptions) explainBands(m fit.Map, log *slog.Logger) error {
	oracle, err := o.Oracle(m)
	switch {
	case err != nil || len(o.Bands) == 0:
		return err
	case o.MapBand != "" && m.Band() != "" && o.MapBand != m.Band():
		log.Warn(fmt.Sprintf("the map says that its band is %s, and is taken to be in %s", m.Band(), o.MapBand))
	}
	log.Info(fmt.Sprintf("bands are converted from %s under the law %s", cmp.Or(o.MapBand, m.Band()), oracle.Law))
	return nil
}

func (o *queryOptions) openStars(ctx context.Context, box lattice.Box, log *slog.Logger) (query.Table, error) {
	open := catalog.OpenRows
	if o.BeyondEdge {
		open = catalog.OpenSightLines
	}
	rows, err := open(ctx, o.Spec, "")
	if err != nil {
		return nil, err
	}
	found := rows.Describe()
	for _, note := range found.Notes {
		log.Info(options.AsFlags(note))
	}
	for _, warning := range found.Warnings {
		log.Warn(options.AsFlags(warning))
	}
	return rows, options.CheckDims(found, box)
}

package cli

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"math"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
)

// writeShells is export --healpix. There are always enough values to interpolate as a long query does.
func (o *exportOptions) writeShells(cmd *cobra.Command, m fit.Map, origin cube.Provenance) error {
	shells, err := cube.Around(m.Grid().Box, o.nside, o.shells)
	if err != nil {
		return err
	}
	if err := memory.Check(shells.Bytes(o.draws.Count), "this file", "lower --healpix, --shells or --samples"); err != nil {
		return err
	}
	var sphere *cube.Sphere
	err = writeCubeFile(cmd.OutOrStdout(), o.out, o.force, func(w io.Writer) (err error) {
		display := console.New(cmd.ErrOrStderr())
		defer display.Close()
		if o.draws.Count == 0 {
			m = m.ForMany(nil)
		}
		if sphere, err = cube.SampleShells(cmd.Context(), m, shells, o.draws, func(done float64) { display.Progress(predicting(done)) }); err != nil {
			return err
		}
		return sphere.WriteFITS(w, origin)
	})
	if err == nil {
		explainSphere(console.Log(cmd.ErrOrStderr()), sphere, origin)
	}
	return err
}

func explainSphere(log *slog.Logger, sphere *cube.Sphere, origin cube.Provenance) {
	const noticeable = 1e-3 // mag
	degrees := sphere.Pixels.Angle() * 180 / math.Pi
	log.Info(fmt.Sprintf("wrote %d shells of %d pixels, %.2g° wide, out to %.4g pc", sphere.Count(), sphere.Pixels.Len(), degrees, sphere.Edges[sphere.Count()]))
	log.Info(fmt.Sprintf("dustmaps will answer in mag in %s, NOT in the unit E of Edenhofer et al.", cmp.Or(origin.Result.Band, "the catalog's band")))
	if resolution := origin.Result.Grid.Resolution; resolution != nil && degrees > *resolution/2 {
		log.Warn(fmt.Sprintf("these pixels blur a map whose sight lines are %.2g° apart; raise --healpix to keep its detail", *resolution))
	}
	if sphere.Raised > noticeable {
		log.Warn(fmt.Sprintf("dustmaps cannot hold this map's negative densities, so the file's extinction is up to %.2g mag above the map's behind them", sphere.Raised))
	}
}

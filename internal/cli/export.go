package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
)

type exportOptions struct {
	out                            string
	voxel                          []float64
	extinction, interpolate, force bool
	nside, shells                  int
	draws                          cube.Draws
}

func newExport() *cobra.Command {
	var opts exportOptions
	cmd := &cobra.Command{
		Use:   "export MAP --out FILE.fits",
		Short: "Write a map as a FITS cube, or as HEALPix shells for dustmaps",
		Long: `Write the mean and the standard deviation of a map's density, in mag/pc, as two FITS images.
Axis 1 is x, the WCS is linear in pc, and the Sun is at the centre of a voxel. Each value is what
'dustmap query' gives at its voxel's centre.

--healpix writes shells of HEALPix maps instead, which Edenhofer2023Query(map_fname=FILE) of the Python
package dustmaps loads. Its answers are then in mag, or mag/pc, in this map's band, and NOT in the unit
E of the map that it is named after.

MAP is a storage URL or folder, for its published run, or one run in it.`,
		Example: `  dustmap export maps/local --out local.fits
  dustmap export s3://maps/local-bubble --voxel 5 --extinction --out bubble.fits.gz
  dustmap export maps/local --healpix 64 --samples 12 --out shells.fits`,
		Args: opts.checkArgs,
		RunE: opts.run,
	}
	f := cmd.Flags()
	f.StringVarP(&opts.out, "out", "o", "", "the `file` to write, compressed if it ends in .gz, or - for standard output")
	f.Float64SliceVar(&opts.voxel, "voxel", nil, "a voxel's `size` in pc, or one for each axis (default as in the run's map.fits)")
	f.Lookup("voxel").DefValue = "0" // keeps "(default [])" out of the help
	f.BoolVar(&opts.extinction, "extinction", false, "add images of the extinction from the Sun to each voxel, in mag")
	f.BoolVar(&opts.interpolate, "interpolate", false, "interpolate as a long query does, which is much faster for small voxels")
	f.BoolVar(&opts.force, "force", false, "replace the file even if it is not a cube from dustmap")
	f.IntVar(&opts.nside, "healpix", 0, "write shells of HEALPix maps of this `NSIDE`, a power of two, in place of a cube")
	f.IntVar(&opts.shells, "shells", cube.DefaultShells, "the `number` of those shells")
	f.IntVar(&opts.draws.Count, "samples", 0, "fill the shells with this `number` of posterior draws, in place of the mean and its error")
	f.Uint64Var(&opts.draws.Seed, "seed", 0, "a `number` that picks the draws")
	return cmd
}

func (o *exportOptions) checkArgs(cmd *cobra.Command, args []string) error {
	given := cmd.Flags().Changed
	switch {
	case len(args) != 1 || o.out == "":
		return errors.New("give one map, and --out with a file's name")
	case slices.ContainsFunc(o.voxel, func(size float64) bool { return !(size > 0) || math.IsInf(size, 0) }):
		return errors.New("--voxel must be finite and above 0 pc")
	case given("healpix") && (given("voxel") || given("extinction")):
		return errors.New("--voxel and --extinction are for a cube; leave them out with --healpix")
	case !given("healpix") && (given("shells") || given("samples")):
		return errors.New("--shells and --samples need --healpix")
	case given("samples") || given("seed"):
		if err := fit.CheckDraws(o.draws.Count); err != nil {
			return fmt.Errorf("--samples: %w", err)
		}
	}
	return nil
}

func (o *exportOptions) run(cmd *cobra.Command, args []string) error {
	m, record, err := mapstore.Open(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	var details history.Details
	if err := json.Unmarshal(record.Details, &details); err != nil {
		return fmt.Errorf("the details of run %s: %w", record.Run, err)
	}
	origin := cube.Provenance{Result: record.Result, Catalog: details.CatalogName(), Written: time.Now()}
	if cmd.Flags().Changed("healpix") {
		return o.writeShells(cmd, m, origin)
	}
	return o.writeCube(cmd, m, origin)
}

func (o *exportOptions) writeCube(cmd *cobra.Command, m fit.Map, origin cube.Provenance) error {
	voxels, err := o.voxels(m.Grid())
	if err != nil {
		return err
	}
	err = writeCubeFile(cmd.OutOrStdout(), o.out, o.force, func(w io.Writer) error {
		layers, err := o.sample(cmd, m, voxels)
		if err != nil {
			return err
		}
		return cube.WriteFITS(w, origin, layers...)
	})
	if err == nil {
		console.Log(cmd.ErrOrStderr()).Info(fmt.Sprintf("wrote %d voxels of %g pc", voxels.Shape[:voxels.Dims], voxels.Size[:voxels.Dims]))
	}
	return err
}

func (o *exportOptions) voxels(grid lattice.Grid) (cube.Voxels, error) {
	var size star.Vec
	switch len(o.voxel) {
	case 0:
		return cube.Default(grid), nil
	case 1:
		size = star.Vec{o.voxel[0], o.voxel[0], o.voxel[0]}
	case grid.Dims:
		copy(size[:], o.voxel)
	default:
		return cube.Voxels{}, fault.Inputf("--voxel has %d sizes; give one, or one for each of the map's %d axes", len(o.voxel), grid.Dims)
	}
	return cube.Fill(grid.Box, size)
}

func (o *exportOptions) sample(cmd *cobra.Command, m fit.Map, voxels cube.Voxels) ([]*cube.Layer, error) {
	quantities := []star.Quantity{star.Point}
	if o.extinction {
		quantities = append(quantities, star.Ray)
	}
	if err := memory.Check(8*int64(len(quantities))*int64(voxels.Len()), "this cube", "use a larger --voxel"); err != nil {
		return nil, err
	}
	display := console.New(cmd.ErrOrStderr())
	defer display.Close()
	if o.interpolate {
		m = m.ForMany(nil)
	}
	var layers []*cube.Layer
	for i, q := range quantities {
		layer, err := cube.Sample(cmd.Context(), m, q, voxels, func(done float64) {
			display.Progress(predicting((float64(i) + done) / float64(len(quantities))))
		})
		if err != nil {
			return nil, err
		}
		layers = append(layers, layer)
	}
	return layers, nil
}

func predicting(done float64) v1alpha1.Progress {
	return v1alpha1.Progress{Stage: "Predicting", Percent: int32(100 * done)}
}

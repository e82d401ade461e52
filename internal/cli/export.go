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
}

func newExport() *cobra.Command {
	var opts exportOptions
	cmd := &cobra.Command{
		Use:   "export MAP --out FILE.fits",
		Short: "Write a map as a FITS cube",
		Long: `Write the mean and the standard deviation of a map's density, in mag/pc, as two FITS images.
Axis 1 is x, the WCS is linear in pc, and the Sun is at the centre of a voxel. Each value is what
'dustmap query' gives at its voxel's centre.

MAP is a storage URL or folder, for its published run, or one run in it.`,
		Example: `  dustmap export maps/local --out local.fits
  dustmap export s3://maps/local-bubble --voxel 5 --extinction --out bubble.fits.gz`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || opts.out == "" {
				return usageError(cmd, errors.New("give one map, and --out with a file's name"))
			}
			if slices.ContainsFunc(opts.voxel, func(size float64) bool { return !(size > 0) || math.IsInf(size, 0) }) {
				return usageError(cmd, errors.New("--voxel must be finite and above 0 pc"))
			}
			return nil
		},
		RunE: opts.run,
	}
	f := cmd.Flags()
	f.StringVarP(&opts.out, "out", "o", "", "the `file` to write, compressed if it ends in .gz, or - for standard output")
	f.Float64SliceVar(&opts.voxel, "voxel", nil, "a voxel's `size` in pc, or one for each axis (default as in the run's map.fits)")
	f.Lookup("voxel").DefValue = "0" // keeps "(default [])" out of the help
	f.BoolVar(&opts.extinction, "extinction", false, "add images of the extinction from the Sun to each voxel, in mag")
	f.BoolVar(&opts.interpolate, "interpolate", false, "interpolate as a long query does, which is much faster for small voxels")
	f.BoolVar(&opts.force, "force", false, "replace the file even if it is not a cube from dustmap")
	return cmd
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
	voxels, err := o.voxels(m.Grid())
	if err != nil {
		return err
	}
	err = writeCubeFile(cmd.OutOrStdout(), o.out, o.force, func(w io.Writer) error {
		layers, err := o.sample(cmd, m, voxels)
		if err != nil {
			return err
		}
		return cube.WriteFITS(w, cube.Provenance{Result: record.Result, Catalog: details.CatalogName(), Written: time.Now()}, layers...)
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
			display.Progress(v1alpha1.Progress{Stage: "Predicting", Percent: int32(100 * (float64(i) + done) / float64(len(quantities)))})
		})
		if err != nil {
			return nil, err
		}
		layers = append(layers, layer)
	}
	return layers, nil
}

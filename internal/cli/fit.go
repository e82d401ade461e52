package cli

import (
	"cmp"
	"errors"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/cli/console"
	"github.com/dustmap-operator/dustmap/internal/cli/manifest"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/trainer"
)

// defaultOut holds a folder for each map that is given no storage.
const defaultOut = "dustmap-out"

type fitOptions struct {
	manifest, out string
	asJSON        bool
	settings      specFlags
}

func newFit() *cobra.Command {
	var opts fitOptions
	cmd := &cobra.Command{
		Use:   "fit (CATALOG | -f MANIFEST)",
		Short: "Fit a dust map to a catalog of stars",
		Long: `Fit a dust map on this machine, from a DustMap manifest or straight from a catalog.

CATALOG is a path, a URL or a quoted pattern; whatever the flags leave open is detected or defaulted.
With a manifest the flags override its fields, and its relative paths start at its folder.

A catalog is fitted with the model LogNormal, unless a flag belongs to the Gaussian model (--kernel,
--length-scale, --variance, --learn, --stretch, --points, --solver), the folder already holds a Gaussian
map, or the table is two-dimensional or measures density. A manifest without a model is Gaussian.

An interrupted fit resumes when it is run again. If nothing has changed since the last fit to the
same place, that fit's result is printed at once.`,
		Example: `  dustmap fit gaia-result.vot.gz
  dustmap fit stars.csv --distance-unit kpc --cut 'ruwe<=1.4' --likelihood StudentT --out maps/local
  dustmap fit -f local-bubble.yaml --json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 {
				return usageError(cmd, errors.New("give one catalog, with quotes around a pattern"))
			}
			if (len(args) == 1) == (opts.manifest != "") {
				return usageError(cmd, errors.New("give either a catalog or -f and a manifest"))
			}
			return nil
		},
		RunE: opts.run,
	}
	cmd.Flags().StringVarP(&opts.manifest, "filename", "f", "", "the DustMap `manifest` to run, or - for standard input")
	cmd.Flags().StringVarP(&opts.out, "out", "o", "", "the `folder` or storage URL for the map (default storage.url, else "+defaultOut+"/NAME)")
	cmd.Flags().BoolVar(&opts.asJSON, "json", false, "print the result as JSON")
	opts.settings.register(cmd)
	return cmd
}

func (o *fitOptions) run(cmd *cobra.Command, args []string) error {
	dm, dir, err := o.dustMap(args)
	if err != nil {
		return err
	}
	if err := o.settings.apply(&dm.Spec); err != nil {
		return usageError(cmd, err)
	}
	if err := o.settings.settleModel(&dm.Spec, o.manifest == "", console.Log(cmd.ErrOrStderr())); err != nil {
		return usageError(cmd, err)
	}
	tuneCollector()
	display := console.New(cmd.ErrOrStderr())
	log := display.Log()
	if o.manifest == "" {
		log = options.LogAsFlags(log)
	}
	result, err := trainer.Fit(cmd.Context(), dm, trainer.Options{Dir: dir, ChooseModel: o.manifest == "", Progress: display.Progress, Log: log})
	display.Close()
	if err != nil && o.manifest == "" {
		return options.AdviseFlags(err)
	} else if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		log.Warn(warning)
	}
	if !o.asJSON {
		return printResult(cmd.OutOrStdout(), result)
	}
	return printJSON(cmd.OutOrStdout(), result)
}

// dustMap returns what to fit, and the folder at which its relative paths start.
func (o *fitOptions) dustMap(args []string) (dm *v1alpha1.DustMap, dir string, err error) {
	if o.manifest == "" {
		dm = &v1alpha1.DustMap{Spec: v1alpha1.DustMapSpec{Catalog: v1alpha1.Catalog{URL: args[0]}}}
		dm.Name = nameAfter(args[0])
	} else if dm, err = manifest.Load(o.manifest); err != nil {
		return nil, "", err
	} else {
		dir, dm.Name = filepath.Dir(o.manifest), cmp.Or(dm.Name, nameAfter(o.manifest))
	}
	if o.out != "" || dm.Spec.Storage.URL == "" {
		dm.Spec.Storage.URL = cmp.Or(o.out, filepath.Join(defaultOut, dm.Name))
		if !bucket.IsURL(o.out) { // a flag's path starts here, not at the manifest
			dm.Spec.Storage.URL, err = filepath.Abs(dm.Spec.Storage.URL)
		}
	}
	return dm, dir, err
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// nameAfter makes a resource name from that of a file.
func nameAfter(location string) string {
	location, _, _ = strings.Cut(location, "?")
	stem, _, _ := strings.Cut(filepath.Base(location), ".")
	name := notInName.ReplaceAllString(strings.ToLower(stem), "-")
	return cmp.Or(strings.Trim(name[:min(len(name), 50)], "-"), "dustmap")
}

// tuneCollector has garbage collected early. A fit's heap is a few large arrays without pointers, so
// collecting costs next to nothing, while the default would let the heap double.
func tuneCollector() {
	if previous := debug.SetGCPercent(20); previous != 100 {
		debug.SetGCPercent(previous) // GOGC was set
	}
}

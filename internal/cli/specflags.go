package cli

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
)

// specFlags are the flags that set fields of a spec.
type specFlags struct {
	flags   *pflag.FlagSet
	given   v1alpha1.DustMapSpec
	catalog options.Catalog

	lengthScale, variance, scatter, resolution float64
	testStars                                  int32
	learn, distanceErrors                      bool
}

func (s *specFlags) register(cmd *cobra.Command) {
	f, spec := cmd.Flags(), &s.given
	s.flags = f
	s.catalog.Register(f, "extinction=AV50")
	s.catalog.RegisterForStars()
	f.StringVar((*string)(&spec.Model), "model", "", "the `model`: LogNormal or Gaussian")
	f.Float64Var(&s.resolution, "resolution", 0, "LogNormal's angle between sight lines, in `degrees` (default chosen from the stars)")
	f.StringVar((*string)(&spec.Kernel.Type), "kernel", "", "the kernel's `type`: SquaredExponential, Matern12, Matern32, Matern52, Gneiting or Auto")
	f.Float64Var(&s.lengthScale, "length-scale", 0, "the kernel's length scale, in `pc`")
	f.Float64Var(&s.variance, "variance", 0, "the kernel's `variance`, in (mag/pc)^2")
	f.BoolVar(&s.learn, "learn", true, "learn the length scale and variance")
	f.Float64SliceVar(&spec.Kernel.Stretch, "stretch", nil, "the length scale along `x,y,z`, as multiples")
	f.Float64SliceVar(&spec.Grid.Min, "min", nil, "the box's lowest corner `x,y,z`, in pc")
	f.Float64SliceVar(&spec.Grid.Max, "max", nil, "the box's highest corner `x,y,z`, in pc")
	f.Int32SliceVar(&spec.Grid.Points, "points", nil, "the number of inducing points along `x,y,z`")
	f.StringVar((*string)(&spec.Noise.Likelihood), "likelihood", "", "the errors' `distribution`: Gaussian or StudentT")
	f.Float64Var(&s.scatter, "scatter", 0, "noise to add to each error, in `mag` (default learned)")
	f.BoolVar(&s.distanceErrors, "distance-errors", true, "allow for the errors of distances")
	f.StringVar((*string)(&spec.Training.Solver), "solver", "", "the `solver`: Auto, Direct, Stochastic, Exact or Iterative")
	f.Int32Var(&s.testStars, "test-stars", 2000, "the `number` of stars to hold out")
	for _, name := range []string{"stretch", "min", "max", "points"} {
		f.Lookup(name).DefValue = "0" // keeps "(default [])" out of the help
	}
}

// gaussianFlags belong to the Gaussian model.
var gaussianFlags = []string{"kernel", "length-scale", "variance", "learn", "stretch", "points", "solver"}

// settleModel refuses a flag of the other model. With a bare catalog, a flag of either model chooses it.
func (s *specFlags) settleModel(spec *v1alpha1.DustMapSpec, bareCatalog bool, log *slog.Logger) error {
	if bareCatalog && spec.Model == "" && s.flags.Changed("resolution") {
		spec.Model = v1alpha1.ModelLogNormal
	}
	i := slices.IndexFunc(gaussianFlags, s.flags.Changed)
	switch {
	case i < 0:
	case spec.Model == v1alpha1.ModelLogNormal:
		return fmt.Errorf("model LogNormal has no use for --%s: leave it out, or give --model Gaussian", gaussianFlags[i])
	case bareCatalog && spec.Model == "":
		spec.Model = v1alpha1.ModelGaussian
		log.Info(fmt.Sprintf("using model Gaussian, because --%s belongs to it", gaussianFlags[i]))
	}
	return nil
}

// apply sets the fields whose flags were given.
func (s *specFlags) apply(spec *v1alpha1.DustMapSpec) error {
	given := &s.given
	for name, set := range map[string]func(){
		"model":           func() { spec.Model = given.Model },
		"resolution":      func() { spec.Grid.Resolution = &s.resolution },
		"kernel":          func() { spec.Kernel.Type = given.Kernel.Type },
		"length-scale":    func() { spec.Kernel.LengthScale = &s.lengthScale },
		"variance":        func() { spec.Kernel.Variance = &s.variance },
		"learn":           func() { spec.Kernel.Learn = &s.learn },
		"stretch":         func() { spec.Kernel.Stretch = given.Kernel.Stretch },
		"min":             func() { spec.Grid.Min = given.Grid.Min },
		"max":             func() { spec.Grid.Max = given.Grid.Max },
		"points":          func() { spec.Grid.Points = given.Grid.Points },
		"likelihood":      func() { spec.Noise.Likelihood = given.Noise.Likelihood },
		"scatter":         func() { spec.Noise.Scatter = &s.scatter },
		"distance-errors": func() { spec.Noise.DistanceErrors = &s.distanceErrors },
		"solver":          func() { spec.Training.Solver = given.Training.Solver },
		"test-stars":      func() { spec.Test.Stars = &s.testStars },
	} {
		if s.flags.Changed(name) {
			set()
		}
	}
	if err := s.catalog.Apply(&spec.Catalog); err != nil {
		return err
	}
	if _, err := json.Marshal(spec); err != nil {
		return options.ErrNotFinite
	}
	return nil
}

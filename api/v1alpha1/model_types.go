package v1alpha1

import (
	"cmp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Model is a model of the dust.
//
// +kubebuilder:validation:Enum=Gaussian;LogNormal
type Model string

// The models.
const (
	ModelGaussian  Model = "Gaussian"
	ModelLogNormal Model = "LogNormal"
)

// validateModel refuses, by name, each setting that the model cannot use. A default is no setting.
func (s *DustMapSpec) validateModel(path *field.Path) field.ErrorList {
	if s.Model != ModelLogNormal {
		return slices.Concat(
			oneOf(path.Child("model"), cmp.Or(s.Model, ModelGaussian), ModelGaussian, ModelLogNormal),
			rule(path, s.Grid.Resolution == nil, "model Gaussian has no use for grid.resolution: use grid.points, or set model to LogNormal"),
		)
	}
	flat := len(s.Grid.Min) == 2 || len(s.Grid.Max) == 2 || (s.Catalog.Simulated != nil && s.Catalog.Simulated.Field == FieldPaper2D)
	errs := rule(path, !flat, "model LogNormal needs three dimensions: give grid.min and grid.max three values and a field other than Paper2D, or set model to Gaussian")
	for _, setting := range []struct {
		name  string
		given bool
	}{
		{"kernel.type", s.Kernel.Type != KernelSquaredExponential},
		{"kernel.lengthScale", s.Kernel.LengthScale != nil},
		{"kernel.variance", s.Kernel.Variance != nil},
		{"kernel.stretch", s.Kernel.Stretch != nil},
		{"kernel.learn", s.Kernel.Learn != nil && !*s.Kernel.Learn},
		{"kernel.mean", s.Kernel.Mean != MeanConstant},
		{"grid.points", s.Grid.Points != nil},
		{"training.solver", s.Training.Solver != SolverAuto},
		{"training.samples", s.Training.Samples != nil},
		{"training.epochs", s.Training.Epochs != nil},
		{"training.batchSize", s.Training.BatchSize != nil},
		{"training.stepSize", s.Training.StepSize != nil},
		{"training.kernelStepSize", s.Training.KernelStepSize != nil},
		{"training.decay", s.Training.Decay != nil},
		{"training.raySamples", s.Training.RaySamples != nil},
		{"training.parameterization", s.Training.Parameterization != ""},
		{"catalog.columns.density", s.Catalog.Columns.Density != ""},
	} {
		errs = append(errs, rule(path, !setting.given, "model LogNormal has no use for "+setting.name+": remove it, or set model to Gaussian")...)
	}
	return errs
}

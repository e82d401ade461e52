// Package budget estimates the memory that a fit needs, from its spec alone. The operator requests
// that much for a trainer, and the trainer refuses to start with less.
package budget

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
	gaussian "github.com/dustmap-operator/dustmap/internal/fit/gaussian/sizing"
	lognormal "github.com/dustmap-operator/dustmap/internal/fit/lognormal/sizing"
)

// Memory is the peak memory, in bytes, that a fit of the spec is expected to need.
func Memory(spec v1alpha1.DustMapSpec) int64 {
	if spec.Model == v1alpha1.ModelLogNormal {
		return lognormal.Memory(spec)
	}
	return gaussian.Memory(spec)
}

// Check refuses a spec that needs more memory than there is, even if its table holds few stars.
func Check(spec v1alpha1.DustMapSpec) error { return CheckWithin(memory.Available(), spec) }

// CheckWithin is [Check] against a given number of bytes.
func CheckWithin(have int64, spec v1alpha1.DustMapSpec) error {
	if spec.Model == v1alpha1.ModelLogNormal {
		return memory.CheckWithin(have, lognormal.Least(spec), "model LogNormal with these settings", "use fewer test.stars")
	}
	what := fmt.Sprintf("the %s solver with these settings", spec.Training.Solver)
	return memory.CheckWithin(have, gaussian.Least(spec), what, "use fewer grid.points")
}

// Package history is the format of what result.json says beyond the result: what a map was made from,
// and how it was found. Add fields, and never change a JSON name.
package history

import (
	"fmt"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Details is what result.json holds beyond the result.
type Details struct {
	// Version is that of dustmap.
	Version string `json:"version"`
	// Spec has no pod settings, and no credentials in its URLs.
	Spec    v1alpha1.DustMapSpec `json:"spec"`
	Catalog star.Description     `json:"catalog"`
	// Files names the first hundred of FileCount files.
	Files     []string `json:"files,omitempty"`
	FileCount int      `json:"fileCount"`
	// Passes counts the passes over the catalog, whether read or found in the cache of summaries.
	Passes int `json:"passes"`

	Search
}

// Search is how a model came to its map.
type Search struct {
	// Rounds has each solve, in order.
	Rounds []Round `json:"rounds"`
	// Kernels compares the families in the published solve.
	Kernels []Kernel `json:"kernels"`
	// LengthScales and Epochs trace the published kernel's search.
	LengthScales []LengthScale `json:"lengthScales,omitempty"`
	Epochs       []float64     `json:"elboByEpoch,omitempty"`
	// Spectrum and Grain are LogNormal's: the lattices of its prior, and τ of the dust finer than its mesh.
	Spectrum []Level `json:"spectrum,omitempty"`
	Grain    float64 `json:"grain,omitempty"`
}

// Round is one solve, with one grid and one set of weights.
type Round struct {
	Solver  v1alpha1.Solver `json:"solver"`
	Points  []int32         `json:"points"`
	Scatter float64         `json:"scatter"`
	ELBO    float64         `json:"elbo"`
	// ELBOError and Iterations are the Iterative solver's.
	ELBOError  float64 `json:"elboError,omitempty"`
	Iterations int     `json:"iterations,omitempty"`
	// Under LogNormal a round is all the work on one mesh. Resolution is in degrees, and Stars counts
	// those fitted, which are fewer while some are held out to choose the mesh.
	Resolution float64 `json:"resolution,omitempty"`
	Segments   int     `json:"segments,omitempty"`
	Stars      int64   `json:"stars,omitempty"`
}

// Level is a lattice of LogNormal's prior: its spacing in pc, and the deviation of log ρ that it adds.
type Level struct {
	Spacing   float64 `json:"spacing"`
	Deviation float64 `json:"deviation"`
}

// Kernel is the best fit of one family.
type Kernel struct {
	v1alpha1.FittedKernel

	ELBO float64 `json:"elbo"`
}

// LengthScale is the ELBO at a length scale that was tried. Rough marks one from a coarser summary.
type LengthScale struct {
	LengthScale float64 `json:"lengthScale"`
	ELBO        float64 `json:"elbo"`
	Rough       bool    `json:"rough,omitempty"`
}

// CatalogName is the catalog's URL, or says how it was simulated.
func (d *Details) CatalogName() string {
	if s := d.Spec.Catalog.Simulated; s != nil {
		return fmt.Sprintf("%d simulated stars behind the field %s, seed %d", s.Stars, s.Field, s.Seed)
	}
	return d.Spec.Catalog.URL
}

package query

import (
	"context"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
)

// Points is a [Table] of positions that were given as numbers.
type Points struct {
	Names []string
	// DistanceError, in pc, is that of the rows that are added.
	DistanceError float64
	batch         catalog.RowBatch
}

// Add appends a row: a position in pc, and a value for each of the Names.
func (p *Points) Add(at star.Vec, values ...float64) {
	cells := make([][]byte, len(values))
	for i, value := range values {
		cells[i] = appendNumber(nil, value)
	}
	p.batch.Cells = append(p.batch.Cells, cells)
	p.batch.Positions = append(p.batch.Positions, at)
	p.batch.DistanceErrors = append(p.batch.DistanceErrors, p.DistanceError)
	p.batch.HasPosition = append(p.batch.HasPosition, true)
}

// Positions returns those of the rows, and the error of each one's distance.
func (p *Points) Positions() (at []star.Vec, distanceErrors []float64) {
	return p.batch.Positions, p.batch.DistanceErrors
}

// Columns implements [Table].
func (p *Points) Columns() []string { return p.Names }

// Each implements [Table].
func (p *Points) Each(_ context.Context, visit func(*catalog.RowBatch) error) error {
	return visit(&p.batch)
}

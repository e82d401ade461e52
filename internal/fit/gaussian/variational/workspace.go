package variational

import (
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// workspace lends out matrices of one width until it is reset. Steps ask for the same ones each
// time, and would otherwise spend a third of their time on fresh memory.
type workspace struct {
	matrices []blas64.General
	lent     int
}

func (w *workspace) reset() { w.lent = 0 }

// matrix returns a matrix with any content.
func (w *workspace) matrix(rows, cols int) blas64.General {
	if w.lent == len(w.matrices) {
		w.matrices = append(w.matrices, blas64.General{})
	}
	m := &w.matrices[w.lent]
	if w.lent++; m.Rows < rows {
		*m = linalg.NewMatrix(rows, cols)
	}
	return gp.Rows(*m, 0, rows)
}

func (w *workspace) clone(a blas64.General) blas64.General {
	b := w.matrix(a.Rows, a.Cols)
	gp.EachRow(b, func(i int, row []float64) { copy(row, gp.Row(a, i)) })
	return b
}

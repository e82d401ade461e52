package gptest

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

// RequireHonestDraws fails unless the draws of a field that its solver resolves well have its means
// and variances, and are the same field at neighbouring positions.
func RequireHonestDraws(tb testing.TB, field gp.Field, box lattice.Box) {
	tb.Helper()
	const count = 2000
	draws, err := field.Draw(count, 1)
	if err != nil {
		tb.Fatal(err)
	}
	at := Positions(box, 10, 5)
	at = append(at, at[0].Scale(0.999))
	for _, q := range star.Quantities {
		values, mean, variance := linalg.NewMatrix(len(at), count), make([]float64, len(at)), make([]float64, len(at))
		draws(q, at, values)
		field.Predict(q, at, mean, variance)
		for i := range at {
			m, v := stat.MeanVariance(gp.Row(values, i), nil)
			// Both bounds are four standard errors.
			if !(math.Abs(m-mean[i]) < 4*math.Sqrt(variance[i]/count) && math.Abs(v/variance[i]-1) < 4*math.Sqrt(2.0/count)) {
				tb.Errorf("quantity %d at %v: draws have mean %g and variance %g, want %g and %g", q, at[i], m, v, mean[i], variance[i])
			}
		}
		if r := stat.Correlation(gp.Row(values, 0), gp.Row(values, len(at)-1), nil); !(r > 0.999) {
			tb.Errorf("quantity %d: draws at neighbouring positions correlate at %g", q, r)
		}
	}
}

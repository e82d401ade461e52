package gp_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
)

func pair(offDiagonal float64) blas64.General {
	return blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: []float64{1, math.NaN(), offDiagonal, 1}}
}

func TestFactorRaisesItsJitterAndSaysSo(t *testing.T) {
	f := gp.NewFactor(2)
	if err := f.Set(1e-8, 1, pair(0.5)); err != nil || f.Warnings("K") != nil || math.Abs(f.LogDet()-math.Log(0.75)) > 1e-7 {
		t.Errorf("a definite matrix: log det %g, warnings %q, error %v", f.LogDet(), f.Warnings("K"), err)
	}
	if err := f.Set(1e-8, 1, pair(1+5e-7)); err != nil || math.Abs(f.Jitter/1e-6-1) > 1e-9 || len(f.Warnings("K")) != 1 {
		t.Errorf("a nearly definite matrix: jitter %g, warnings %q, error %v", f.Jitter, f.Warnings("K"), err)
	}
	for _, offDiagonal := range []float64{2, math.NaN()} {
		if err := f.Set(1e-8, 1, pair(offDiagonal)); !errors.Is(err, gp.ErrIndefinite) {
			t.Errorf("off-diagonal %g: got %v", offDiagonal, err)
		}
	}
}

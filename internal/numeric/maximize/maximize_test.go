package maximize_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/numeric/maximize"
)

// lopsided is shaped as an ELBO is in the logarithm of a variance. Its top may be out of bounds.
type lopsided struct{ top, height float64 }

func (l lopsided) at(x float64) float64 { return -l.height * (x - l.top + math.Exp(l.top-x)) }

func (l lopsided) climbFrom(start float64) error {
	evaluations := 0
	c := maximize.Search{Low: -10, High: 10, Trust: 0.5, Enough: 0.05, F: func(x float64) (float64, error) {
		evaluations++
		return l.at(x), nil
	}}
	x, value, err := c.From(start)
	if want := l.at(min(max(l.top, -10), 10)); err == nil && (value != l.at(x) || value < want-0.5 || evaluations > 25) {
		return fmt.Errorf("reached %g at %g after %d evaluations, want %g", value, x, evaluations, want)
	}
	return err
}

func TestFindsTheTopInFewSteps(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		l := lopsided{rapid.Float64Range(-12, 12).Draw(t, "top"), rapid.Float64Range(1, 1000).Draw(t, "height")}
		if err := l.climbFrom(rapid.Float64Range(-10, 10).Draw(t, "start")); err != nil {
			t.Fatal(err)
		}
	})
}

func TestIsNotMisledByAParabola(t *testing.T) {
	for name, c := range map[string]struct {
		lopsided
		start float64
	}{
		"through far points that turn near the best": {lopsided{1.5, 1}, 10},
		"whose far end never moves":                  {lopsided{-5.5, 1}, 10},
		"that turns just short of a bound":           {lopsided{9.875, 66.75}, 1},
		"around a sharp top":                         {lopsided{0.25, 1000}, 3.08203125},
		"through a step that a bound cut short":      {lopsided{1, 1}, -9.999755859375},
	} {
		if err := c.climbFrom(c.start); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestStopsAtAnError(t *testing.T) {
	c := maximize.Search{Low: -1, High: 1, Trust: 1, F: func(float64) (float64, error) { return 0, io.EOF }}
	if _, _, err := c.From(0); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

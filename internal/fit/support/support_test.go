package support_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/support"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// cone has stars out to 1000 pc, within about that many degrees of the x axis.
func cone(count int, degrees float64) []star.Star {
	rng, stars := rand.New(rand.NewPCG(1, 2)), make([]star.Star, count)
	for i := range stars {
		across := func() float64 { return (2*rng.Float64() - 1) * degrees * math.Pi / 180 }
		stars[i].Position = star.Vec{1, across(), across()}.Scale(1000 * rng.Float64())
	}
	return stars
}

func TestAFieldSupportsItselfAndNoMore(t *testing.T) {
	for _, count := range []int{40, 400, 40_000} {
		stars := cone(count, 1)
		region := support.Of(stars).Stored().Open()
		if slices.ContainsFunc(stars, func(s star.Star) bool { return !region.Contains(s.Position) && s.Position.Norm() < 900 }) {
			t.Errorf("%d stars: one of them is not supported", count)
		}
		for _, x := range []star.Vec{{500, 100, 0}, {500, 0, -400}, {-10, 0, 0}, {1300, 0, 0}} {
			if region.Contains(x) {
				t.Errorf("%d stars support %v", count, x)
			}
		}
	}
}

func TestStarsInAllDirectionsSupportTheSpaceBetweenThem(t *testing.T) {
	stars := simulate.Catalog{Field: simulate.Clouds, Stars: 6000, Noise: 1}.All()
	supported := support.Of(stars[:3000]).Within(simulate.Clouds.Box, star.Positions(stars[3000:]))
	if missed := len(slices.DeleteFunc(supported, func(ok bool) bool { return ok })); missed > 3 {
		t.Errorf("%d of 3000 other stars are not supported", missed)
	}
}

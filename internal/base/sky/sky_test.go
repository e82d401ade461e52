package sky_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestADirectionLeadsBackToItself(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		coordinate := rapid.Float64Range(-10, 10)
		x := star.Vec{coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), coordinate.Draw(t, "z")}
		if x.Norm() < 1e-6 {
			t.Skip("the Sun has no direction")
		}
		if got := sky.Direction(sky.Project(x)); !(got.Dot(x)/x.Norm() > 1-1e-12) {
			t.Fatalf("%v came back as %v", x, got)
		}
	})
}

func TestNearbyDirectionsAreInNeighbouringTiles(t *testing.T) {
	const tiling = sky.Tiling(5)
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		face, u, v := rng.IntN(sky.Faces), rng.Float64(), rng.Float64()
		tile, _, _ := tiling.Locate(sky.Direction(face, u, v))
		near, _, _ := tiling.Locate(sky.Direction(face, u+(rng.Float64()-0.5)/50, v))
		if around := tiling.Around(tile); !slices.Contains(around[:], near) {
			t.Fatalf("tile %d is not among %v, around %d", near, around, tile)
		}
	}
}

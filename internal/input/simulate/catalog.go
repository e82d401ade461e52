// Package simulate draws catalogs from known dust fields.
package simulate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

const (
	// blockStars stars share a stream of random numbers, so that blocks can be drawn in any order.
	blockStars    = 4096
	segmentBlocks = 16
	// starSize is the work of drawing a star, in bytes of a text catalog that take as long to read.
	starSize = 500
)

// Catalog is a [star.Source] of stars spread over a field's box. A smaller catalog with
// the same seed is the start of a larger one.
type Catalog struct {
	Field *Field
	Stars int64
	Noise float64
	Seed  uint64
}

// Describe implements [star.Source].
func (c Catalog) Describe() star.Description {
	return star.Description{Dims: c.Field.Box.Dims, Format: "Simulated"}
}

// Segments implements [star.Source].
func (c Catalog) Segments() []star.Segment {
	const segmentStars = blockStars * segmentBlocks
	segments := make([]star.Segment, (c.Stars+segmentStars-1)/segmentStars)
	version := fmt.Sprintf("stars=%d noise=%g seed=%d", c.Stars, c.Noise, c.Seed)
	if c.Field.Seed != 0 {
		version += fmt.Sprint(" field=", c.Field.Seed)
	}
	for i := range segments {
		stars := min(segmentStars, c.Stars-int64(i)*segmentStars)
		segments[i] = star.Segment{File: c.Field.Name, Version: version, Index: i, Size: stars * starSize}
	}
	return segments
}

// Scan implements [star.Source].
func (c Catalog) Scan(ctx context.Context, segments []star.Segment, workers int, visit star.Visitor) error {
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(func() error {
			var stars []star.Star
			for i := worker; i < len(segments)*segmentBlocks; i += workers {
				if err := ctx.Err(); err != nil {
					return err
				}
				stars = c.appendBlock(stars[:0], int64(segments[i/segmentBlocks].Index*segmentBlocks+i%segmentBlocks))
				if err := visit(worker, &star.Batch{Stars: stars, Size: int64(len(stars)) * starSize}); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// All returns every star, in order.
func (c Catalog) All() []star.Star {
	stars := make([]star.Star, 0, c.Stars)
	for block := range c.blocks() {
		stars = c.appendBlock(stars, block)
	}
	return stars
}

func (c Catalog) blocks() int64 { return (c.Stars + blockStars - 1) / blockStars }

func (c Catalog) appendBlock(stars []star.Star, block int64) []star.Star {
	rng := rand.New(rand.NewPCG(star.Mix(c.Seed), star.Mix(uint64(block))))
	for range min(blockStars, c.Stars-block*blockStars) {
		x, noise := c.Field.place(rng), c.Noise
		if spread := c.Field.NoiseSpread; spread > 0 {
			noise *= math.Exp(spread * rng.NormFloat64())
		}
		for axis := range x {
			x[axis] = float64(float32(x[axis])) // nine digits then give the same key as the star itself
		}
		extinction, density := c.Field.At(x)
		stars = append(stars, star.Star{
			Position:       x,
			Extinction:     star.Measured(extinction+noise*rng.NormFloat64(), noise),
			TrueExtinction: star.Measured(extinction, 0),
			TrueDensity:    star.Measured(density, 0),
			Key:            star.PositionKey(x),
		})
	}
	return stars
}

func (f *Field) place(rng *rand.Rand) star.Vec {
	for {
		if x := f.Box.At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()}); f.Seen == nil || rng.Float64() < f.Seen(x) {
			return x
		}
	}
}

// Package cube samples a map at the centres of voxels, or in shells of HEALPix pixels, and writes the
// values as FITS images.
package cube

import (
	"context"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// Layer is a map's estimates of one quantity, at every voxel.
type Layer struct {
	Voxels

	Quantity  star.Quantity
	Mean, Std []float32
}

// Sample predicts q at each voxel, and tells progress the share that is done.
func Sample(ctx context.Context, m fit.Map, q star.Quantity, v Voxels, progress func(done float64)) (*Layer, error) {
	const blockSize = 16 << 10
	layer := &Layer{Voxels: v, Quantity: q, Mean: make([]float32, v.Len()), Std: make([]float32, v.Len())}
	block := make([]star.Vec, 0, min(blockSize, v.Len()))
	for from := 0; from < v.Len(); from += blockSize {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		block = block[:min(blockSize, v.Len()-from)]
		for i := range block {
			block[i] = v.Centre(from + i)
		}
		for i, estimate := range m.Predict(q, block) {
			layer.Mean[from+i], layer.Std[from+i] = float32(estimate.Mean), float32(estimate.Std)
		}
		progress(float64(from+len(block)) / float64(v.Len()))
	}
	return layer, nil
}

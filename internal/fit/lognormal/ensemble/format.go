package ensemble

import (
	"cmp"
	"encoding/gob"
	"errors"
	"math"

	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/cascade"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// storedState comes before the latents. Add fields, and never rename one.
type storedState struct {
	Level    float64
	Own      float64
	Finest   int
	Lattices []float64
	Rows     int
	// Seed is set for packed latents.
	Seed uint64
}

func (s *State) stored() storedState {
	return storedState{Level: s.Level, Own: s.Spectrum.Own, Finest: s.Spectrum.Finest, Lattices: s.Spectrum.Lattices, Rows: len(s.Latents)}
}

func decodeHeader(decoder *gob.Decoder) (header storedState, s State, _ error) {
	if err := decoder.Decode(&header); err != nil {
		return header, s, err
	}
	if len(header.Lattices) == 0 || header.Rows <= 0 || header.Rows > math.MaxUint32>>1 {
		return header, s, errors.New("the stored fit has no prior")
	}
	return header, State{Level: header.Level, Spectrum: cascade.Spectrum{Own: header.Own, Finest: header.Finest, Lattices: header.Lattices}}, nil
}

// Encode writes the state exactly, for a checkpoint.
func (s *State) Encode(encoder *gob.Encoder) error {
	return cmp.Or(encoder.Encode(s.stored()), stored.EncodeArray(encoder, lanes.Flat(s.Latents)))
}

// DecodeState reads what [State.Encode] wrote.
func DecodeState(decoder *gob.Decoder) (State, error) {
	header, s, err := decodeHeader(decoder)
	if err != nil {
		return s, err
	}
	s.Latents = lanes.Make(header.Rows)
	return s, stored.DecodeArray(decoder, lanes.Flat(s.Latents))
}

// packedRows rows share a scale.
const packedRows = 8

// Pack writes the state in under a third of the room, for a refit to start from: the mode exactly, a
// scale for each few rows, and each draw's distance from its centre as a byte.
func (e *Ensemble) Pack(encoder *gob.Encoder) error {
	n := e.prior.Len()
	mode, scales, steps := make([]float32, n), make([]float32, (n+packedRows-1)/packedRows), make([]int8, Draws*n)
	offsets := e.values
	e.eachChunk(func(c *chunk, scratch []lanes.Line) {
		lanes.Combine(offsets[c.from:c.to], e.Latents[c.from:c.to], e.centres(scratch, c), &minusOnes)
	})
	parallel.Blocks(parallel.Workers(), len(scales), 1024, func(_, first, end int) {
		for group := first; group < end; group++ {
			from, to, largest := group*packedRows, min((group+1)*packedRows, n), uint32(1<<23) // the least normal number
			for i := from; i < to; i++ {
				for _, off := range offsets[i][1:] {
					largest = max(largest, math.Float32bits(off)<<1>>1)
				}
			}
			scales[group] = max(math.Float32frombits(largest)/math.MaxInt8, 1e-9)
			for i, perStep := from, 1/scales[group]; i < to; i++ {
				mode[i] = offsets[i][0]
				for k, off := range offsets[i][1:] {
					steps[Draws*i+k] = int8(int32(off*perStep+128.5) - 128)
				}
			}
		}
	})
	header := e.stored()
	header.Seed = e.seed
	return cmp.Or(encoder.Encode(header), stored.EncodeArray(encoder, mode), stored.EncodeArray(encoder, scales), stored.EncodeArray(encoder, steps))
}

// Unpack reads what [Ensemble.Pack] wrote on the same mesh.
func Unpack(decoder *gob.Decoder, mesh *sightline.Mesh) (*Ensemble, error) {
	header, s, err := decodeHeader(decoder)
	if err != nil {
		return nil, err
	}
	e := build(mesh, s, header.Seed)
	n := e.prior.Len()
	mode, scales, steps := make([]float32, n), make([]float32, (n+packedRows-1)/packedRows), make([]int8, Draws*n)
	if err := cmp.Or(stored.DecodeArray(decoder, mode), stored.DecodeArray(decoder, scales), stored.DecodeArray(decoder, steps)); err != nil {
		return nil, err
	}
	e.Latents = e.priorDraws()
	e.eachChunk(func(c *chunk, _ []lanes.Line) {
		for i := c.from; i < c.to; i++ {
			e.Latents[i][0] = mode[i]
			for k, step := range steps[Draws*i:][:Draws] {
				e.Latents[i][k+1] += float32(step) * scales[i/packedRows]
			}
		}
	})
	return e, nil
}

package sightline

import (
	"cmp"
	"encoding/gob"
	"errors"
	"maps"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/sky"
	"github.com/dustmap-operator/dustmap/internal/fit/stored"
)

// StoredLayout is a [Layout] in a map, a checkpoint or the key of a summary. Add fields, and never
// rename one. Stored arrays follow the numbers of the segments, so a layout must always give the same mesh.
type StoredLayout struct {
	Box        stored.Box
	Tiling     int
	Tiles      []int
	Parts      int
	Knee, Blur float64
}

// Stored returns the layout's stored form.
func (l *Layout) Stored() StoredLayout {
	return StoredLayout{stored.Box(l.Box), int(l.Tiling), l.Tiles, l.Parts, l.Knee, l.Blur}
}

// DecodeMesh reads a [StoredLayout], and makes its mesh.
func DecodeMesh(decoder *gob.Decoder) (*Mesh, error) {
	var s StoredLayout
	if err := decoder.Decode(&s); err != nil {
		return nil, err
	}
	l := Layout{lattice.Box(s.Box), sky.Tiling(s.Tiling), s.Tiles, s.Parts, s.Knee, s.Blur}
	if l.Tiling < 2 || l.Parts < 1 || len(l.Tiles) == 0 || slices.Min(l.Tiles) < 0 || slices.Max(l.Tiles) >= l.Tiling.Len() ||
		!(l.Knee > 0 && l.Segments() > 0 && l.Segments() <= MostSegments) {
		return nil, errors.New("the sight lines make no mesh")
	}
	return New(l), nil
}

// A stored summary is a storedHeader and four arrays: the loose stars' cells, their u, v, share of the
// shell, √w and y, the crowded cells, and their sums.
type storedHeader struct {
	Count          int64
	LogNoise       float64
	Loose, Crowded int
}

const perSample = 5

// Encode writes the summary.
func (s *Summary) Encode(encoder *gob.Encoder) error {
	cells, values := make([]uint64, len(s.loose)), make([]float32, 0, perSample*len(s.loose))
	for i, each := range s.loose {
		cells[i], values = each.cell, append(values, each.u, each.v, each.through, each.root, each.value)
	}
	crowded, sums := slices.Collect(maps.Keys(s.crowded)), make([]float64, 0, len(products{})*len(s.crowded))
	for _, cell := range crowded {
		sums = append(sums, s.crowded[cell][:]...)
	}
	return errors.Join(encoder.Encode(storedHeader{s.count, s.logNoise, len(cells), len(crowded)}),
		stored.EncodeArray(encoder, cells), stored.EncodeArray(encoder, values), stored.EncodeArray(encoder, crowded), stored.EncodeArray(encoder, sums))
}

// Decode fills an empty summary with what Encode wrote.
func (s *Summary) Decode(decoder *gob.Decoder) error {
	var header storedHeader
	if err := decoder.Decode(&header); err != nil {
		return err
	}
	if header.Loose < 0 || header.Crowded < 0 || int64(header.Loose)+int64(header.Crowded) > header.Count {
		return errors.New("a summary has more cells than stars")
	}
	cells, values := make([]uint64, header.Loose), make([]float32, perSample*header.Loose)
	crowded, sums := make([]uint64, header.Crowded), make([]float64, len(products{})*header.Crowded)
	err := cmp.Or(stored.DecodeArray(decoder, cells), stored.DecodeArray(decoder, values),
		stored.DecodeArray(decoder, crowded), stored.DecodeArray(decoder, sums))
	if err != nil {
		return err
	}
	outside := func(cell uint64) bool { return int(cell>>shellBits)+s.mesh.Parts+3 > len(s.mesh.corners) }
	if slices.ContainsFunc(cells, outside) || slices.ContainsFunc(crowded, outside) {
		return errors.New("a summary does not fit its mesh")
	}
	s.count, s.logNoise, s.loose = header.Count, header.LogNoise, make([]sample, len(cells))
	for i, cell := range cells {
		v := values[perSample*i:]
		s.loose[i] = sample{cell, v[0], v[1], v[2], v[3], v[4]}
	}
	for i, cell := range crowded {
		s.crowded[cell] = (*products)(sums[len(products{})*i:])
	}
	return nil
}

package main

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

var edenhoferGrid = lattice.NewGrid(lattice.Box{Dims: 3, Min: star.Vec{-1322, -1322, -200}, Max: star.Vec{1322, 1322, 200}}, 201, 201, 41)

// edenhofer is the copy of the map of Edenhofer et al., in mag/pc of A_V.
func (l *lab) edenhofer() *simulate.Field {
	nx, ny, nz := edenhoferGrid.Shape[0], edenhoferGrid.Shape[1], edenhoferGrid.Shape[2]
	stored, err := readNPZ(publicData("maps", "edenhofer2024.npz"), "AV_per_pc", ny, nx, nz)
	if l.fail(err); err != nil {
		return nil
	}
	densities := make([]float32, 0, len(stored))
	for i := range nx {
		for j := range ny {
			densities = append(densities, stored[(j*nx+i)*nz:][:nz]...)
		}
	}
	return simulate.Voxels("Edenhofer", edenhoferGrid, func() []float32 { return densities })
}

// readNPZ reads an array of float32, which must have the given shape, from a numpy archive.
func readNPZ(path, name string, rows, columns, depth int) (_ []float32, err error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, archive.Close()) }()
	data, err := fs.ReadFile(archive, name+".npy")
	if err != nil {
		return nil, err
	}
	values := make([]float32, rows*columns*depth)
	header := data[:max(len(data)-binary.Size(values), 0)]
	if want := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d), }", rows, columns, depth); !bytes.Contains(header, []byte(want)) {
		return nil, fmt.Errorf("%s: %s is not %s", path, name, want)
	}
	_, err = binary.Decode(data[len(header):], binary.LittleEndian, values)
	return values, err
}

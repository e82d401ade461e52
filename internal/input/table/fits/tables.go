package fits

import (
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// longestDetour is the most that is decompressed only to see whether another table follows.
const longestDetour = 256 << 20

// Open reads up to the first row of the chosen table.
func Open(in *table.Input, choice table.Choice) (table.Reader, error) {
	if !Matches(in.Peek(cardSize)) {
		return nil, errors.New("the file is not FITS; set catalog.format to Auto")
	}
	for number := 1; ; number++ {
		h, err := nextTable(in)
		switch {
		case errors.Is(err, io.EOF) && number == 1:
			return nil, errors.New("the FITS file holds no table")
		case errors.Is(err, io.EOF):
			return nil, table.ErrNoSuchTable
		case err != nil:
			return nil, err
		case !choice.Picks(number, h.values["EXTNAME"]):
			if err := skip(in, h.dataSize()); err != nil {
				return nil, err
			}
		case h.values["XTENSION"] == "TABLE":
			return openTable(in, h, "FITS ASCII table", asciiField)
		default:
			return openTable(in, h, "FITS binary table", binaryField)
		}
	}
}

// Tables lists the names of a file's tables, as far as it can be read.
func Tables(in *table.Input) (names []string) {
	for {
		h, err := nextTable(in)
		if err != nil {
			return names
		}
		names = append(names, h.values["EXTNAME"])
		if size := h.dataSize(); (!in.Direct && size > longestDetour) || skip(in, size) != nil {
			return names
		}
	}
}

// nextTable passes over images, and reads the header of a table. It returns io.EOF if there is none.
func nextTable(in *table.Input) (*header, error) {
	for {
		h, err := readHeader(in)
		if err != nil {
			return nil, err
		}
		size := h.dataSize()
		if kind := h.values["XTENSION"]; h.err != nil || kind == "BINTABLE" || kind == "A3DTABLE" || kind == "TABLE" {
			return h, h.err
		}
		if err := skip(in, size); err != nil {
			return nil, err
		}
	}
}

func skip(in *table.Input, size int64) error {
	if end := in.Offset() + size; in.Direct && size > table.BlockSize && end <= in.Size() {
		return in.Jump(end, in.Size())
	}
	return in.Discard(size)
}

package fits

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

const (
	recordSize = 2880
	cardSize   = 80
	// largestUnit is beyond any real file, and keeps sizes from overflowing.
	largestUnit = 1 << 50
)

// header is the keywords of a header and data unit. It keeps the first error in reading them.
type header struct {
	values   map[string]string
	comments []string
	err      error
}

// readHeader returns io.EOF at the end of the file.
func readHeader(in *table.Input) (*header, error) {
	h := &header{values: map[string]string{}}
	var record []byte
	for size := 0; size < table.MaxHeaderSize; size += recordSize {
		var err error
		if record, err = in.Append(record[:0], recordSize); errors.Is(err, io.EOF) && size+len(record) > 0 {
			return nil, table.ErrTruncated
		} else if err != nil {
			return nil, err
		}
		for card := range slices.Chunk(record, cardSize) {
			keyword := strings.TrimSpace(string(card[:8]))
			if keyword == "END" {
				return h, nil
			}
			if keyword == "COMMENT" {
				h.comments = append(h.comments, strings.TrimRight(string(card[8:]), " "))
			}
			if _, repeated := h.values[keyword]; card[8] == '=' && !repeated {
				h.values[keyword] = cardValue(string(card[9:]))
			}
		}
	}
	return nil, table.ErrHeaderTooLarge
}

// cardValue is the value in a card, without its quotes and comment.
func cardValue(text string) string {
	text, quoted := strings.CutPrefix(strings.TrimSpace(text), "'")
	if !quoted {
		value, _, _ := strings.Cut(text, "/")
		return strings.TrimSpace(value)
	}
	value, _, _ := strings.Cut(strings.ReplaceAll(text, "''", "\x00"), "'")
	return strings.TrimSpace(strings.ReplaceAll(value, "\x00", "'"))
}

func (h *header) refuse(keyword string) {
	if h.err == nil {
		h.err = fmt.Errorf("the FITS header is damaged: %s cannot be %q", keyword, h.values[keyword])
	}
}

// integer is the value of a required keyword, or low if it is not from low to high.
func (h *header) integer(keyword string, low, high int64) int64 {
	value, err := strconv.ParseInt(h.values[keyword], 10, 64)
	if err != nil || value < low || value > high {
		h.refuse(keyword)
		return low
	}
	return value
}

// number is the value of an optional keyword.
func (h *header) number(keyword string, otherwise float64) float64 {
	if h.values[keyword] == "" {
		return otherwise
	}
	value, err := strconv.ParseFloat(strings.Replace(h.values[keyword], "D", "E", 1), 64)
	if err != nil {
		h.refuse(keyword)
	}
	return value
}

// dataSize is the number of bytes between this header and the next.
func (h *header) dataSize() int64 {
	axes := h.integer("NAXIS", 0, 999)
	if axes == 0 {
		return 0
	}
	values := 1.0
	for axis := range axes {
		values *= float64(h.integer(fmt.Sprint("NAXIS", axis+1), 0, largestUnit))
	}
	size := math.Abs(float64(h.integer("BITPIX", -64, 64))) / 8 * h.number("GCOUNT", 1) * (h.number("PCOUNT", 0) + values)
	if !(0 <= size && size <= largestUnit) {
		h.refuse("NAXIS")
		return 0
	}
	return (int64(size) + recordSize - 1) / recordSize * recordSize
}

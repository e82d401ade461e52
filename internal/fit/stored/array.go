package stored

import (
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"slices"
)

// Number is an element of a long array.
type Number interface {
	int8 | int16 | uint32 | uint64 | float32 | float64
}

// pieceBytes keeps the encoder's buffer small.
const pieceBytes = 1 << 20

// EncodeArray writes a long array as its length, then pieces of little-endian bytes. Gob's own form
// is slower, and copies the array whole.
func EncodeArray[T Number](encoder *gob.Encoder, values []T) error {
	if err := encoder.Encode(len(values)); err != nil {
		return err
	}
	var buffer []byte
	for piece := range slices.Chunk(values, pieceBytes/binary.Size(*new(T))) {
		var err error
		if buffer, err = binary.Append(buffer[:0], binary.LittleEndian, piece); err != nil {
			return err
		}
		if err := encoder.Encode(buffer); err != nil {
			return err
		}
	}
	return nil
}

// DecodeArray reads what [EncodeArray] wrote into values, which must be as long.
func DecodeArray[T Number](decoder *gob.Decoder, values []T) error {
	var length int
	if err := decoder.Decode(&length); err != nil {
		return err
	}
	if length != len(values) {
		return fmt.Errorf("an array has %d values where %d belong", length, len(values))
	}
	var buffer []byte
	for piece := range slices.Chunk(values, pieceBytes/binary.Size(*new(T))) {
		if err := decoder.Decode(&buffer); err != nil {
			return err
		}
		if _, err := binary.Decode(buffer, binary.LittleEndian, piece); err != nil {
			return err
		}
	}
	return nil
}

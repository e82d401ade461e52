package catalog

import (
	"bytes"
	"encoding/binary"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

func isMissingID(id []byte) bool {
	return table.IsMissing(id) || string(id) == "-9999"
}

// idKey hashes the text of an id, so that it is exact at any length. A whole number has one key
// however it is written: 42, +042 or 42.0.
func idKey(id []byte) uint64 {
	id = bytes.TrimSpace(id)
	if digits := bytes.TrimSuffix(bytes.TrimLeft(id, "+0"), []byte(".0")); allDigits(digits) {
		id = digits
	}
	key := star.Mix(uint64(len(id)))
	for len(id) > 0 {
		var word [8]byte
		id = id[copy(word[:], id):]
		key = star.Mix(key ^ binary.LittleEndian.Uint64(word[:]))
	}
	return star.Mix(key)
}

func allDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return true
}

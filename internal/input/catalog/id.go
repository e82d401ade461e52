package catalog

import (
	"bytes"
	"encoding/binary"
	"math"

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

// findID passes over a column that many stars share, such as the code of a reference.
func (r *resolver) findID() {
	r.choose(roleID, r.usual(roleID))
	r.explain(roleID)
}

// isSharedID tells whether most rows repeat the id of a row at another place.
func (r *resolver) isSharedID(name string) bool {
	places := r.cells(append(r.names(roleL, roleRA, roleX), "")[0])
	ids, firstAt, shared := r.cells(name), map[string]cell{}, 0
	for i, id := range ids[:min(len(ids), len(places))] {
		if first, seen := firstAt[id.text]; !seen {
			firstAt[id.text] = places[i]
		} else if !isMissingID([]byte(id.text)) && first.text != places[i].text && !(math.Abs(first.number-places[i].number) < 0.01) {
			shared++
		}
	}
	return len(ids) >= 10 && 2*shared > len(ids)
}

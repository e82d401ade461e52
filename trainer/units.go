package trainer

import (
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// unitSize is the most that a unit holds, if its file can be split: a few seconds of reading, and
// many times the size of the tally that is stored for it.
const unitSize = 512 << 20

// unit is consecutive segments of one file. Each unit's tally is stored under a key that stands for
// its content, and that one cache serves as the checkpoint of a pass, as the shards' way to hand in
// their shares, and as a refit's way to skip the files that have not changed.
type unit []star.Segment

func (u unit) size() (size int64) {
	for _, segment := range u {
		size += segment.Size
	}
	return size
}

// divide groups segments into units of the largest size, or smaller ones if need be to give every shard work.
func divide(segments []star.Segment, largest int64, shards int) []unit {
	for limit := largest; ; limit /= 2 {
		var units []unit
		var size int64
		for i, segment := range segments {
			if i == 0 || segment.File != segments[i-1].File || size+segment.Size > limit {
				units, size = append(units, nil), 0
			}
			units[len(units)-1], size = append(units[len(units)-1], segment), size+segment.Size
		}
		if len(units) >= shards || len(units) == len(segments) || limit == 0 {
			return units
		}
	}
}

// share returns one shard's units. Each unit goes to the shard that has least so far.
func share(units []unit, shard, shards int) []unit {
	var own []unit
	loads := make([]int64, shards)
	for _, u := range units {
		lightest := slices.Index(loads, slices.Min(loads))
		if loads[lightest] += max(u.size(), 1); lightest == shard {
			own = append(own, u)
		}
	}
	return own
}

package tally

import "slices"

// sketchSize keys are kept to count repeats. A larger catalog's count is scaled up from them.
const sketchSize = 1 << 18

// keySketch holds the lowest of the keys added to it, repeats included. Keys are hashes, so a star's
// repeats are all in or all out, and the lowest are a fair sample.
type keySketch struct {
	added int64
	keys  []uint64
	// ceiling, once it is not zero, is a key above all that are worth keeping.
	ceiling uint64
}

// Repeats counts the stars whose key an earlier star has.
type Repeats struct {
	Count     int64
	Estimated bool
}

func (k *keySketch) add(key uint64) {
	k.added++
	k.keep(key)
}

func (k *keySketch) keep(key uint64) {
	if k.ceiling != 0 && key >= k.ceiling {
		return
	}
	if k.keys = append(k.keys, key); len(k.keys) == 2*sketchSize {
		k.trim()
	}
}

func (k *keySketch) trim() {
	slices.Sort(k.keys)
	if len(k.keys) > sketchSize {
		k.keys, k.ceiling = k.keys[:sketchSize], k.keys[sketchSize-1]
	}
}

func (k *keySketch) merge(other *keySketch) {
	k.added += other.added
	for _, key := range other.keys {
		k.keep(key)
	}
}

func (k *keySketch) repeats() Repeats {
	k.trim()
	repeated := int64(len(k.keys) - len(slices.Compact(slices.Clone(k.keys))))
	if repeated == 0 {
		return Repeats{}
	}
	return Repeats{Count: repeated * k.added / int64(len(k.keys)), Estimated: k.added > sketchSize}
}

package tally

import "slices"

// sketchSize keys are kept to count repeats. A larger catalog's count is scaled up from them.
const sketchSize = 1 << 18

// keySketch holds the lowest of the keys added to it, repeats included. Keys are hashes, so a star's
// repeats are all in or all out, and the lowest are a fair sample.
type keySketch struct {
	Added int64
	Keys  []uint64
	// Ceiling, once it is not zero, is a key above all that are worth keeping.
	Ceiling uint64
}

// Repeats counts the stars whose key an earlier star has.
type Repeats struct {
	Count     int64
	Estimated bool
}

func (k *keySketch) add(key uint64) {
	k.Added++
	k.keep(key)
}

func (k *keySketch) keep(key uint64) {
	if k.Ceiling != 0 && key >= k.Ceiling {
		return
	}
	if k.Keys = append(k.Keys, key); len(k.Keys) == 2*sketchSize {
		k.trim()
	}
}

func (k *keySketch) trim() {
	slices.Sort(k.Keys)
	if len(k.Keys) > sketchSize {
		k.Keys, k.Ceiling = k.Keys[:sketchSize], k.Keys[sketchSize-1]
	}
}

func (k *keySketch) merge(other *keySketch) {
	k.Added += other.Added
	for _, key := range other.Keys {
		k.keep(key)
	}
}

func (k *keySketch) repeats() Repeats {
	k.trim()
	repeated := int64(len(k.Keys) - len(slices.Compact(slices.Clone(k.Keys))))
	if repeated == 0 {
		return Repeats{}
	}
	return Repeats{Count: repeated * k.Added / int64(len(k.Keys)), Estimated: k.Added > sketchSize}
}

package tally

import (
	"cmp"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// sample holds the lowest of the stars offered to it.
type sample struct {
	limit int
	stars []star.Star
	// heap has the highest star first. It is built when the sample is full.
	heap []entry
}

type entry struct {
	key   uint64
	index int
}

// compare orders stars by key, and those with the same key by their content, so that the sample does
// not depend on the order of the catalog.
func compare(a, b *star.Star) int {
	if a.Key != b.Key {
		return cmp.Compare(a.Key, b.Key)
	}
	return cmp.Or(
		slices.Compare(a.Position[:], b.Position[:]),
		cmp.Compare(a.Extinction.Value, b.Extinction.Value), cmp.Compare(a.Extinction.Error, b.Extinction.Error),
		cmp.Compare(a.Density.Value, b.Density.Value), cmp.Compare(a.Density.Error, b.Density.Error),
		cmp.Compare(a.DistanceError, b.DistanceError),
	)
}

// offer returns, in the memory of stars, those that the sample refused or gave up.
func (s *sample) offer(stars []star.Star) []star.Star {
	room := min(s.limit-len(s.stars), len(stars))
	s.stars, stars = append(s.stars, stars[:room]...), stars[room:]
	if len(stars) > 0 && s.heap == nil {
		s.heapify()
	}
	for i := range stars {
		top := &s.heap[0]
		if highest := &s.stars[top.index]; stars[i].Key <= top.key && compare(&stars[i], highest) < 0 {
			*highest, stars[i], top.key = stars[i], *highest, stars[i].Key
			s.sink(0)
		}
	}
	return stars
}

func (s *sample) heapify() {
	s.heap = make([]entry, len(s.stars))
	for i := range s.heap {
		s.heap[i] = entry{s.stars[i].Key, i}
	}
	for i := len(s.heap) / 2; i >= 0; i-- {
		s.sink(i)
	}
}

func (s *sample) sink(i int) {
	for child := 2*i + 1; child < len(s.heap); i, child = child, 2*child+1 {
		if child+1 < len(s.heap) && s.below(s.heap[child], s.heap[child+1]) {
			child++
		}
		if !s.below(s.heap[i], s.heap[child]) {
			return
		}
		s.heap[i], s.heap[child] = s.heap[child], s.heap[i]
	}
}

func (s *sample) below(a, b entry) bool {
	return a.key < b.key || (a.key == b.key && compare(&s.stars[a.index], &s.stars[b.index]) < 0)
}

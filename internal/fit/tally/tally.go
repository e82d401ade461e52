// Package tally is what one pass over a catalog keeps: counts, a sample of the stars, and a summary
// of the rest. Tallies of parts of a catalog merge into the tally of the whole, in any order.
//
// The sample is the stars with the lowest keys. A star enters the summary only when it drops out of
// the sample, so the test stars, which are the lowest of all, never have to be taken out again.
package tally

import (
	"encoding/gob"
	"slices"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/noise"
)

// Plan is all that a tally depends on, besides the stars.
type Plan struct {
	// Summarizer is nil for a survey, which skips no star for its position, and keeps only the sample.
	Summarizer Summarizer
	// Keep is the size of the sample.
	Keep int
	// NeedsErrors skips extinctions whose error is zero.
	NeedsErrors bool
	// CountRepeats asks for a count of the keys that occur more than once.
	CountRepeats bool
}

// Summarizer is a model's way to weigh stars and add them up.
type Summarizer interface {
	// Contains reports whether a star there can be summarised.
	Contains(position star.Vec) bool
	NewSummary() Summary
}

// Summary is sums over stars. Its size has a bound that does not depend on their number.
type Summary interface {
	// Add takes in stars, and returns what must be added to their Gaussian ELBO to bound their
	// likelihood. Calls may overlap.
	Add(stars []star.Star) (elboOffset float64)
	// Merge adds a summary of the same summarizer, and leaves it unusable.
	Merge(other Summary) error
	Encode(encoder *gob.Encoder) error
	// Decode fills an empty summary.
	Decode(decoder *gob.Decoder) error
}

// Counts are the sums that a tally keeps.
type Counts struct {
	// Usable counts the stars in the sample or the summary.
	Usable  int64
	Skipped star.Skips
	// ZeroErrors counts the usable extinctions whose stated error is zero.
	ZeroErrors int64
	// AtRowLimit counts the files that an archive cut at its limit on rows.
	AtRowLimit int64
	// ELBOOffset is that of [Summary.Add], for the stars in the summary.
	ELBOOffset float64
}

func (c *Counts) add(other Counts) {
	c.Usable += other.Usable
	c.Skipped.Add(other.Skipped)
	c.ZeroErrors += other.ZeroErrors
	c.AtRowLimit += other.AtRowLimit
	c.ELBOOffset += other.ELBOOffset
}

// Tally is the state of a pass.
type Tally struct {
	plan    Plan
	summary Summary

	mu     sync.Mutex
	counts Counts
	sample sample
	keys   keySketch
}

// New returns an empty tally.
func New(plan Plan) *Tally {
	t := &Tally{plan: plan, sample: sample{limit: plan.Keep}}
	if plan.Summarizer != nil {
		t.summary = plan.Summarizer.NewSummary()
	}
	return t
}

// Counts returns the sums so far.
func (t *Tally) Counts() Counts { return t.counts }

// Complete reports whether the sample holds every usable star.
func (t *Tally) Complete() bool { return t.counts.Usable == int64(len(t.sample.stars)) }

// Add takes in a batch, spoils it, and returns how many of its stars were usable. Calls may overlap
// each other.
func (t *Tally) Add(batch *star.Batch) int64 {
	if t.plan.CountRepeats {
		t.mu.Lock()
		for i := range batch.Stars {
			t.keys.add(batch.Stars[i].Key)
		}
		t.mu.Unlock()
	}
	counts := Counts{Skipped: batch.Skipped}
	if batch.AtRowLimit {
		counts.AtRowLimit = 1
	}
	return t.admit(batch.Stars, counts)
}

// admit counts stars and takes in the usable ones.
func (t *Tally) admit(stars []star.Star, counts Counts) (usable int64) {
	for i := range stars {
		switch s := &stars[i]; {
		case !noise.Keep(s, t.plan.NeedsErrors):
			counts.Skipped[star.SkipNoError]++
		case t.summary != nil && !t.plan.Summarizer.Contains(s.Position):
			counts.Skipped[star.SkipOutsideGrid]++
		default:
			if s.Extinction.Present && s.Extinction.Error == 0 {
				counts.ZeroErrors++
			}
			stars[counts.Usable] = *s
			counts.Usable++
		}
	}
	t.take(stars[:counts.Usable], counts)
	return counts.Usable
}

// take offers usable stars to the sample, and summarises those that it does not hold.
func (t *Tally) take(stars []star.Star, counts Counts) {
	t.mu.Lock()
	t.counts.add(counts)
	rest := t.sample.offer(stars)
	t.mu.Unlock()
	if t.summary != nil {
		offset := t.summary.Add(rest)
		t.mu.Lock()
		defer t.mu.Unlock()
		t.counts.ELBOOffset += offset
	}
}

// Merge adds a tally with the same plan, and leaves it unusable. Calls must not overlap.
func (t *Tally) Merge(other *Tally) error {
	if t.summary != nil {
		if err := t.summary.Merge(other.summary); err != nil {
			return err
		}
	}
	t.keys.merge(&other.keys)
	t.take(other.sample.stars, other.counts)
	return nil
}

// Again returns the tally that another pass with the given plan would make. The tally must be
// complete, and the plan's box no larger than its own.
func (t *Tally) Again(plan Plan) *Tally {
	again := New(plan)
	again.keys = t.keys
	again.admit(slices.Clone(t.sample.stars), Counts{Skipped: t.counts.Skipped, AtRowLimit: t.counts.AtRowLimit})
	return again
}

// Sample returns the stars with the lowest keys, in order.
func (t *Tally) Sample() []star.Star {
	stars := slices.Clone(t.sample.stars)
	slices.SortFunc(stars, func(a, b star.Star) int { return compare(&a, &b) })
	return stars
}

// Split is a catalog divided into stars to test on and stars to train on.
type Split struct {
	Counts
	Test []star.Star
	// Sample is the training stars with the lowest keys, and Summary holds the others.
	Sample  []star.Star
	Summary Summary
	Repeats Repeats
}

// Split holds out up to the given number of stars, and never over a fifth. It hands over the
// summary: afterwards the tally serves only for Again.
func (t *Tally) Split(testStars int) *Split {
	stars := t.Sample()
	held := int(min(int64(testStars), t.counts.Usable/5))
	return &Split{Counts: t.counts, Test: stars[:held], Sample: stars[held:], Summary: t.summary, Repeats: t.keys.repeats()}
}

// Train counts the training stars.
func (s *Split) Train() int64 { return s.Usable - int64(len(s.Test)) }

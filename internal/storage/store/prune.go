package store

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// temporaryLifetime is how long a temporary object must have lain untouched to count as stranded.
const temporaryLifetime = time.Hour

// keptRejected is how many rejected runs stay at most, to show what went wrong.
const keptRejected = 3

// Prune keeps the published run, the latest keep accepted ones and a few rejected ones. It removes
// the other finished runs, what abandoned runs left behind, and the summaries that no kept run uses.
// A run counts as abandoned once a later one has finished. It removes only what this package wrote,
// never touches a run that may yet be published, and can be repeated after a kill. Only the operator
// removes the operator's runs.
func (l *Location) Prune(ctx context.Context, keep int) error {
	if err := l.checkClaimed(); err != nil {
		return err
	}
	// Listed before the runs are, so that whichever run wrote one of these is seen.
	summaries, err := l.Summaries().Keys(ctx)
	if err != nil {
		return err
	}
	latest, err := l.latest(ctx)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return err
	}
	entries, err := l.Runs(ctx)
	if err != nil {
		return err
	}
	spared, err := l.spared(ctx, entries)
	if err != nil {
		return err
	}
	fates := decideFates(entries, latest, keep, spared)
	for i, e := range entries {
		if fates[i], err = l.Run(e.Name).unlessRestored(ctx, fates[i], e); err != nil {
			return err
		}
		if err := l.Run(e.Name).meet(ctx, fates[i], e.manifest); err != nil {
			return err
		}
	}
	if err := l.remove(ctx, unusedSummaries(summaries, entries, fates)...); err != nil {
		return err
	}
	return l.removeStranded(ctx)
}

type fate int

const (
	untouched fate = iota // under way, or not ours to judge
	trimmed               // loses its checkpoints
	removed
)

// decideFates says what becomes of each entry; they come latest first.
//
// A run is removed only if no fit that is under way can publish it: it was rejected, or started before
// the published one. Since the start in latest.json only grows, this holds whatever they do meanwhile.
func decideFates(entries []Entry, published start, keep int, spared map[string]bool) []fate {
	fates := make([]fate, len(entries))
	room, finished := map[bool]int{false: keep, true: min(keep, keptRejected)}, 0 // by whether rejected
	for i, e := range entries {
		superseded := e.start().compare(published) < 0
		switch {
		case e.manifest == nil || errors.Is(e.Problem, ErrNewerFormat) || spared[e.Name]:
			fates[i] = untouched
		case e.Record != nil:
			finished++
			room[e.Record.Rejected]--
			fates[i] = trimmed
			if room[e.Record.Rejected] < 0 && (superseded || e.Record.Rejected) && e.Name != published.Run {
				fates[i] = removed
			}
		case superseded && e.Name != published.Run:
			fates[i] = removed
		case finished > 0:
			fates[i] = trimmed
		}
	}
	return fates
}

// unlessRestored looks again at a finished run that is to go, since [Location.Restore] may have moved it up.
func (r *Run) unlessRestored(ctx context.Context, f fate, listed Entry) (fate, error) {
	if f != removed || listed.Record == nil {
		return f, nil
	}
	e, err := r.entry(ctx)
	if e.Started.After(listed.Started) {
		return untouched, err
	}
	return f, err
}

func (r *Run) meet(ctx context.Context, f fate, m *manifest) error {
	if f == untouched {
		return nil
	}
	if err := r.removeCheckpoints(ctx); err != nil || f == trimmed {
		return err
	}
	var files []string
	for _, name := range m.Files {
		if validName.MatchString(name) {
			files = append(files, r.prefix+name)
		}
	}
	// The record goes first, so that no finished run lacks a file, and the manifest last, so that
	// the next call can finish the job.
	for _, keys := range [][]string{{r.prefix + recordKey}, files, {r.prefix + manifestKey}} {
		if err := r.location.remove(ctx, keys...); err != nil {
			return err
		}
	}
	return nil
}

// unusedSummaries returns the objects of the stored summaries that no remaining run uses. While a
// run is under way, that cannot be known.
func unusedSummaries(stored map[string]bool, entries []Entry, fates []fate) []string {
	unused := maps.Clone(stored)
	for i, e := range entries {
		switch {
		case fates[i] == removed:
		case e.Record != nil:
			for _, key := range e.Record.Summaries {
				delete(unused, key)
			}
		case fates[i] == untouched && e.manifest != nil:
			return nil
		}
	}
	var keys []string
	for _, key := range slices.Sorted(maps.Keys(unused)) {
		keys = append(keys, summaryKey(key))
	}
	return keys
}

// removeStranded removes the temporary objects of processes that were killed, and the checkpoints
// that a stale process saved after its run was removed.
func (l *Location) removeStranded(ctx context.Context) error {
	// The rest of the location is not searched: it may be a large folder of the user's.
	top, err := l.bucket.ListDir(ctx, "")
	if err != nil {
		return err
	}
	inRuns, err := l.bucket.List(ctx, runsDir)
	if err != nil {
		return err
	}
	inSummaries, err := l.bucket.List(ctx, summariesDir)
	if err != nil {
		return err
	}
	var keys []string
	for _, o := range slices.Concat(top, inRuns, inSummaries) {
		if bucket.IsTemporary(o.Key) && time.Since(o.ModTime) > temporaryLifetime {
			keys = append(keys, o.Key)
		}
	}
	return l.remove(ctx, append(keys, orphanedCheckpoints(inRuns)...)...)
}

func orphanedCheckpoints(inRuns []bucket.Object) []string {
	exists := map[string]bool{}
	for _, o := range inRuns {
		exists[o.Key] = true
	}
	var keys []string
	for _, o := range inRuns {
		run, name, _ := strings.Cut(o.Key, "/"+checkpointsDir)
		if checkpointName.MatchString(name) && !exists[run+"/"+manifestKey] {
			keys = append(keys, o.Key)
		}
	}
	return keys
}

// Discard removes a run that will not be committed, such as one that found its inputs unchanged.
// It fails with [ErrCommitted] if the run is finished.
func (r *Run) Discard(ctx context.Context) error {
	if err := r.checkBegun(); err != nil {
		return err
	}
	switch e, err := r.entry(ctx); {
	case err != nil:
		return err
	case e.Record != nil || e.Problem != nil:
		return r.location.about(r.prefix, ErrCommitted)
	case e.manifest == nil:
		return nil
	default:
		return r.meet(ctx, removed, e.manifest)
	}
}

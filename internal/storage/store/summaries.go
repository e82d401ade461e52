package store

import (
	"context"
	"errors"
	"log/slog"
	"regexp"
)

// Summaries is a cache that a location's runs share. A key is a name such as a hash in hex, and
// should stand for all that the content depends on. [Location.Prune] removes the summaries that no
// kept run lists in [Record.Summaries].
type Summaries struct{ location *Location }

var summaryName = regexp.MustCompile(`^` + summariesDir + `(` + namePattern + `)\.dustmap-summary$`)

func summaryKey(key string) string { return summariesDir + key + ".dustmap-summary" }

// Summaries returns the location's cache of summaries.
func (l *Location) Summaries() Summaries { return Summaries{l} }

// Put stores a summary, replacing any under that key.
func (s Summaries) Put(ctx context.Context, key string, format Format, encode Encoder) error {
	if err := checkName("summary", key); err != nil {
		return err
	}
	return s.location.writeSealed(ctx, summaryKey(key), header{format, key}, encode)
}

// Get decodes a summary and reports whether it found one. One that is damaged, or in a newer
// format, counts as not found. Storage that fails is an error.
func (s Summaries) Get(ctx context.Context, key string, format Format, decode Decoder) (bool, error) {
	if err := checkName("summary", key); err != nil {
		return false, err
	}
	err := s.location.readSealed(ctx, summaryKey(key), header{format, key}, decode)
	if !unusable(err) {
		return err == nil, err
	}
	if !errors.Is(err, ErrNotFound) {
		slog.WarnContext(ctx, "skipping a summary", "error", err.Error())
	}
	return false, nil
}

// Keys returns the set of stored keys, from one listing. It reads no summary, so [Summaries.Get] may
// still find one of them damaged.
func (s Summaries) Keys(ctx context.Context) (map[string]bool, error) {
	objects, err := s.location.bucket.List(ctx, summariesDir)
	if err != nil {
		return nil, err
	}
	keys := make(map[string]bool, len(objects))
	for _, o := range objects {
		if parts := summaryName.FindStringSubmatch(o.Key); parts != nil {
			keys[parts[1]] = true
		}
	}
	return keys, nil
}

// Package store keeps a DustMap's runs in a folder or an object store, and says which is published.
// It deals in bytes: callers encode their own models, checkpoints and summaries. The layout and the
// formats are in docs/storage.md.
//
// To read a map:
//
//	loc, err := store.Open(ctx, url) // a location, or one run in it
//	defer loc.Close()
//	run, record, err := loc.Map(ctx) // the run that url names, else the published one
//	err = run.GetSealed(ctx, "model", modelFormat, decode)
//
// To make one:
//
//	loc, err := store.Claim(ctx, url, owner)
//	defer loc.Close()
//	run, err := loc.Begin(ctx, name, started)
//	record, err := run.Record(ctx) // if an earlier attempt committed one, go on to Publish
//	// Fit, using run.Checkpoints and loc.Summaries.
//	err = run.PutSealed(ctx, "model", modelFormat, encode)
//	err = run.Put(ctx, "report.html", page)
//	err = run.Commit(ctx, record)
//	err = run.Publish(ctx) // unless the record is rejected
//	err = loc.Prune(ctx, keep)
//
// A process may be killed at any point of this, and the same steps then finish the run. Failing
// storage is retried as package bucket describes. Everything is safe for concurrent use.
package store

import (
	"errors"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Errors to match with [errors.Is].
var (
	// ErrNotFound means that the store answered, and does not hold what was asked for.
	ErrNotFound = bucket.ErrNotFound
	// ErrDamaged means that an object fails its checksum, or is not what its name says.
	ErrDamaged = errors.New("damaged")
	// ErrNewerFormat means that a later release wrote the object. It is an input fault.
	ErrNewerFormat = errors.New("written by a newer dustmap")
	// ErrCommitted means that a run is finished, and so cannot be changed.
	ErrCommitted = errors.New("the run is already committed")
	// ErrSuperseded means that a run which started later is published. It is an input fault, as no
	// retry can mend it.
	ErrSuperseded = errors.New("a later run is published")
)

// Absent reports whether err says that an object is missing or damaged, so that it must be made again.
func Absent(err error) bool { return errors.Is(err, ErrNotFound) || errors.Is(err, ErrDamaged) }

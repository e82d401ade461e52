package store

import (
	"context"
	"errors"
	"fmt"
	"path"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// Location is the folder, or the prefix in a bucket, that holds one DustMap's runs.
type Location struct {
	bucket   *bucket.Bucket
	claimant *Claimant // nil if it was opened for reading
	named    *Run      // the run that was opened, if the URL was that of a run
}

// Open opens a location for reading, and creates nothing. The URL is that of a location, or of one
// run, which may have been copied out of its location. If it is neither, the error is an input fault.
func Open(ctx context.Context, url string) (*Location, error) {
	address, err := bucket.Parse(url)
	if err != nil {
		return nil, err
	}
	if name, ok := runNameIn(address); ok {
		l, err := openIf(ctx, address.Join("../.."), runsDir+name+"/"+recordKey, runsDir+name+"/"+manifestKey)
		if err == nil {
			l.named = l.Run(name)
		}
		if !errors.Is(err, ErrNotFound) {
			return l, err
		}
	}
	l, err := openIf(ctx, address, latestKey, ownerKey)
	if !errors.Is(err, ErrNotFound) {
		return l, err
	}
	l, err = openIf(ctx, address, recordKey)
	if errors.Is(err, ErrNotFound) {
		return nil, fault.Inputf("%s: maps %w; give the folder or storage URL of a fit, or one of its runs", address, ErrNotFound)
	} else if err != nil {
		return nil, err
	}
	l.named = &Run{location: l, name: path.Base(address.Path)}
	return l, nil
}

// runNameIn returns the name of the run, if the address looks like that of one.
func runNameIn(address bucket.Address) (string, bool) {
	dir, name := path.Split(address.Path)
	return name, path.Base(dir)+"/" == runsDir && validName.MatchString(name)
}

// openIf opens the address if it holds one of the keys, and else fails with ErrNotFound.
func openIf(ctx context.Context, address bucket.Address, keys ...string) (*Location, error) {
	b, err := bucket.Open(ctx, address)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		if _, err = b.Stat(ctx, key); err == nil {
			return &Location{bucket: b}, nil
		} else if !errors.Is(err, ErrNotFound) {
			break
		}
	}
	return nil, errors.Join(err, b.Close())
}

// URL is the location's path or URL, without credentials.
func (l *Location) URL() string { return l.bucket.Address().String() }

// Holds reports whether url is where a run of this location is or would be.
func (l *Location) Holds(url string) bool {
	run, err := bucket.Parse(url)
	here := l.bucket.Address()
	return err == nil && run.Host == here.Host && run.Join("../..").Path == here.Path
}

// Named returns the name of the run that the URL given to [Open] names, if it is one in a location.
func (l *Location) Named() (string, bool) {
	if l.named == nil || l.named.prefix == "" {
		return "", false
	}
	return l.named.name, true
}

// Close releases the location's connections.
func (l *Location) Close() error { return l.bucket.Close() }

// Map returns the run that the URL given to [Open] names, or else the published one. If there is no
// such map, or it is damaged, the error is an input fault.
func (l *Location) Map(ctx context.Context) (*Run, *Record, error) {
	if l.named == nil {
		run, record, err := l.Published(ctx)
		if Absent(err) {
			err = fault.Inputf("no published map: %w; finish a fit, or give the URL of a run from 'dustmap runs'", err)
		}
		return run, record, err
	}
	record, err := l.named.Record(ctx)
	if Absent(err) {
		return nil, nil, fault.Inputf("the run has no map: %w; finish the fit, or choose another from 'dustmap runs'", err)
	} else if err != nil {
		return nil, nil, err
	}
	return l.named, record, nil
}

func (l *Location) checkClaimed() error {
	if l.claimant == nil {
		return fmt.Errorf("%s was opened for reading", l.URL())
	}
	return nil
}

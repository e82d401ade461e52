// Package bucket reads and writes objects in a folder, S3, Google Cloud Storage or Azure Blob
// Storage, with the same guarantees on each:
//
//   - A write is whole or does not happen.
//   - Storage that is briefly away is retried, with back-off and time-outs.
//   - [ErrNotFound] and an empty listing mean that the store answered and has no such object.
//   - Denied access and a missing bucket are input faults that give the remedy.
//   - Errors name the object and hold no credentials.
//
// The build tag lite leaves out the three cloud drivers, which take minutes to compile.
package bucket

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"
)

// Object is a stored object, or a folder in the result of [Bucket.ListDir].
type Object struct {
	Key     string // relative to the bucket's address; a folder's ends in a slash
	Size    int64
	ModTime time.Time
	Version string // opaque; changes when the content does
}

// IsDir reports whether o is a folder.
func (o Object) IsDir() bool { return strings.HasSuffix(o.Key, "/") }

// A driver makes single attempts. Its errors are tried again unless marked as final.
type driver interface {
	// list calls found for each key that starts with prefix; unless deep, it stops at slashes.
	list(ctx context.Context, prefix string, deep bool, found func(Object)) error
	stat(ctx context.Context, key string) (Object, error)
	// open also returns the version that is being read.
	open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, string, error)
	// write stores what fill writes. Given a version, it fails with ErrChanged unless the object
	// has that version, where the empty one stands for no object.
	write(ctx context.Context, key string, ifVersion *string, fill func(io.Writer) error) error
	remove(ctx context.Context, key string) error
	io.Closer
}

// Bucket holds the objects under one address. It is safe for concurrent use.
type Bucket struct {
	address Address
	driver  driver
	limits  limits
}

// Open opens the folder, or the bucket and prefix, at an address from [Parse]. It creates nothing.
func Open(ctx context.Context, address Address) (*Bucket, error) {
	limits, err := limitsFromEnv()
	if err != nil {
		return nil, err
	}
	b := &Bucket{address: address, limits: limits}
	if address.IsLocal() {
		b.driver, err = openFolder(address.Path)
	} else {
		b.driver, err = openCloud(ctx, address)
	}
	if err != nil {
		return nil, b.describe("open", "", err)
	}
	return b, nil
}

// Create is like [Open], but makes a folder that is missing. It never makes a cloud bucket.
func Create(ctx context.Context, address Address) (*Bucket, error) {
	if address.IsLocal() {
		if err := os.MkdirAll(address.Path, 0o777); err != nil {
			return nil, fmt.Errorf("create %s: %w", address, explainFileError(err))
		}
	}
	return Open(ctx, address)
}

// Address is where the bucket's keys start.
func (b *Bucket) Address() Address { return b.address }

// Close releases the bucket's connections.
func (b *Bucket) Close() error { return b.driver.Close() }

// List returns every object whose key starts with prefix, in order of key.
func (b *Bucket) List(ctx context.Context, prefix string) ([]Object, error) {
	return b.list(ctx, prefix, true)
}

// ListDir is like [Bucket.List], but returns the folders after the prefix in place of their contents.
func (b *Bucket) ListDir(ctx context.Context, prefix string) ([]Object, error) {
	return b.list(ctx, prefix, false)
}

func (b *Bucket) list(ctx context.Context, prefix string, deep bool) ([]Object, error) {
	var objects []Object
	err := b.retry(ctx, "list", prefix, func(a *attempt) error {
		objects = nil
		return b.driver.list(a.ctx, prefix, deep, func(o Object) {
			a.allow(b.limits.timeout)
			// Some tools store an empty object to stand for a folder.
			if !o.IsDir() || !deep && o.Key != prefix {
				objects = append(objects, o)
			}
		})
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(objects, func(a, b Object) int { return strings.Compare(a.Key, b.Key) })
	return objects, nil
}

// Stat describes one object, or fails with [ErrNotFound].
func (b *Bucket) Stat(ctx context.Context, key string) (o Object, err error) {
	err = b.retry(ctx, "find", key, func(a *attempt) error {
		o, err = b.driver.stat(a.ctx, key)
		return err
	})
	return o, err
}

// Delete removes an object, if there is one.
func (b *Bucket) Delete(ctx context.Context, key string) error {
	if !fs.ValidPath(key) {
		return b.describe("delete", key, fs.ErrInvalid)
	}
	return ignoreNotFound(b.retry(ctx, "delete", key, func(a *attempt) error { return b.driver.remove(a.ctx, key) }))
}

package source

import (
	"context"
	"errors"
	"io"
	"path"
	"runtime"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

func listCloud(ctx context.Context, location string) ([]*File, error) {
	address, err := bucket.Parse(location)
	if err != nil {
		return nil, err
	}
	return listBucket(ctx, address)
}

// listBucket opens the folder above the first name that is a pattern, and finds the objects in it.
func listBucket(ctx context.Context, address bucket.Address) ([]*File, error) {
	literal := address.Path
	if at := strings.IndexAny(literal, "*?["); at >= 0 {
		literal = literal[:at]
	}
	folder := address
	dir, prefix := path.Split(literal)
	folder.Path = path.Clean(dir)
	b, err := bucket.Open(ctx, folder)
	if err != nil {
		return nil, err
	}
	objects, err := findObjects(ctx, b, prefix, address.Path[len(dir):])
	if err == nil && len(objects) == 0 {
		err = errNoMatch(strings.NewReplacer("%2A", "*", "%5B", "[", "%5D", "]").Replace(address.String()))
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	// The bucket is closed once no file refers to it.
	shared := &struct{ *bucket.Bucket }{b}
	runtime.AddCleanup(shared, func(b *bucket.Bucket) { _ = b.Close() }, b)
	files := make([]*File, len(objects))
	for i, object := range objects {
		files[i] = &File{Name: folder.Join(object.Key).String(), Version: object.Version, size: object.Size}
		files[i].open = func(ctx context.Context, from, to int64) (io.ReadCloser, error) {
			return shared.NewReader(ctx, object, from, to-from)
		}
	}
	return files, nil
}

// findObjects returns the objects that match a pattern, all of which start with prefix.
func findObjects(ctx context.Context, b *bucket.Bucket, prefix, pattern string) ([]bucket.Object, error) {
	if pattern == "" {
		return nil, fault.Inputf("%s is a bucket; name a file in it, or a pattern such as *.parquet", b.Address())
	}
	if !isPattern(pattern) { // which needs no permission to list
		object, err := b.Stat(ctx, pattern)
		if errors.Is(err, bucket.ErrNotFound) {
			return objectsInFolder(ctx, b, pattern+"/")
		}
		return []bucket.Object{object}, err
	}
	list := b.ListDir
	if strings.Contains(pattern, "/") {
		list = b.List
	}
	objects, err := list(ctx, prefix)
	if err != nil {
		return nil, err
	}
	var matches []bucket.Object
	for _, object := range objects {
		match, err := path.Match(pattern, object.Key)
		if err != nil {
			return nil, fault.Inputf("%s: %w", pattern, err)
		}
		if match && !object.IsDir() && !isHidden(pattern, object.Key) {
			matches = append(matches, object)
		}
	}
	return matches, nil
}

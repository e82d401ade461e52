// Package source finds the files that a catalog's URL names, and reads ranges of their bytes.
package source

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// File is one file of a catalog, as it was when it was listed.
type File struct {
	// Name is the file's path or URL, without credentials.
	Name string
	// Version changes whenever the content does.
	Version string
	// Local tells that the file is on this machine, so that a look at it costs next to nothing.
	Local bool

	size, unpackLimit int64
	open              func(ctx context.Context, from, to int64) (io.ReadCloser, error)
}

// Size is the number of bytes stored.
func (f *File) Size() int64 { return f.size }

// UnpackLimit is the most bytes that the file's content may be decompressed to, or zero for no limit.
func (f *File) UnpackLimit() int64 { return f.unpackLimit }

// Range reads the bytes in [from, to). It fails if the file has changed since it was listed.
func (f *File) Range(ctx context.Context, from, to int64) (io.ReadCloser, error) {
	if from >= to {
		return io.NopCloser(strings.NewReader("")), nil
	}
	return f.open(ctx, from, to)
}

// InMemory returns a file that holds content, and has that [File.UnpackLimit].
func InMemory(name string, content []byte, unpackLimit int64) *File {
	open := func(_ context.Context, from, to int64) (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(bytes.NewReader(content), from, to-from)), nil
	}
	return &File{Name: name, Local: true, size: int64(len(content)), unpackLimit: unpackLimit, open: open}
}

var schemePattern = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+]+):/`)

// List returns the files at a path or URL, in the order of their names. There is at least one.
// Relative paths start at dir, and "-" is standard input. The files stay readable for as long as
// they are referred to.
func List(ctx context.Context, location, dir string) ([]*File, error) {
	scheme := ""
	if match := schemePattern.FindStringSubmatch(location); match != nil {
		scheme = strings.ToLower(match[1])
	}
	switch {
	case scheme == "file", strings.HasPrefix(location, "file:"):
		return listLocal(ctx, pathOfURL(location), dir)
	case scheme == "":
		return listLocal(ctx, location, dir)
	case scheme == "s3", scheme == "gs", scheme == "azblob":
		return listCloud(ctx, location)
	case scheme == "http", scheme == "https":
		file, err := webFile(ctx, location)
		return []*File{file}, err
	}
	return nil, fault.Inputf("cannot read a catalog from a %s URL; use a path, or file, s3, gs, azblob, http or https", scheme)
}

func errChanged(name string) error {
	return fmt.Errorf("%s changed while it was being read; run again", name)
}

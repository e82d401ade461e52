package source

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// pathOfURL is the path in a file URL. It is not parsed as a URL, since ? belongs to a pattern.
func pathOfURL(location string) string {
	path := location[len("file:"):]
	if rest, ok := strings.CutPrefix(path, "//localhost/"); ok {
		path = "/" + rest
	}
	path = strings.TrimPrefix(path, "//")
	if unescaped, err := url.PathUnescape(path); err == nil {
		return unescaped
	}
	return path
}

func listLocal(ctx context.Context, name, dir string) ([]*File, error) {
	if name == "-" {
		file, err := spool("standard input", os.Stdin)
		return []*File{file}, err
	}
	if filepath.IsAbs(name) {
		dir = ""
	}
	path := filepath.Join(dir, name)
	if info, err := os.Stat(path); err != nil && isPattern(name) {
		return globLocal(ctx, filepath.Join(escapePattern.Replace(dir), name))
	} else if err == nil && info.IsDir() {
		return listFolder(ctx, path)
	}
	file, err := localFile(path)
	return []*File{file}, err
}

func localFile(path string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, localError(path, err)
	case !info.Mode().IsRegular():
		return spoolPipe(path)
	}
	file := &File{Name: path, Version: localVersion(info), Local: true, size: info.Size()}
	file.open = func(_ context.Context, from, to int64) (io.ReadCloser, error) {
		f, err := os.Open(path)
		if err != nil {
			return nil, localError(path, err)
		}
		if info, err := f.Stat(); err != nil || localVersion(info) != file.Version {
			return nil, errors.Join(errChanged(path), err, f.Close())
		}
		return struct {
			io.Reader
			io.Closer
		}{&exactly{io.NewSectionReader(f, from, to-from), to - from, path}, f}, nil
	}
	return file, nil
}

// exactly is a reader that must have so many bytes left.
type exactly struct {
	io.Reader
	left int64
	name string
}

func (e *exactly) Read(p []byte) (int, error) {
	n, err := e.Reader.Read(p)
	if e.left -= int64(n); errors.Is(err, io.EOF) && e.left > 0 {
		err = errChanged(e.name)
	}
	return n, err
}

func localVersion(info fs.FileInfo) string {
	return fmt.Sprintf("%d-%d", info.Size(), info.ModTime().UnixNano())
}

func localError(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fault.Inputf("%s does not exist; check the catalog's url", path)
	case errors.Is(err, fs.ErrPermission):
		return fault.Inputf("%w; make the file readable", err)
	}
	return err
}

func spoolPipe(path string) (*File, error) {
	pipe, err := os.Open(path)
	if err != nil {
		return nil, localError(path, err)
	}
	defer func() { _ = pipe.Close() }()
	return spool(path, pipe)
}

// spool copies what can be read only once into a temporary file. That has no name, so it goes when
// the process or the last reference to it does.
func spool(name string, content io.Reader) (*File, error) {
	temporary, err := os.CreateTemp("", "dustmap-catalog-")
	if err != nil {
		return nil, fmt.Errorf("cannot keep a copy of %s; set TMPDIR to a writable folder: %w", name, err)
	}
	_ = os.Remove(temporary.Name()) // where an open file cannot be removed, it is left to the system
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(temporary, digest), content)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("reading %s: %w", name, err), temporary.Close())
	}
	open := func(_ context.Context, from, to int64) (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(temporary, from, to-from)), nil
	}
	return &File{Name: name, Version: fmt.Sprintf("sha256-%x", digest.Sum(nil)), size: size, open: open}, nil
}

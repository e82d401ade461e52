package bucket

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// folder is the driver for the file system. The one in gocloud.dev would not do: it lists a folder
// that it cannot read as empty, never syncs, and locks only against its own process.
type folder struct{ root string }

func openFolder(root string) (driver, error) {
	info, err := os.Stat(root)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fault.Inputf("%w; check the path (in a DustMap, pods.claims must mount it)", ErrNoBucket)
	case err != nil:
		return nil, explainFileError(err)
	case !info.IsDir():
		return nil, fault.Inputf("it is a file; give a folder")
	}
	return folder{filepath.FromSlash(root)}, nil
}

func (f folder) Close() error { return nil }

func (f folder) path(key string) string { return filepath.Join(f.root, filepath.FromSlash(key)) }

func explainFileError(err error) error {
	switch {
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return fault.Inputf("%w: %w; check the folder's owner and mode, and that it is not mounted read-only", ErrDenied, err)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return finalError{fmt.Errorf("%w; free some space, or keep fewer runs", err)}
	case errors.Is(err, syscall.ENOTDIR), errors.Is(err, syscall.EISDIR), errors.Is(err, fs.ErrExist),
		errors.Is(err, syscall.ENAMETOOLONG), errors.Is(err, syscall.ELOOP), errors.Is(err, syscall.EINVAL):
		return fault.Inputf("%w; check the path, and move what is in the way", err)
	}
	return err
}

// explainLookup is explainFileError where a missing file is an answer, as long as the root is there.
func (f folder) explainLookup(err error) error {
	if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
		return explainFileError(err)
	}
	if _, err := os.Stat(f.root); err != nil {
		return explainFileError(err)
	}
	return ErrNotFound
}

func fileObject(key string, info fs.FileInfo) Object {
	version := fmt.Sprintf("%d-%d", info.Size(), info.ModTime().UnixNano())
	return Object{Key: key, Size: info.Size(), ModTime: info.ModTime(), Version: version}
}

func (f folder) list(ctx context.Context, prefix string, deep bool, found func(Object)) error {
	dir, start := path.Split(prefix)
	entries, err := os.ReadDir(f.path(dir))
	if err != nil {
		return ignoreNotFound(f.explainLookup(err))
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), start) {
			continue
		}
		key := dir + entry.Name()
		info, err := os.Stat(f.path(key))
		switch {
		case err != nil:
			err = ignoreNotFound(f.explainLookup(err))
		case !info.IsDir():
			found(fileObject(key, info))
		case !deep:
			found(Object{Key: key + "/"})
		case entry.IsDir(): // a link to a folder is not followed: it may lead in a circle
			err = f.list(ctx, key+"/", deep, found)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (f folder) stat(_ context.Context, key string) (Object, error) {
	info, err := os.Stat(f.path(key))
	if err != nil {
		return Object{}, f.explainLookup(err)
	}
	if info.IsDir() {
		return Object{}, ErrNotFound
	}
	return fileObject(key, info), nil
}

func (f folder) open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, string, error) {
	if err := ctx.Err(); err != nil {
		return nil, "", err
	}
	file, err := os.Open(f.path(key))
	if err != nil {
		return nil, "", f.explainLookup(err)
	}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = ErrNotFound
	}
	if err != nil {
		return nil, "", errors.Join(err, file.Close())
	}
	if length < 0 {
		length = math.MaxInt64
	}
	return fileSection{ctx, io.NewSectionReader(file, offset, length), file}, fileObject(key, info).Version, nil
}

type fileSection struct {
	ctx     context.Context
	section io.Reader
	io.Closer
}

func (s fileSection) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.section.Read(p)
}

package bucket

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const (
	temporaryPrefix = ".dustmap-tmp-"
	lockFile        = ".dustmap-lock"
)

// TemporaryKey returns a new key for an object that is about to be renamed or deleted.
func TemporaryKey() string { return temporaryPrefix + rand.Text() }

// IsTemporary reports whether key is from [TemporaryKey], as are the writes under way in a folder.
// A process that is killed leaves such objects behind.
func IsTemporary(key string) bool { return strings.HasPrefix(path.Base(key), temporaryPrefix) }

// write fills a file beside the target, syncs it and renames it.
func (f folder) write(ctx context.Context, key string, ifVersion *string, fill func(io.Writer) error) error {
	target := f.path(key)
	temporary := filepath.Join(filepath.Dir(target), TemporaryKey())
	err := f.makeDir(path.Dir(key))
	if err == nil {
		err = writeSynced(temporary, fill)
	}
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && ifVersion != nil {
		err = f.renameIf(ctx, temporary, key, *ifVersion)
	} else if err == nil {
		err = os.Rename(temporary, target)
	}
	if err != nil {
		_ = os.Remove(temporary) // if it stays, it is known by its name
		return explainFileError(err)
	}
	syncDir(filepath.Dir(target))
	return nil
}

// makeDir makes folders below the root. A root that is gone is storage that is away.
func (f folder) makeDir(dir string) error {
	if dir == "." {
		return nil
	}
	if err := f.makeDir(path.Dir(dir)); err != nil {
		return err
	}
	err := os.Mkdir(f.path(dir), 0o777)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	syncDir(f.path(path.Dir(dir)))
	return err
}

func writeSynced(name string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = fill(file); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// syncDir makes a folder's entries durable, on the file systems that can do so.
func syncDir(name string) {
	if dir, err := os.Open(name); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}

// renameIf moves a file to key if that has the given version, under a lock that other processes
// see and that ends with this one.
func (f folder) renameIf(ctx context.Context, temporary, key, version string) (err error) {
	lock := flock.New(f.path(lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); err != nil && !locksUnsupported(err) {
		return fmt.Errorf("lock %s: %w", lock.Path(), err)
	}
	defer func() { err = errors.Join(err, lock.Close()) }()

	old, err := f.stat(ctx, key)
	if ignoreNotFound(err) != nil {
		return err
	}
	if old.Version != version {
		return ErrChanged
	}
	if err := makeLater(temporary, old.ModTime); err != nil {
		return err
	}
	return os.Rename(temporary, f.path(key))
}

func locksUnsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// makeLater sees to it that a file's time, and so its version, differs from those before it, even
// where the file system's clock is coarse.
func makeLater(name string, than time.Time) error {
	info, err := os.Stat(name)
	if err != nil || info.ModTime().After(than) {
		return err
	}
	const coarsestClock = 2 * time.Second
	return os.Chtimes(name, time.Time{}, than.Add(coarsestClock))
}

// remove also removes the folders that it leaves empty, as they vanish from a cloud bucket.
func (f folder) remove(_ context.Context, key string) error {
	if err := os.Remove(f.path(key)); err != nil {
		return f.explainLookup(err)
	}
	// Unlike os.Remove, Rmdir leaves a link to a folder alone.
	for dir := path.Dir(key); dir != "." && syscall.Rmdir(f.path(dir)) == nil; {
		dir = path.Dir(dir)
	}
	return nil
}

package cli

import (
	"compress/gzip"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// writeCubeFile has fill write the named file, which appears whole or not at all. It fails before
// calling fill if the file cannot be made.
func writeCubeFile(stdout io.Writer, name string, force bool, fill func(io.Writer) error) error {
	if name == "-" {
		return fill(stdout)
	}
	path, err := replaceable(name, force)
	if err != nil {
		return err
	}
	partial := filepath.Join(filepath.Dir(path), ".dustmap-"+rand.Text())
	file, err := os.Create(partial)
	if err != nil {
		return fault.Inputf("cannot write %s (%w); give --out a file in a folder that you can write to", name, errors.Unwrap(err))
	}
	defer os.Remove(partial) //nolint:errcheck // It is gone once it is renamed.
	if strings.HasSuffix(name, ".gz") {
		zipped := gzip.NewWriter(file)
		err = errors.Join(fill(zipped), zipped.Close())
	} else {
		err = fill(file)
	}
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}

// replaceable is the path behind name, unless a file there may be something that the user needs.
func replaceable(name string, force bool) (string, error) {
	if bucket.IsURL(name) {
		return "", fault.Inputf("--out %s is a URL; give a path, or - and pipe the cube to an uploader", redact.URL(name))
	}
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return name, nil
	case err != nil:
		return "", fault.Inputf("--out: %w", err)
	case !info.Mode().IsRegular():
		return "", fault.Inputf("--out %s is not a plain file; give a file's name, or - for standard output", name)
	case !force && info.Size() > 0 && !holdsCube(name):
		return "", fault.Inputf("%s exists and is not a cube from dustmap; choose another name, or add --force to replace it", name)
	}
	return filepath.EvalSymlinks(name)
}

func holdsCube(name string) bool {
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // It is only read.
	var content io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		if content, err = gzip.NewReader(file); err != nil {
			return false
		}
	}
	first := make([]byte, cube.BlockSize)
	_, err = io.ReadFull(content, first)
	return err == nil && cube.IsOurs(first)
}

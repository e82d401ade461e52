package source

import (
	"context"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

var parquetExtensions = []string{".parquet", ".parq", ".pq"}

// partitions picks the parts of a Parquet data set from the paths in a folder, which have slashes.
func partitions(folder string, paths []string) ([]string, error) {
	var parts []string
	pattern := "*.csv"
	for _, p := range paths {
		switch extension := path.Ext(p); {
		case strings.HasPrefix(p, "_delta_log/"), strings.HasSuffix(p, ".metadata.json"):
			return nil, fault.Inputf("%s is a Delta or Iceberg table, whose files include deleted rows; export it as plain Parquet", folder)
		case isHidden("*", p), path.Base(p) == "data_thumbnail.parquet": // in which HATS repeats a few rows
		case slices.Contains(parquetExtensions, strings.ToLower(extension)):
			parts = append(parts, p)
		case extension != "":
			pattern = strings.Repeat("*/", strings.Count(p, "/")) + "*" + extension
		}
	}
	if len(parts) == 0 {
		return nil, fault.Inputf("%s is a folder without Parquet files; name a file, or a pattern such as '%s/%s'", folder, folder, pattern)
	}
	return parts, nil
}

func listFolder(ctx context.Context, folder string) ([]*File, error) {
	var paths []string
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil && !isHidden("*", name):
			return localError(filepath.Join(folder, name), err)
		case err == nil && !entry.IsDir():
			paths = append(paths, name)
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	parts, err := partitions(folder, paths)
	if err != nil {
		return nil, err
	}
	files := make([]*File, len(parts))
	for i, part := range parts {
		if files[i], err = localFile(filepath.Join(folder, part)); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// objectsInFolder returns the Parquet data set under a prefix, or nothing if no object has it.
func objectsInFolder(ctx context.Context, b *bucket.Bucket, prefix string) ([]bucket.Object, error) {
	objects, err := b.List(ctx, prefix)
	if fault.IsInput(err) || err == nil && len(objects) == 0 { // one who may not list has named a file
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	paths := make([]string, len(objects))
	for i, object := range objects {
		paths[i] = strings.TrimPrefix(object.Key, prefix)
	}
	parts, err := partitions(b.Address().Join(strings.TrimSuffix(prefix, "/")).String(), paths)
	slices.Sort(parts)
	return slices.DeleteFunc(objects, func(o bucket.Object) bool {
		_, found := slices.BinarySearch(parts, strings.TrimPrefix(o.Key, prefix))
		return !found
	}), err
}

package source

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

func isPattern(name string) bool { return strings.ContainsAny(name, "*?[") }

var escapePattern = strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)

func globLocal(ctx context.Context, pattern string) ([]*File, error) {
	paths, err := filepath.Glob(pattern)
	if err != nil {
		return nil, fault.Inputf("%s: %w", pattern, err)
	}
	if err := checkFolders(pattern); err != nil {
		return nil, err
	}
	var files []*File
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if info, err := os.Stat(path); isHidden(pattern, path) || (err == nil && info.IsDir()) {
			continue
		}
		file, err := localFile(path)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	if len(files) == 0 {
		return nil, errNoMatch(pattern)
	}
	return files, nil
}

// checkFolders fails if a folder on a pattern's way cannot be opened. [filepath.Glob] passes over
// such a folder in silence, which would make the catalog shorter.
func checkFolders(pattern string) error {
	for isPattern(pattern) && pattern != filepath.Dir(pattern) {
		pattern = filepath.Dir(pattern)
		paths, _ := filepath.Glob(pattern) // the whole pattern is known to be valid
		for _, path := range paths {
			if info, err := os.Stat(path); isHidden(pattern, path) || (err == nil && !info.IsDir()) {
				continue
			}
			folder, err := os.Open(path)
			if err != nil {
				return localError(path, err)
			}
			_ = folder.Close()
		}
	}
	return nil
}

// isHidden tells the files and folders that a pattern leaves out unless it asks for them: those that
// a shell hides, those that Spark and Dask write beside their tables, and a volume's lost+found.
func isHidden(pattern, path string) bool {
	for ; path != filepath.Dir(path); pattern, path = filepath.Dir(pattern), filepath.Dir(path) {
		asked, name := filepath.Base(pattern), filepath.Base(path)
		if (name[0] == '.' || name[0] == '_' || name == "lost+found") && asked[0] != name[0] {
			return true
		}
	}
	return false
}

func errNoMatch(pattern string) error {
	return fault.Inputf("no file matches %s; check the catalog's url", pattern)
}

package bucket

import (
	"net/url"
	"path"
	"path/filepath"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

// Address is a parsed path or storage URL.
type Address struct {
	Scheme string // file, s3, gs or azblob; empty for a plain path
	Host   string // the bucket or container; empty for a folder
	Path   string // absolute, clean, with forward slashes
	Query  string // the driver's parameters
}

// Parse reads a path, or a file, s3, gs or azblob URL. A relative path starts at the working directory.
func Parse(s string) (Address, error) {
	if s == "" {
		return Address{}, fault.Inputf("the storage URL is empty; give a folder, or a URL such as s3://bucket/prefix")
	}
	if !IsURL(s) {
		return folderAddress("", s)
	}
	if scheme, _, _ := strings.Cut(s, ":"); !strings.Contains(s, "://") {
		return Address{}, fault.Inputf("a storage URL has two slashes after %q; for a folder of that name, start with ./", scheme+":")
	}
	refuse := func(problem string) (Address, error) {
		return Address{}, fault.Inputf("%s: %s", redact.URL(s), problem)
	}
	u, err := url.Parse(s)
	switch {
	case err != nil || u.Fragment != "":
		return refuse("not a valid URL; write % as %25 and # as %23, and give credentials in the environment")
	case u.User != nil:
		return refuse("a storage URL cannot hold credentials; give them in the environment (in a DustMap, pods.envFrom)")
	case u.Scheme == "file" && u.Host == ".":
		return folderAddress("file", "."+u.Path)
	case u.Scheme == "file" && (u.Path == "" || u.Host != "" && u.Host != "localhost"):
		return refuse("a file URL has three slashes and a path, as in file:///data/maps")
	case u.Scheme == "file":
		return folderAddress("file", u.Path)
	case !isCloud(u.Scheme):
		return refuse("unknown kind of storage; use a path, or a file, s3, gs or azblob URL")
	case u.Host == "":
		return refuse("no bucket is named; write " + u.Scheme + "://bucket/prefix")
	}
	params, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return refuse("the parameters are malformed; write them as ?name=value&name=value")
	}
	a := Address{Scheme: u.Scheme, Host: u.Host, Path: path.Join("/", u.Path, params.Get("prefix")), Query: u.RawQuery}
	if params.Has("prefix") {
		params.Del("prefix")
		a.Query = params.Encode()
	}
	return a, nil
}

// IsURL reports whether s is meant as a URL, even a mistyped one, and so must not be treated as a path.
func IsURL(s string) bool {
	scheme, _, found := strings.Cut(strings.ToLower(s), ":")
	return strings.Contains(s, "://") || (found && (scheme == "file" || isCloud(scheme)))
}

func isCloud(scheme string) bool { return scheme == "s3" || scheme == "gs" || scheme == "azblob" }

func folderAddress(scheme, dir string) (Address, error) {
	abs, err := filepath.Abs(dir)
	return Address{Scheme: scheme, Path: filepath.ToSlash(abs)}, err
}

// IsLocal reports whether a is in the file system.
func (a Address) IsLocal() bool { return a.Host == "" }

// Join returns the address of a path relative to a.
func (a Address) Join(elem string) Address {
	a.Path = path.Join(a.Path, elem)
	return a
}

// String returns the path or URL, without credentials.
func (a Address) String() string {
	if a.Scheme == "" {
		return filepath.FromSlash(a.Path)
	}
	u := url.URL{Scheme: a.Scheme, Host: a.Host, Path: a.Path, RawQuery: a.Query}
	return redact.URL(u.String())
}

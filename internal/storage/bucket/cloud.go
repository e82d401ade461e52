//go:build !lite

package bucket

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"path"
	"strings"

	"gocloud.dev/blob"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// A provider fills in what gocloud.dev does not make portable: versions, conditional writes, and
// errors exact enough to tell a missing object from a refusal or an outage.
type provider interface {
	open(ctx context.Context, u *url.URL) (*blob.Bucket, error)
	// version finds the version behind the As method of a listed object, attributes or a reader.
	version(as func(any) bool) string
	// prepareRead asks for an object's bytes as they are stored.
	prepareRead(as func(any) bool)
	// requireVersion makes a write conditional, and reports whether it could.
	requireVersion(as func(any) bool, c condition) bool
	// answer finds the store's answer in an error. Its status is zero if there was none.
	answer(err error) answer
	// credentials says how to grant access.
	credentials() string
}

type answer struct {
	status int
	code   string
}

// A condition is the version that an object must have for a write to replace it; empty for no object.
type condition struct {
	version string
	// bare leaves out the quotes that belong around an entity tag.
	bare bool
}

func (c condition) entityTag() string {
	if c.bare {
		return c.version
	}
	return `"` + c.version + `"`
}

var providers = map[string]provider{"s3": amazon{}, "gs": google{}, "azblob": azure{}}

// cloud is the driver for object stores.
type cloud struct {
	*blob.Bucket
	provider provider
}

func openCloud(ctx context.Context, address Address) (driver, error) {
	p := providers[address.Scheme]
	// Credentials are refreshed under this context for as long as the bucket is open.
	b, err := p.open(context.WithoutCancel(ctx), &url.URL{Scheme: address.Scheme, Host: address.Host, RawQuery: address.Query})
	if fault.IsInput(err) {
		return nil, err
	} else if err != nil {
		return nil, fault.Inputf("%w; check the URL's parameters, and %s", err, p.credentials())
	}
	// The drivers ignore a URL's path.
	if address.Path != "/" {
		b = blob.PrefixedBucket(b, address.Path[1:]+"/")
	}
	return cloud{b, p}, nil
}

func denied(p provider, cause error) error {
	return fault.Inputf("%w; %s (in a DustMap, through pods.envFrom or pods.serviceAccountName). The cause: %w",
		ErrDenied, p.credentials(), cause)
}

// explain sorts an error into those that the user must mend, and those worth another try.
func (c cloud) explain(err error) error {
	if err == nil || isFinal(err) {
		return err
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fault.Inputf("%w; check the endpoint, or name its certificate authority in SSL_CERT_FILE", err)
	}
	switch a := c.provider.answer(err); {
	case a.code == "NoSuchBucket", a.code == "ContainerNotFound":
		return fault.Inputf("%w; create the bucket, or correct the URL", ErrNoBucket)
	case a.code == "ExpiredToken", a.code == "TokenRefreshRequired":
		// A role's token is renewed only once it has expired by our clock, which may be behind.
		return fmt.Errorf("the credentials have expired; if they are not a role's, renew them. The cause: %w", err)
	case a.status == http.StatusUnauthorized, a.status == http.StatusForbidden:
		return denied(c.provider, err)
	case a.status == http.StatusMovedPermanently, a.code == "AuthorizationHeaderMalformed":
		return fault.Inputf("the bucket is in another region; name that in the URL, as in ?region=eu-west-1. The cause: %w", err)
	case a.code == "InvalidBucketName", a.code == "InvalidResourceName":
		return fault.Inputf("the bucket's name is not valid; correct the URL. The cause: %w", err)
	}
	return err
}

// explainLookup is explain where a missing object is an answer. A 404 alone does not prove that: it
// may mean the bucket, or come from a proxy whose store is away. A listing must agree. It also
// gives the reason for a 400, which the answer to a HEAD request lacks.
func (c cloud) explainLookup(ctx context.Context, key string, err error) error {
	if status := c.provider.answer(err).status; status != http.StatusNotFound && status != http.StatusBadRequest {
		return c.explain(err)
	}
	first, listErr := c.List(&blob.ListOptions{Prefix: key}).Next(ctx)
	switch {
	case endOfListing(listErr), listErr == nil && first.Key != key:
		return ErrNotFound
	case listErr != nil:
		return c.explain(listErr)
	}
	return fmt.Errorf("the object is listed, yet %w", err)
}

// endOfListing does not unwrap: a broken connection wraps EOF too, and would pass for an empty listing.
func endOfListing(err error) bool {
	return err == io.EOF //nolint:errorlint // see above
}

func (c cloud) list(ctx context.Context, prefix string, deep bool, found func(Object)) error {
	options := &blob.ListOptions{Prefix: prefix}
	if !deep {
		options.Delimiter = "/"
	}
	for objects := c.List(options); ; {
		o, err := objects.Next(ctx)
		switch {
		case endOfListing(err):
			return nil
		case err != nil:
			return c.explain(err)
		case o.IsDir:
			found(Object{Key: o.Key})
		case o.Key != "":
			found(Object{Key: o.Key, Size: o.Size, ModTime: o.ModTime, Version: c.provider.version(o.As)})
		}
	}
}

func (c cloud) stat(ctx context.Context, key string) (Object, error) {
	a, err := c.Attributes(ctx, key)
	if err != nil {
		return Object{}, c.explainLookup(ctx, key, err)
	}
	return Object{Key: key, Size: a.Size, ModTime: a.ModTime, Version: c.provider.version(a.As)}, nil
}

func (c cloud) open(ctx context.Context, key string, offset, length int64) (io.ReadCloser, string, error) {
	r, err := c.NewRangeReader(ctx, key, offset, length, &blob.ReaderOptions{BeforeRead: func(as func(any) bool) error {
		c.provider.prepareRead(as)
		return nil
	}})
	if err == nil {
		return r, c.provider.version(r.As), nil
	}
	if c.provider.answer(err).status == http.StatusRequestedRangeNotSatisfiable {
		o, err := c.stat(ctx, key)
		return http.NoBody, o.Version, err
	}
	return nil, "", c.explainLookup(ctx, key, err)
}

func (c cloud) write(ctx context.Context, key string, ifVersion *string, fill func(io.Writer) error) error {
	err := c.uploadIf(ctx, key, ifVersion, fill)
	if err == nil || isFinal(err) {
		return err
	}
	switch status := c.provider.answer(err).status; {
	case ifVersion == nil && status == http.StatusNotFound:
		return cmp.Or(ignoreNotFound(c.explainLookup(ctx, key, err)), err) // the bucket may be missing
	case ifVersion == nil:
	case status == http.StatusPreconditionFailed, status == http.StatusConflict, status == http.StatusNotFound:
		return ErrChanged
	case status == http.StatusNotImplemented:
		// The best that a store without conditional writes allows is to look just before writing.
		old, err := c.stat(ctx, key)
		if ignoreNotFound(err) != nil {
			return err
		}
		if old.Version != *ifVersion {
			return ErrChanged
		}
		return c.write(ctx, key, nil, fill)
	}
	return c.explain(err)
}

// uploadIf allows for stores, such as some versions of Ceph, that refuse a quoted entity tag even
// though it matches.
func (c cloud) uploadIf(ctx context.Context, key string, ifVersion *string, fill func(io.Writer) error) error {
	if ifVersion == nil {
		return c.upload(ctx, key, nil, fill)
	}
	err := c.upload(ctx, key, &condition{version: *ifVersion}, fill)
	if err == nil || *ifVersion == "" || c.provider.answer(err).status != http.StatusPreconditionFailed {
		return err
	}
	if now, statErr := c.stat(ctx, key); statErr != nil || now.Version != *ifVersion {
		return err
	}
	return c.upload(ctx, key, &condition{version: *ifVersion, bare: true}, fill)
}

// uploadPartSize is the least that S3 allows. The SDKs allocate a part even for the smallest object.
const uploadPartSize = 5 << 20

func (c cloud) upload(ctx context.Context, key string, only *condition, fill func(io.Writer) error) error {
	options := &blob.WriterOptions{
		ContentType:  "application/octet-stream",
		CacheControl: "no-cache", // or a public GCS bucket may serve a replaced object for an hour
		BufferSize:   uploadPartSize,
		IfNotExist:   only != nil && only.version == "",
	}
	if byName := mime.TypeByExtension(path.Ext(key)); byName != "" {
		options.ContentType = byName
	}
	if only != nil && only.version != "" {
		options.BeforeWrite = func(as func(any) bool) error {
			if !c.provider.requireVersion(as, *only) {
				return finalError{errors.New("the driver cannot make the write conditional")}
			}
			return nil
		}
	}
	ctx, abort := context.WithCancel(ctx)
	defer abort()
	w, err := c.NewWriter(ctx, key, options)
	if err != nil {
		return err
	}
	if err := fill(w); err != nil {
		abort() // or Close would store what was written so far
		_ = w.Close()
		return err
	}
	return w.Close()
}

func (c cloud) remove(ctx context.Context, key string) error {
	if err := c.Delete(ctx, key); err != nil {
		return c.explainLookup(ctx, key, err)
	}
	return nil
}

// unquote returns an entity tag without the quotes that some answers put around it.
func unquote[T ~string](etag *T) string {
	if etag == nil {
		return ""
	}
	return strings.Trim(string(*etag), `"`)
}

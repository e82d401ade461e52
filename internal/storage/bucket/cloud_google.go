//go:build !lite

package bucket

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"

	"cloud.google.com/go/storage"
	"gocloud.dev/blob"
	"gocloud.dev/blob/gcsblob"
	"gocloud.dev/gcp"
	"golang.org/x/oauth2"
	"google.golang.org/api/googleapi"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// google is the provider for Google Cloud Storage.
type google struct{}

// open avoids the default opener, which seeks credentials even for anonymous access, keeps the first
// that it finds, and prints to standard output when it finds none.
func (p google) open(ctx context.Context, u *url.URL) (*blob.Bucket, error) {
	params := u.Query()
	if params.Has("grpc") || params.Has("zonal") {
		return nil, fault.Inputf("gRPC is not supported; remove the parameters grpc and zonal")
	}
	opener := gcsblob.URLOpener{Client: gcp.NewAnonymousHTTPClient(gcp.DefaultTransport())}
	anonymous, _ := strconv.ParseBool(params.Get("anonymous")) // the opener refuses a bad value
	if !anonymous && os.Getenv("STORAGE_EMULATOR_HOST") == "" {
		if strings.HasPrefix(strings.TrimSpace(os.Getenv("GOOGLE_APPLICATION_CREDENTIALS")), "{") {
			return nil, fault.Inputf("%w: GOOGLE_APPLICATION_CREDENTIALS holds a key, and must hold the path of its file "+
				"(in a DustMap, mount the file with pods.secrets)", ErrDenied)
		}
		credentials, err := gcp.DefaultCredentials(ctx)
		if err != nil {
			return nil, denied(p, err)
		}
		if opener.Client, err = gcp.NewHTTPClient(gcp.DefaultTransport(), credentials.TokenSource); err != nil {
			return nil, err
		}
	}
	return opener.OpenBucketURL(ctx, u)
}

func (google) version(as func(any) bool) string {
	var (
		attributes storage.ObjectAttrs
		reader     *storage.Reader
	)
	switch {
	case as(&attributes):
		return strconv.FormatInt(attributes.Generation, 10)
	case as(&reader):
		return strconv.FormatInt(reader.Attrs.Generation, 10)
	}
	return ""
}

func (google) prepareRead(as func(any) bool) {
	var object **storage.ObjectHandle
	if as(&object) {
		*object = (*object).ReadCompressed(true)
	}
}

func (google) requireVersion(as func(any) bool, c condition) bool {
	var object **storage.ObjectHandle
	generation, err := strconv.ParseInt(c.version, 10, 64)
	if err != nil || !as(&object) {
		return false
	}
	*object = (*object).If(storage.Conditions{GenerationMatch: generation})
	return true
}

func (google) answer(err error) answer {
	api, answered := errors.AsType[*googleapi.Error](err)
	// The SDK takes any 404 for a missing bucket. One without a message is not from the store.
	if answered && api.Message != "" && errors.Is(err, storage.ErrBucketNotExist) {
		return answer{http.StatusNotFound, "NoSuchBucket"}
	}
	if errors.Is(err, storage.ErrObjectNotExist) {
		return answer{status: http.StatusNotFound}
	}
	if answered {
		return answer{status: api.Code}
	}
	if token, ok := errors.AsType[*oauth2.RetrieveError](err); ok && token.Response.StatusCode == http.StatusBadRequest {
		return answer{status: http.StatusUnauthorized} // a key that was revoked
	}
	return answer{}
}

func (google) credentials() string {
	return "set GOOGLE_APPLICATION_CREDENTIALS, or a workload identity, with roles/storage.objectViewer, " +
		"or to store maps roles/storage.objectUser"
}

//go:build !lite

package storetest

import (
	"cmp"
	"crypto/rand"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

const bucketName = "dustmap"

// S3 starts a gofakes3 server with one bucket.
func S3(tb testing.TB) *Store {
	tb.Helper()
	backend := s3mem.New()
	must(tb, backend.CreateBucket(bucketName))
	faults := &Faults{server: gofakes3.New(backend).Server(), classify: classifyByPath("/" + bucketName)}
	host := serve(tb, faults)
	return newStore(tb, "s3://"+bucketName+"?region=us-east-1&endpoint=http://"+host, faults, map[string]string{
		"AWS_ACCESS_KEY_ID":           "test",
		"AWS_SECRET_ACCESS_KEY":       "test",
		"AWS_EC2_METADATA_DISABLED":   "true",
		"AWS_CONFIG_FILE":             os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
		"AWS_PROFILE":                 "",
	})
}

// GCS starts a fake-gcs-server with one bucket.
func GCS(tb testing.TB) *Store {
	tb.Helper()
	faults := &Faults{classify: classifyGCS}
	host := serve(tb, faults)
	server, err := fakestorage.NewServerWithOptions(fakestorage.Options{
		NoListener: true, PublicHost: host, ExternalURL: "http://" + host,
	})
	must(tb, err)
	server.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: bucketName})
	faults.server = server.HTTPHandler()
	return newStore(tb, "gs://"+bucketName, faults, map[string]string{"STORAGE_EMULATOR_HOST": host})
}

// Azure makes a container in the Azurite that [AzuriteVariable] names.
func Azure(tb testing.TB) *Store {
	tb.Helper()
	const account, key = "dustmap", "dGVzdA==" // as in hack/test-azure.sh
	name := strings.ToLower(rand.Text())
	path := "/" + account + "/" + name
	azurite := &url.URL{Scheme: "http", Host: "127.0.0.1:" + os.Getenv(AzuriteVariable)}

	credential, err := container.NewSharedKeyCredential(account, key)
	must(tb, err)
	client, err := container.NewClientWithSharedKeyCredential(azurite.String()+path, credential, nil)
	must(tb, err)
	_, err = client.Create(tb.Context(), nil)
	must(tb, err)

	proxy := httputil.NewSingleHostReverseProxy(azurite)
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	faults := &Faults{server: proxy, classify: classifyByPath(path)}
	return newStore(tb, "azblob://"+name, faults, map[string]string{
		"AZURE_STORAGE_ACCOUNT":           account,
		"AZURE_STORAGE_KEY":               key,
		"AZURE_STORAGE_IS_LOCAL_EMULATOR": "true",
		"AZURE_STORAGE_PROTOCOL":          "http",
		"AZURE_STORAGE_DOMAIN":            serve(tb, faults),
	})
}

// serve returns the host and port at which handler is served until the test ends.
func serve(tb testing.TB, handler http.Handler) string {
	tb.Helper()
	server := httptest.NewServer(handler)
	tb.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server.Listener.Addr().String()
}

var opByMethod = map[string]Op{
	http.MethodGet: Read, http.MethodHead: Stat, http.MethodPut: Write, http.MethodPost: Write, http.MethodDelete: Delete,
}

// classifyByPath reads requests whose path is that of the bucket, then the key.
func classifyByPath(bucketPath string) func(*http.Request) Request {
	return func(r *http.Request) Request {
		key := strings.TrimPrefix(strings.TrimPrefix(r.URL.Path, bucketPath), "/")
		if key == "" {
			return Request{Op: List, Key: r.URL.Query().Get("prefix")}
		}
		condition := cmp.Or(r.Header.Get("If-Match"), r.Header.Get("If-None-Match"))
		return Request{Op: opByMethod[r.Method], Key: key, Conditional: condition != "", IfMatch: r.Header.Get("If-Match")}
	}
}

func classifyGCS(r *http.Request) Request {
	const objects = "/storage/v1/b/" + bucketName + "/o"
	switch query := r.URL.Query(); {
	case strings.HasPrefix(r.URL.Path, "/upload/"):
		return Request{Op: Write, Key: query.Get("name"), Conditional: query.Has("ifGenerationMatch")}
	case strings.HasPrefix(r.URL.Path, objects):
		request := classifyByPath(objects)(r)
		if request.Op == Read && query.Get("alt") != "media" {
			request.Op = Stat
		}
		return request
	}
	return classifyByPath("/" + bucketName)(r)
}

package bucket_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func TestAddressesJoinAndParseBack(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	for url, want := range map[string]string{
		"maps/":                        dir + "/maps/runs/a",
		"/maps/100% #1?":               "/maps/100% #1?/runs/a",
		"file:///my%20maps":            "file:///my%20maps/runs/a",
		"file://localhost/maps":        "file:///maps/runs/a",
		"S3://maps":                    "s3://maps/runs/a",
		"s3://maps/x/?region=r":        "s3://maps/x/runs/a?region=r",
		"gs://maps/x?prefix=y/":        "gs://maps/x/y/runs/a",
		"azblob://maps/x y?cdn=true":   "azblob://maps/x%20y/runs/a?cdn=true",
		"s3://m?endpoint=http://h:900": "s3://m/runs/a?endpoint=http://h:900",
	} {
		address, err := bucket.Parse(url)
		must(t, err)
		joined := address.Join("runs/a/")
		if again, err := bucket.Parse(joined.String()); joined.String() != want || again != joined {
			t.Errorf("%s gave %s, then %+v and %v; want %s", url, joined, again, err, want)
		}
	}
}

func TestBadAddressesAreInputFaults(t *testing.T) {
	for url, remedy := range map[string]string{
		"":                     "give a folder",
		"ftp://host/maps":      "s3, gs or azblob",
		"s3:///maps":           "s3://bucket/prefix",
		"s3:/maps/x":           "two slashes",
		"file://maps/x":        "three slashes",
		"s3://key:secret@maps": "environment",
		"s3://k:sec/ret@maps":  "environment",
		"gs://maps/100%":       "%25",
		"gs://maps/a#b":        "%23",
	} {
		_, err := bucket.Parse(url)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), remedy) || strings.Contains(err.Error(), "sec") {
			t.Errorf("%q gave %v", url, err)
		}
	}
}

func TestOpeningCreatesNothing(t *testing.T) {
	dir := t.TempDir()
	address, err := bucket.Parse(filepath.Join(dir, "missing"))
	must(t, err)
	_, err = bucket.Open(t.Context(), address)
	wantError(t, err, bucket.ErrNoBucket)
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("made %v", entries)
	}
}

func TestBadSettingsAreInputFaults(t *testing.T) {
	s := storetest.S3(t)
	open := func(url, remedy string) {
		address, err := bucket.Parse(url)
		must(t, err)
		_, err = bucket.Open(t.Context(), address)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), remedy) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gave %v", url, err)
		}
	}
	open(s.URL("maps")+"&password=hunter2", `unknown query parameter "password"`)
	open(strings.Replace(s.URL("maps"), "http://", "", 1), "must start with https://")
	t.Setenv(bucket.TimeoutVariable, "30")
	open(s.URL("maps"), "such as 90s")
}

func TestACompatibleStoreNeedsNoRegion(t *testing.T) {
	s := storetest.S3(t)
	t.Setenv("AWS_REGION", "")
	t.Setenv("AWS_DEFAULT_REGION", "")
	address, err := bucket.Parse(strings.Replace(s.URL(""), "region=us-east-1&", "", 1))
	must(t, err)
	b, err := bucket.Open(t.Context(), address)
	must(t, err)
	must(t, b.WriteAll(t.Context(), "object", nil))
	must(t, b.Close())
}

func TestMissingCredentialsAreDeniedAtOnce(t *testing.T) {
	s := storetest.S3(t)
	for _, name := range []string{
		"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_WEB_IDENTITY_TOKEN_FILE",
		"AWS_CONTAINER_CREDENTIALS_FULL_URI", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
	} {
		t.Setenv(name, "") // the metadata service stays disabled
	}
	_, err := s.Open(t, "").List(t.Context(), "")
	wantError(t, err, bucket.ErrDenied)
}

package redact_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

func TestURLKeepsWhatIsHarmless(t *testing.T) {
	for _, url := range []string{
		"",
		"stars/part-?.csv#1",
		"file:///maps/me@home",
		"s3://maps/a@b/*.parquet?region=eu-west-1&endpoint=http://127.0.0.1:9000&use_path_style=true",
		"s3://maps?endpoint=http%3A%2F%2Fminio%3A9000",
		"gs://maps?access_id=fit@project.example",
		"https://example.org:8443/data@v2/stars.csv?download=1",
		"http://[::1]:8080/data@v2",
		"https://example.org/tap/sync?REQUEST=doQuery&LANG=ADQL&FORMAT=csv&MAXREC=9&QUERY=SELECT+*+FROM+stars",
		"https://example.org/viz-bin/asu-tsv?-source=I/355&-out.max=unlimited&-c.rd=2&Plx=%3E0.5&Gmag=8..12",
	} {
		if got := redact.URL(url); got != url {
			t.Errorf("URL(%q) = %q", url, got)
		}
	}
}

func TestURLRemovesCredentials(t *testing.T) {
	for url, want := range map[string]string{
		"https://me:secret@example.org/a":                         "https://example.org/a",
		"https://me:1234@example.org/a":                           "https://example.org/a",
		"https://secret@example.org/a":                            "https://example.org/a",
		"https://me:se?cr#et@example.org/a":                       "https://example.org/a",
		"s3://KEY:se/cr@et@maps/a?region=x":                       "s3://maps/a?region=x",
		"https://example.org/a?X-Amz-Signature=secret&download=1": "https://example.org/a?download=1",
		"azblob://maps?sv=2024&sig=secret&storage_account=a":      "azblob://maps?storage_account=a",
		"https://example.org/a?secret":                            "https://example.org/a",
		"https://example.org/%zz#access_token=secret":             "https://example.org/%zz",
		"s3://maps?endpoint=http://me:secret@minio":               "s3://maps?endpoint=http://minio",
		"s3://maps?endpoint=http%3A%2F%2Fme%3Asecret%40minio":     "s3://maps?endpoint=http://minio",
	} {
		if got := redact.URL(url); got != want {
			t.Errorf("URL(%q) = %q, want %q", url, got, want)
		}
	}
}

func TestErrorRedactsEveryURL(t *testing.T) {
	err := redact.Error(fmt.Errorf(`Get "https://a/b?token=x" (from s3://k:s@b/c?sig=y): %w`, io.EOF))
	if want := `Get "https://a/b" (from s3://b/c): EOF`; err.Error() != want || !errors.Is(err, io.EOF) {
		t.Errorf("got %q, want %q wrapping EOF", err, want)
	}
	if redact.Error(nil) != nil {
		t.Error("nil became an error")
	}
}

func TestNameLeavesOutTheQueryThatURLKeeps(t *testing.T) {
	const url = "https://example.org/sync?QUERY=SELECT+1&FORMAT=csv&token=12345678"
	if got, want := redact.Name(url), "https://example.org/sync?FORMAT=csv"; got != want {
		t.Errorf("the name is %q, want %q", got, want)
	}
	if got, want := redact.URL(url), "https://example.org/sync?QUERY=SELECT+1&FORMAT=csv"; got != want {
		t.Errorf("the URL is %q, want %q", got, want)
	}
}

package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// readBody reads a request's body, or the first file of a form, within the limit. What is compressed
// stays so.
func readBody(r *http.Request, limits Limits) ([]byte, error) {
	if coding := r.Header.Get("Content-Encoding"); !slices.Contains([]string{"", "identity", "gzip", "zstd"}, strings.ToLower(coding)) {
		return nil, refuse(http.StatusUnsupportedMediaType, "body", "the Content-Encoding %.40q cannot be read; use gzip or zstd", coding)
	}
	var content io.Reader = http.MaxBytesReader(nil, r.Body, limits.BodyBytes)
	var body bytes.Buffer
	var err error
	if kind, details, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind == "multipart/form-data" {
		content, err = firstFile(multipart.NewReader(content, details["boundary"]))
	}
	if err == nil {
		body.Grow(int(max(r.ContentLength, 0)) + bytes.MinRead)
		_, err = body.ReadFrom(content)
	}
	switch _, overLimit := errors.AsType[*http.MaxBytesError](err); {
	case overLimit:
		return nil, limits.bodyTooLarge()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, err
	case err != nil:
		return nil, refuse(http.StatusBadRequest, "body", "the body cannot be read: %v", err)
	case body.Len() == 0:
		return nil, refuse(http.StatusBadRequest, "body", "the body is empty; send the content of the file")
	}
	return body.Bytes(), nil
}

// discardBody follows a reply that left the body unread. Most callers listen only once they have sent it
// all, and would see a broken connection in place of the refusal.
func discardBody(w http.ResponseWriter, r *http.Request) {
	control := http.NewResponseController(w)
	if control.Flush() == nil && control.SetReadDeadline(time.Now().Add(longestDiscard)) == nil {
		_, _ = io.Copy(io.Discard, r.Body) // the connection ends either way
	}
}

// firstFile refuses a form with any field before its file, since that would be a parameter that goes unheeded.
func firstFile(form *multipart.Reader) (io.Reader, error) {
	part, err := form.NextPart()
	if err == nil && part.FileName() == "" {
		err = errors.New("a form must hold one file alone; give the parameters in the URL")
	}
	return part, err
}

// unpacked is the call's body, decompressed. Doing that here, once, holds it to the limit and keeps the
// readers from making temporary files.
func (c *call) unpacked(ctx context.Context) ([]byte, error) {
	content := c.body
	for range 2 { // to unpack, and to see that nothing is left to
		file := source.InMemory(tableName, content, c.limits.BodyBytes)
		in, err := table.NewInput(ctx, file, table.Whole(file))
		if err == nil && in.Direct {
			return content, nil
		} else if err == nil {
			content, err = io.ReadAll(io.LimitReader(in, c.limits.BodyBytes+1))
		}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			return nil, refuse(http.StatusBadRequest, "body", "the body is damaged or cut short (%v); send it again", err)
		case int64(len(content)) > c.limits.BodyBytes:
			return nil, c.limits.bodyTooLarge()
		}
	}
	return nil, refuse(http.StatusBadRequest, "body", "the body is compressed over and over; compress it once")
}

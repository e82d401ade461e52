package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

// web is a file on a web server.
type web struct {
	url, name string
	// query says that the server may have to compute the file.
	query bool
	// timeout is how long a request may make no progress, and patience how long it is retried.
	timeout, patience time.Duration
}

// finalError is a failure that is not the input's fault, and that another request would repeat.
type finalError struct{ error }

// webFile reads a file in ranges if the server offers them and tells versions apart. Otherwise,
// as with the result of a query, it downloads the file once.
func webFile(ctx context.Context, location string) (file *File, err error) {
	escaped := escapeQuery.Replace(location)
	w := &web{url: escaped, name: redact.URL(escaped), query: strings.Contains(location, "?")}
	if w.timeout, w.patience, err = bucket.Limits(); err != nil {
		return nil, err
	}
	err = w.retry(ctx, func() error {
		response, err := w.get(ctx, "bytes=0-0", w.firstTimeout())
		if err != nil {
			return err
		}
		defer func() { _ = response.Body.Close() }()
		if response.StatusCode == http.StatusOK {
			file, err = w.spool(response.Body)
			return err
		}
		var size int64
		_, err = fmt.Sscanf(response.Header.Get("Content-Range"), "bytes 0-0/%d", &size)
		if err != nil || versionOf(response) == "" {
			file, err = w.download(ctx)
			return err
		}
		file = w.ranged(size, versionOf(response))
		return nil
	})
	if err == nil {
		file.Name = redact.Name(location)
	}
	return file, err
}

func versionOf(response *http.Response) string {
	return cmp.Or(response.Header.Get("ETag"), response.Header.Get("Last-Modified"))
}

func (w *web) download(ctx context.Context) (*File, error) {
	response, err := w.get(ctx, "", w.firstTimeout())
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	return w.spool(response.Body)
}

func (w *web) ranged(size int64, version string) *File {
	open := func(ctx context.Context, from, to int64) (io.ReadCloser, error) {
		return &webRange{ctx: ctx, web: w, version: version, size: size, from: from, to: to}, nil
	}
	return &File{Name: w.name, Version: fmt.Sprintf("%d-%s", size, strings.Trim(version, `"`)), size: size, open: open}
}

// webRange reads a range, and resumes where a connection breaks.
type webRange struct {
	ctx            context.Context
	web            *web
	version        string
	size, from, to int64
	body           io.ReadCloser // nil while there is no connection
}

func (r *webRange) Read(p []byte) (n int, err error) {
	if r.from == r.to {
		return 0, io.EOF
	}
	err = r.web.retry(r.ctx, func() (err error) {
		if err := r.connect(); err != nil {
			return err
		}
		n, err = r.body.Read(p[:min(int64(len(p)), r.to-r.from)])
		if r.from += int64(n); err != nil {
			_ = r.Close()
		}
		if n > 0 {
			return nil
		}
		return err
	})
	return n, err
}

func (r *webRange) connect() error {
	if r.body != nil {
		return nil
	}
	span := fmt.Sprintf("%d-%d", r.from, r.to-1)
	response, err := r.web.get(r.ctx, "bytes="+span, r.web.timeout)
	if err != nil {
		return err
	}
	whole := response.StatusCode == http.StatusOK && r.from == 0 && response.ContentLength == r.size
	if versionOf(response) != r.version || (!whole && response.Header.Get("Content-Range") != fmt.Sprintf("bytes %s/%d", span, r.size)) {
		_ = response.Body.Close()
		return finalError{errChanged(r.web.name)}
	}
	r.body = response.Body
	return nil
}

func (r *webRange) Close() error {
	if r.body == nil {
		return nil
	}
	body := r.body
	r.body = nil
	return body.Close()
}

// get makes one request, which is given up whenever the server is silent for timeout.
func (w *web) get(ctx context.Context, byteRange string, timeout time.Duration) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, w.url, nil)
	if err != nil || request.URL.Host == "" {
		cancel(nil)
		return nil, fault.Inputf("%s is not a valid URL", w.name)
	}
	request.Header.Set("User-Agent", "dustmap")
	request.Header.Set("Accept-Encoding", "identity") // sizes and ranges are those of the file itself
	if byteRange != "" {
		request.Header.Set("Range", byteRange)
	}
	watch := &watchedBody{timeout: timeout, cancel: cancel, timer: time.AfterFunc(timeout, func() { cancel(os.ErrDeadlineExceeded) })}
	response, err := http.DefaultClient.Do(request)
	watch.timer.Stop()
	if failure, ok := errors.AsType[*url.Error](err); ok {
		cancel(nil)
		return nil, failure.Err // without the URL
	}
	watch.ReadCloser, response.Body = response.Body, watch
	if err := w.refusal(response.StatusCode); err != nil {
		_ = response.Body.Close()
		return nil, err
	}
	return response, nil
}

func (w *web) refusal(status int) error {
	answer := fmt.Sprintf("the server answered %d %s", status, http.StatusText(status))
	switch {
	case status == http.StatusOK, status == http.StatusPartialContent, status == http.StatusRequestedRangeNotSatisfiable:
		return nil // the last is for a file that is empty or has changed, as the caller finds
	case status == http.StatusRequestTimeout, status == http.StatusTooManyRequests, status >= http.StatusInternalServerError:
		return errors.New(answer)
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		return fault.Inputf("%s: %s; check the credentials in the catalog's url, which may have expired", w.name, answer)
	}
	return fault.Inputf("%s: %s; check the catalog's url", w.name, answer)
}

// watchedBody runs its timer only while it waits for the server.
type watchedBody struct {
	io.ReadCloser
	timeout time.Duration
	timer   *time.Timer
	cancel  context.CancelCauseFunc
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.timeout)
	defer b.timer.Stop()
	return b.ReadCloser.Read(p)
}

func (b *watchedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}

// retry calls try until it succeeds, fails for good, or has been failing for too long.
func (w *web) retry(ctx context.Context, try func() error) error {
	var giveUp time.Time
	for pause := w.timeout / 300; ; pause = min(2*pause, w.timeout/3) {
		err := try()
		_, final := errors.AsType[finalError](err)
		_, ourDisk := errors.AsType[*os.PathError](err)
		if err == nil || final || ourDisk || fault.IsInput(err) {
			return err
		}
		if giveUp = cmp.Or(giveUp, time.Now().Add(w.patience)); time.Now().After(giveUp) {
			return fmt.Errorf("%s is unavailable after %v of retries: %s; check the address, the network and the server",
				w.name, w.patience, redact.Error(err).Error())
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

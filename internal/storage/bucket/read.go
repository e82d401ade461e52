package bucket

import (
	"context"
	"errors"
	"io"
	"io/fs"
)

// NewReader reads length bytes of an object from offset, or the rest if length is negative. Only
// the key of o is needed. A broken connection is resumed where it broke. All bytes come from one
// version, that of o if it has one: otherwise the error is [ErrChanged].
func (b *Bucket) NewReader(ctx context.Context, o Object, offset, length int64) (io.ReadCloser, error) {
	r, err := b.newReader(ctx, o, offset, length)
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (b *Bucket) newReader(ctx context.Context, o Object, offset, length int64) (*reader, error) {
	r := &reader{ctx: ctx, bucket: b, key: o.Key, version: o.Version, offset: offset, left: length}
	// Stores refuse a range that starts at the end.
	if length == 0 || o.Version != "" && offset >= o.Size {
		r.err = io.EOF
		return r, nil
	}
	if err := r.connect(r.newOutage()); err != nil {
		return nil, err
	}
	return r, nil
}

// ReadAll returns the content of an object.
func (b *Bucket) ReadAll(ctx context.Context, key string) ([]byte, error) {
	data, _, err := b.readVersion(ctx, key)
	return data, err
}

func (b *Bucket) readVersion(ctx context.Context, key string) (data []byte, version string, err error) {
	for {
		r, err := b.newReader(ctx, Object{Key: key}, 0, -1)
		if err != nil {
			return nil, "", err
		}
		data, err := io.ReadAll(r)
		if err := errors.Join(err, r.Close()); !errors.Is(err, ErrChanged) {
			return data, r.version, err
		}
	}
}

// ReaderAt gives random access to an object from a listing or from [Bucket.Stat]. Each read is one
// request, with the guarantees of [Bucket.NewReader].
func (b *Bucket) ReaderAt(ctx context.Context, o Object) io.ReaderAt { return readerAt{ctx, b, o} }

type readerAt struct {
	ctx    context.Context
	bucket *Bucket
	object Object
}

func (r readerAt) ReadAt(p []byte, offset int64) (int, error) {
	length := max(0, min(int64(len(p)), r.object.Size-offset))
	body, err := r.bucket.newReader(r.ctx, r.object, offset, length)
	if err != nil {
		return 0, err
	}
	n, err := io.ReadFull(body, p[:length])
	if err = errors.Join(err, body.Close()); err == nil && n < len(p) {
		return n, io.EOF
	}
	return n, err
}

type reader struct {
	ctx          context.Context
	bucket       *Bucket
	key, version string
	offset, left int64 // left is negative when reading to the end

	attempt *attempt
	body    io.ReadCloser // nil once err is set
	err     error
}

func (r *reader) newOutage() *outage { return &outage{bucket: r.bucket, verb: "read", key: r.key} }

func (r *reader) connect(outage *outage) error {
	for {
		r.attempt = r.bucket.newAttempt(r.ctx)
		body, version, err := r.bucket.driver.open(r.attempt.ctx, r.key, r.offset, r.left)
		if err == nil {
			r.body = body
			if r.version == "" || r.version == version {
				r.version = version
				r.attempt.pause()
				return nil
			}
			err = ErrChanged
		}
		if err := outage.wait(r.ctx, r.disconnect(err)); err != nil {
			return err
		}
	}
}

// disconnect ends the current attempt, which failed with cause.
func (r *reader) disconnect(cause error) error {
	if r.body != nil {
		_ = r.body.Close() // nothing that was read depends on it
		r.body = nil
	}
	return r.attempt.end(cause)
}

func (r *reader) Read(p []byte) (int, error) {
	outage := r.newOutage()
	for r.err == nil {
		r.attempt.allow(r.bucket.limits.timeout)
		n, err := r.body.Read(p)
		r.attempt.pause()
		r.offset += int64(n)
		if r.left > 0 {
			r.left -= int64(n)
		}
		switch {
		case err == io.EOF || r.left == 0:
			r.err = io.EOF
			return n, r.disconnect(nil)
		case err != nil:
			if r.err = outage.wait(r.ctx, r.disconnect(err)); r.err == nil {
				r.err = r.connect(outage)
			}
		}
		if n > 0 || err == nil {
			return n, nil
		}
	}
	return 0, r.err
}

func (r *reader) Close() error {
	r.err = fs.ErrClosed
	if r.body == nil {
		return nil
	}
	return r.disconnect(nil)
}

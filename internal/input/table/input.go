package table

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// maxZstdWindow bounds the memory that a zstd stream may ask for. It is what `zstd --long` uses.
const maxZstdWindow = 128 << 20

// File is the bytes of a table, as stored.
type File interface {
	Size() int64
	// Range reads the bytes in [from, to).
	Range(ctx context.Context, from, to int64) (io.ReadCloser, error)
}

// Part is a range of a file's bytes. Parts that tile a file hold each of its rows once: a reader
// gives each row to a part near it, or all rows to the first part if it cannot start in the middle.
type Part struct{ From, To int64 }

// Whole is the part that holds all the rows of a file.
func Whole(file File) Part { return Part{0, file.Size()} }

// Input is a file from its start: decompressed, and in UTF-8 if it was in UTF-16 or UTF-32.
type Input struct {
	Part Part
	// Direct tells that the input is the stored bytes, so that Jump and ReadAt can be used.
	Direct bool

	ctx     context.Context
	file    File
	peeked  []byte
	rest    io.Reader
	restErr error // what rest returned after the peeked bytes
	offset  int64
	closers []io.Closer

	fetched int64
	failure error
}

// NewInput starts to read a file. Even if it fails, it returns an input to ask and to close.
func NewInput(ctx context.Context, file File, part Part) (*Input, error) {
	in := &Input{Part: part, Direct: true, ctx: ctx, file: file}
	if err := in.Jump(0, file.Size()); err != nil {
		return in, err
	}
	// Twice, since web servers compress what is compressed already.
	for range 2 {
		if err := in.decompress(); err != nil {
			return in, fmt.Errorf("cannot decompress the file: %w", err)
		}
	}
	if wide := WideEncoding(in.Peek(4)); wide != nil {
		in.Filter(wide.NewDecoder().Reader)
	}
	if bom := []byte("\ufeff"); bytes.Equal(in.Peek(len(bom)), bom) {
		return in, in.Discard(int64(len(bom)))
	}
	return in, nil
}

func (in *Input) decompress() (err error) {
	switch magic := string(in.Peek(4)); {
	case len(magic) < 4:
	case magic[:2] == "\x1f\x8b":
		in.Filter(func(r io.Reader) (plain io.Reader) {
			plain, err = gzip.NewReader(r)
			return plain
		})
	case magic == "\x28\xb5\x2f\xfd", magic[0]&0xf0 == 0x50 && magic[1:] == "\x2a\x4d\x18": // a frame, or a skippable one
		in.Filter(func(r io.Reader) io.Reader {
			var plain *zstd.Decoder
			// A decoder that works in the caller's goroutine holds nothing that needs closing.
			plain, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
			return plain
		})
	}
	return err
}

// WideEncoding tells UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes of ASCII text. It
// returns nil for anything else.
func WideEncoding(head []byte) encoding.Encoding {
	switch {
	case len(head) < 4:
		return nil
	case string(head) == "\xff\xfe\x00\x00", string(head) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case string(head[:2]) == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head[:2]) == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Filter passes the rest of the input through a reader. The input is then no longer direct.
func (in *Input) Filter(wrap func(io.Reader) io.Reader) {
	unfiltered := &Input{peeked: in.peeked, rest: in.rest, restErr: in.restErr}
	in.peeked, in.rest, in.restErr, in.Direct = nil, wrap(unfiltered), nil, false
}

// Peek returns the next n bytes without reading them. It returns fewer at the end of the input, or
// before an error, which Err then tells.
func (in *Input) Peek(n int) []byte {
	for len(in.peeked) < n && in.restErr == nil {
		in.peeked = slices.Grow(in.peeked, min(n-len(in.peeked), max(len(in.peeked), BlockSize)))
		var got int
		got, in.restErr = in.rest.Read(in.peeked[len(in.peeked):min(n, cap(in.peeked))])
		in.peeked = in.peeked[:len(in.peeked)+got]
	}
	return in.peeked[:min(n, len(in.peeked))]
}

// Err is the error, other than the end of the input, that reading has met so far.
func (in *Input) Err() error {
	switch {
	case errors.Is(in.restErr, io.ErrUnexpectedEOF):
		return ErrTruncated
	case errors.Is(in.restErr, io.EOF):
		return nil
	}
	return in.restErr
}

// Read implements [io.Reader].
func (in *Input) Read(p []byte) (n int, err error) {
	switch {
	case len(in.peeked) > 0:
		n = copy(p, in.peeked)
		in.peeked = in.peeked[n:]
	case in.restErr == nil:
		n, in.restErr = in.rest.Read(p)
	default:
		err = in.restErr
	}
	in.offset += int64(n)
	return n, err
}

// Append reads n more bytes onto buffer. Fewer come with an error, which is io.EOF at a clean end.
func (in *Input) Append(buffer []byte, n int) ([]byte, error) {
	buffer = slices.Grow(buffer, n)
	got, err := io.ReadFull(in, buffer[len(buffer):len(buffer)+n])
	if err != nil {
		if err = in.Err(); err == nil {
			err = io.EOF
		}
	}
	return buffer[:len(buffer)+got], err
}

// Discard passes over n bytes, which must be there.
func (in *Input) Discard(n int64) error {
	_, err := io.CopyN(io.Discard, in, n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrTruncated
	}
	return err
}

// Finish reads a compressed input to its end, where its checksum is. It returns io.EOF if all is well.
func (in *Input) Finish() error {
	if !in.Direct {
		if _, err := io.Copy(io.Discard, in); err != nil {
			return in.Err()
		}
	}
	return io.EOF
}

// Offset is the place in the file of a direct input's next byte.
func (in *Input) Offset() int64 { return in.offset }

// Size is the size of the stored file.
func (in *Input) Size() int64 { return in.file.Size() }

// Jump makes the bytes in [from, to) of the file the rest of a direct input.
func (in *Input) Jump(from, to int64) error {
	body, err := in.file.Range(in.ctx, from, to)
	if err != nil {
		return in.Fail(err)
	}
	in.closers = append(in.closers, body)
	in.peeked, in.rest, in.restErr, in.offset = nil, stored{in, body}, nil, from
	return nil
}

// ReadAt implements [io.ReaderAt] for a direct input, but calls must not overlap.
func (in *Input) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset >= in.Size() {
		return 0, io.EOF
	}
	end := min(offset+int64(len(p)), in.Size())
	body, err := in.file.Range(in.ctx, offset, end)
	if err != nil {
		return 0, in.Fail(err)
	}
	defer func() { _ = body.Close() }()
	n, err := io.ReadFull(stored{in, body}, p[:end-offset])
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// UnpackLimit is the most bytes that a format with compression of its own may unpack, or zero for no
// limit. A [File] sets it by having a method of this name.
func (in *Input) UnpackLimit() int64 {
	if limited, ok := in.file.(interface{ UnpackLimit() int64 }); ok {
		return limited.UnpackLimit()
	}
	return 0
}

// Own has the input close something when it is closed itself.
func (in *Input) Own(c io.Closer) { in.closers = append(in.closers, c) }

// Fetched is how many stored bytes have been read.
func (in *Input) Fetched() int64 { return in.fetched }

// Failure is the error that kept the stored bytes from being read, if any. Other errors that a
// reader returns are faults of the content.
func (in *Input) Failure() error { return in.failure }

// Close releases the file. Nothing was written, so there is no error to report.
func (in *Input) Close() {
	for _, c := range in.closers {
		_ = c.Close()
	}
}

// Fail records an error that is not the content's fault, and returns it.
func (in *Input) Fail(err error) error {
	in.failure = err
	return err
}

// stored reads from the file, and keeps the input's account of it.
type stored struct {
	in   *Input
	body io.Reader
}

func (s stored) Read(p []byte) (int, error) {
	if err := s.in.ctx.Err(); err != nil {
		return 0, s.in.Fail(err)
	}
	n, err := s.body.Read(p)
	s.in.fetched += int64(n)
	if err != nil && err != io.EOF { // a wrapped EOF is a broken connection, not an end
		return n, s.in.Fail(err)
	}
	return n, err
}

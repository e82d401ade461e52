package store

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// An envelope is the magic bytes, then frames: one with the header, those with the content, and an
// empty one. A frame is a length, that many bytes, and the CRC-32C of all lengths and bytes so far.
// A checksum for each frame lets a reader stream, yet never decode a byte that was not checked.
const (
	magic        = "DUSTMAP\n"
	maxFrameSize = 1 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Format says what a sealed object holds.
type Format struct {
	// Kind tells one sort of object from another, such as "model".
	Kind string `json:"kind"`
	// Version is that of the encoding: the one written, and the newest that can be read.
	Version int `json:"version"`
}

// An Encoder writes an object's content to w, which is buffered. It is called again when a failed
// write is retried.
type Encoder func(w io.Writer) error

// A Decoder reads content that has the given format version. Every byte has passed its checksum
// before r returns it, but damage may still show further on: keep nothing unless the call that was
// given the Decoder succeeds. It may be called again, on an object to fall back to.
type Decoder func(r io.Reader, version int) error

type header struct {
	Format
	// Tag ties the content to what it was made from.
	Tag string `json:"tag,omitempty"`
}

// seal writes an envelope to w.
func seal(w io.Writer, h header, encode Encoder) error {
	head, err := json.Marshal(h)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, magic); err != nil {
		return err
	}
	frames := &frameWriter{w: w}
	if err := frames.frame(head); err != nil {
		return err
	}
	content := bufio.NewWriterSize(frames, maxFrameSize)
	if err := encode(content); err != nil {
		return err
	}
	if err := content.Flush(); err != nil {
		return err
	}
	return frames.frame(nil)
}

type frameWriter struct {
	w   io.Writer
	crc uint32
}

func (f *frameWriter) Write(p []byte) (int, error) {
	for part := range slices.Chunk(p, maxFrameSize) {
		if err := f.frame(part); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (f *frameWriter) frame(p []byte) error {
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(p)))
	f.crc = crc32.Update(crc32.Update(f.crc, castagnoli, length), castagnoli, p)
	for _, part := range [][]byte{length, p, binary.LittleEndian.AppendUint32(nil, f.crc)} {
		if _, err := f.w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// unseal checks that r holds a whole envelope of the wanted kind and tag, and decodes its content.
func unseal(r io.Reader, want header, decode Decoder) error {
	frames := &frameReader{r: r}
	h, err := frames.header()
	switch {
	case err != nil:
		return err
	case h.Kind != want.Kind:
		return fmt.Errorf("%w: it holds a %q, not a %q", ErrDamaged, h.Kind, want.Kind)
	case h.Tag != want.Tag:
		return fmt.Errorf("%w: it was made from other inputs", ErrDamaged)
	case h.Version > want.Version:
		return newerFormat(h.Version, want.Version)
	}
	err = decode(frames, h.Version)
	if err == nil {
		_, err = io.Copy(io.Discard, frames)
	}
	if frames.err != nil {
		return frames.err // the cause, whatever the decoder made of it
	}
	return err
}

type frameReader struct {
	r      io.Reader
	crc    uint32
	buffer []byte
	unread []byte
	ended  bool
	err    error
}

func (f *frameReader) header() (h header, err error) {
	var start [len(magic)]byte
	if err := f.fill(start[:]); err != nil {
		return h, err
	}
	if string(start[:]) != magic {
		return h, fmt.Errorf("%w: it does not start as dustmap's objects do", ErrDamaged)
	}
	head, err := f.frame()
	if err != nil {
		return h, err
	}
	if err := json.Unmarshal(head, &h); err != nil {
		return h, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return h, nil
}

func (f *frameReader) Read(p []byte) (int, error) {
	if len(f.unread) == 0 && f.err == nil && !f.ended {
		f.unread, f.err = f.frame()
		f.ended = f.err == nil && len(f.unread) == 0
	}
	if f.ended {
		return 0, io.EOF
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, f.err
}

func (f *frameReader) frame() ([]byte, error) {
	var length [4]byte
	if err := f.fill(length[:]); err != nil {
		return nil, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxFrameSize {
		return nil, fmt.Errorf("%w: a frame is too long", ErrDamaged)
	}
	withCRC := int(size) + crc32.Size
	f.buffer = slices.Grow(f.buffer[:0], withCRC)[:withCRC]
	if err := f.fill(f.buffer); err != nil {
		return nil, err
	}
	content := f.buffer[:size]
	f.crc = crc32.Update(crc32.Update(f.crc, castagnoli, length[:]), castagnoli, content)
	if f.crc != binary.LittleEndian.Uint32(f.buffer[size:]) {
		return nil, fmt.Errorf("%w: the checksum does not match", ErrDamaged)
	}
	return content, nil
}

func (f *frameReader) fill(p []byte) error {
	_, err := io.ReadFull(f.r, p)
	// A broken connection wraps these errors too, and is no damage to the object.
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return fmt.Errorf("%w: it is cut short", ErrDamaged)
	}
	return err
}

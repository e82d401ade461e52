package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// A document is a JSON object that people can read, with a format version and a checksum.
const documentVersion = 1

type stamp struct {
	FormatVersion int    `json:"formatVersion"`
	Checksum      string `json:"checksum"`
}

// encodeDocument encodes a struct that has at least one field, after a stamp.
func encodeDocument(v any) ([]byte, error) {
	body, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	stamped := func(checksum string) []byte {
		return fmt.Appendf(nil, `{"formatVersion":%d,"checksum":%q,%s`, documentVersion, checksum, body[1:])
	}
	checksum, err := documentChecksum(stamped(""))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = json.Indent(&out, stamped(checksum), "", "  ")
	return append(out.Bytes(), '\n'), err
}

// documentChecksum covers every other field, known or not, whatever their order and spacing.
func documentChecksum(data []byte) (string, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var fields map[string]any
	if err := decoder.Decode(&fields); err != nil {
		return "", err
	}
	delete(fields, "checksum")
	canonical, err := json.Marshal(fields)
	return fmt.Sprintf("sha256:%x", sha256.Sum256(canonical)), err
}

func decodeDocument(data []byte, v any) error {
	data = bytes.TrimPrefix(data, []byte("\uFEFF")) // as some editors save it
	var s stamp
	if err := json.Unmarshal(data, &s); err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if s.FormatVersion > documentVersion {
		return newerFormat(s.FormatVersion, documentVersion)
	}
	if checksum, err := documentChecksum(data); err != nil || checksum != s.Checksum {
		return fmt.Errorf("%w: the checksum does not match", ErrDamaged)
	}
	if err := json.Unmarshal(data, v); err != nil {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return nil
}

func newerFormat(found, known int) error {
	return fault.Inputf("%w (format version %d; this one reads up to %d); upgrade dustmap", ErrNewerFormat, found, known)
}

func (l *Location) readDocument(ctx context.Context, key string, v any) error {
	data, err := l.bucket.ReadAll(ctx, key)
	if err != nil {
		return err
	}
	return l.about(key, decodeDocument(data, v))
}

// updateDocument replaces the document at key by what change makes of it, as one atomic step.
// A missing or damaged document is given to change as nil.
func updateDocument[T any](ctx context.Context, l *Location, key string, change func(old *T) (T, error)) error {
	return l.bucket.Update(ctx, key, func(data []byte) ([]byte, error) {
		old := new(T)
		if err := decodeDocument(data, old); Absent(err) {
			old = nil
		} else if err != nil {
			return nil, l.about(key, err)
		}
		v, err := change(old)
		if err != nil {
			return nil, err
		}
		return encodeDocument(v)
	})
}

// about names the object that an error is about.
func (l *Location) about(key string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", l.bucket.Address().Join(key), err)
}

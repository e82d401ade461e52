package store

import (
	"context"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/storage/bucket"
)

func (l *Location) writeSealed(ctx context.Context, key string, h header, encode Encoder) error {
	if err := l.checkClaimed(); err != nil {
		return err
	}
	return l.bucket.Write(ctx, key, func(w io.Writer) error { return seal(w, h, encode) })
}

func (l *Location) readSealed(ctx context.Context, key string, want header, decode Decoder) error {
	for {
		r, err := l.bucket.NewReader(ctx, bucket.Object{Key: key}, 0, -1)
		if err != nil {
			return err
		}
		if err := errors.Join(unseal(r, want, decode), r.Close()); !errors.Is(err, bucket.ErrChanged) {
			return l.about(key, err)
		}
	}
}

// unusable reports whether err says that saved work must be done again: it is absent, or a later
// release saved it.
func unusable(err error) bool { return Absent(err) || errors.Is(err, ErrNewerFormat) }

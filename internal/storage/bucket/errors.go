package bucket

import (
	"errors"
	"fmt"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

// Errors to match with [errors.Is]. ErrDenied and ErrNoBucket are also input faults.
var (
	ErrNotFound    = errors.New("not found")
	ErrChanged     = errors.New("the object changed while in use")
	ErrDenied      = errors.New("access denied")
	ErrNoBucket    = errors.New("no such bucket or folder")
	ErrUnavailable = errors.New("storage is unavailable")
)

// finalError marks an error that another attempt would only repeat.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func isFinal(err error) bool {
	_, marked := errors.AsType[finalError](err)
	return marked || fault.IsInput(err) || errors.Is(err, ErrNotFound) || errors.Is(err, ErrChanged)
}

func (b *Bucket) describe(verb, key string, err error) error {
	return fmt.Errorf("%s %s: %w", verb, b.address.Join(key), redact.Error(err))
}

func ignoreNotFound(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

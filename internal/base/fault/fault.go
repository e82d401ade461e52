// Package fault marks the errors that no retry can mend, because the spec or the catalog is wrong.
package fault

import (
	"errors"
	"fmt"
)

// Exit codes of the dustmap command.
const (
	ExitFailure  = 1
	ExitBadInput = 2
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Inputf formats an error that only the user can mend. It should name the file, row or field at
// fault, and the remedy.
func Inputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err wraps an error made by [Inputf].
func IsInput(err error) bool {
	_, ok := errors.AsType[inputError](err)
	return ok
}

// ExitCode is the status with which a command that returned err exits.
func ExitCode(err error) int {
	switch {
	case err == nil:
		return 0
	case IsInput(err):
		return ExitBadInput
	default:
		return ExitFailure
	}
}

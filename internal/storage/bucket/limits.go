package bucket

import "time"

// Limits returns the durations that [TimeoutVariable] and [PatienceVariable] set, or their defaults.
// They hold for catalogs on web servers too.
func Limits() (timeout, patience time.Duration, err error) {
	l, err := limitsFromEnv()
	return l.timeout, l.patience, err
}

package store

import (
	"regexp"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
)

// Keys in a location.
const (
	ownerKey     = "owner.json"
	latestKey    = "latest.json"
	operatorKey  = "operator.json"
	runsDir      = "runs/"
	summariesDir = "summaries/"
)

// Keys in a run.
const (
	manifestKey    = "run.json"
	recordKey      = "result.json"
	checkpointsDir = "checkpoints/"
)

const namePattern = `[A-Za-z0-9][A-Za-z0-9._-]{0,199}`

var validName = regexp.MustCompile(`^` + namePattern + `$`)

// CheckRunName refuses a name that no run may have.
func CheckRunName(name string) error { return checkName("run", name) }

// checkName refuses a name that would not be one plain part of a key, on every store.
func checkName(what, name string) error {
	if !validName.MatchString(name) {
		return fault.Inputf("%q cannot name a %s: use up to 200 letters, digits, dots, dashes and underscores, "+
			"starting with a letter or digit", name, what)
	}
	return nil
}

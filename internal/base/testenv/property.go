package testenv

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on the same examples at every run, unless RAPID_SEED picks others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if err := seedProperties(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, property) //nolint:forbidigo // the one seeded call
}

var seedProperties = sync.OnceValue(func() error {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		return seed.Set("1")
	}
	return nil
})

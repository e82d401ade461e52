package console

import (
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestPlainLinesAreFewAndHoldNoControlCharacters(t *testing.T) {
	var out strings.Builder
	var now time.Time
	display := &Display{&lines{w: &out, now: func() time.Time { return now }}}
	for second := range int32(8) {
		now = now.Add(time.Second)
		display.Progress(v1alpha1.Progress{Stage: v1alpha1.StageReading, Percent: 10 * second, Stars: 1000 * int64(second)})
	}
	display.Progress(v1alpha1.Progress{Stage: v1alpha1.StageSolving})
	display.Log().Warn("odd", "column", "a\x1b[2J\nb")
	display.Close()
	if want := "Reading\nReading 50% 5000 stars\nSolving\nwarning: odd column=a\\x1b[2J\\nb\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

func TestRevertingAndPinningGoBackWithoutAFit(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	const coarse = "grid: {points: [6, 6]}"
	s.apply("map", coarse)
	first := s.awaitReady("map").Result.Run
	s.apply("map")
	second := s.awaitReady("map").Result.Run

	s.apply("map", coarse)
	if got := s.awaitReady("map").Result.Run; got != first {
		t.Errorf("after the revert, run %s is published, want %s", got, first)
	}
	s.apply("map", coarse, "pin: "+second, "shards: 2")
	if got := s.awaitReady("map").Result.Run; got != second {
		t.Errorf("run %s is published, want the pinned %s", got, second)
	}
	s.wantIn(s.row("map"), "True Pinned")

	s.apply("map", "catalog: {url: /maps/missing.csv}")
	s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput)
	s.apply("map", coarse, "pin: "+second, "shards: 2", "suspend: true") // so it is no run that restores health
	s.awaitReady("map")
	s.wantIn(s.row("map"), "True Suspended")
}

func TestALocationIsSharedHandedOnAndEmptied(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	location := s.inClaim("shared")
	s.apply("old", "storage: {url: /maps/shared, keep: 1}")
	first := s.awaitReady("old").Result

	laptop := exec.CommandContext(t.Context(), filepath.Join(local.Dir, "bin", "dustmap"), "fit", "-f", "-", "--out", location)
	laptop.Stdin = strings.NewReader(s.manifest("old", "storage: {url: /maps/shared, keep: 1}", "grid: {points: [6, 6]}"))
	out, err := laptop.CombinedOutput()
	s.wantIn(string(out), "warning: the operator")
	s.must(err)

	s.kubectl("delete", "dustmap", "old")
	s.apply("new", "storage: {url: /maps/shared}")
	s.wantIn(s.awaitCondition("new", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput), "storage.takeOverFrom")
	s.apply("new", fmt.Sprintf("storage: {url: /maps/shared, takeOverFrom: %s/old}", s.namespace))
	if got := s.awaitReady("new").Result.Run; got != first.Run {
		t.Errorf("the heir published run %s, want %s", got, first.Run)
	}

	s.must(os.RemoveAll(location))
	s.request("new", "now")
	s.awaitEvent("new", "Warning", v1alpha1.ReasonLocationEmptied)
}

func TestAWorseMapWithoutGatesIsPublishedLoudly(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("map")
	s.awaitReady("map")
	s.apply("map", "catalog: {simulated: {field: Paper2D, stars: 100}}")
	s.awaitEvent("map", "Warning", v1alpha1.ReasonWorseThanBefore)
	s.wantIn(s.row("map"), "True Suspect")
}

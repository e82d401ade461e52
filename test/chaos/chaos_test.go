// Package chaos_test kills the real command at random moments, over storage that fails at random.
package chaos_test

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// version is one of the catalogs that take turns to be fitted, with what an undisturbed fit gives.
type version struct {
	args   []string
	result v1alpha1.Result
	model  fit.Map
}

const manifestText = `
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata: {name: chaos}
spec:
  catalog: {url: %q, distanceUnit: pc}
  grid: {points: [8, 8]}
  storage: {url: replaced, keep: 1}
`

type rig struct {
	binary, out string
	versions    []version
	rng         *rand.Rand
}

func newRig(t *testing.T, binary string, s *storetest.Store) *rig {
	t.Helper()
	r := &rig{binary: binary, out: s.URL("maps"), rng: rand.New(rand.NewPCG(1, 2))}
	for seed, flags := range []string{"--likelihood=StudentT", "--kernel=Auto"} {
		for part := range 4 {
			var text strings.Builder
			stars := simulate.Catalog{Field: simulate.Paper2D, Stars: 6000, Noise: 2, Seed: uint64(10*seed + part)}
			if err := stars.WriteCSV(t.Context(), &text); err != nil {
				t.Fatal(err)
			}
			s.Put(t, fmt.Sprintf("stars/v%d-%d.csv", seed, part), []byte(text.String()))
		}
		manifest := filepath.Join(t.TempDir(), "dustmap.yaml")
		if err := os.WriteFile(manifest, fmt.Appendf(nil, manifestText, s.URL(fmt.Sprintf("stars/v%d-*.csv", seed))), 0o600); err != nil {
			t.Fatal(err)
		}
		v := version{args: []string{"fit", "-f", manifest, flags}}
		calm := t.TempDir()
		if output, err := exec.CommandContext(t.Context(), binary, append(v.args, "--out", calm)...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		m, record, err := mapstore.Open(t.Context(), calm)
		if err != nil {
			t.Fatal(err)
		}
		v.model, v.result = m, record.Result
		r.versions = append(r.versions, v)
	}
	return r
}

// attempt runs a fit, and sends it a signal some time after it announces a stage. With no stage it
// leaves the fit alone. It reports whether the fit finished.
func (r *rig) attempt(t *testing.T, v version, stage v1alpha1.Stage, delay time.Duration, signal syscall.Signal) bool {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), r.binary, append(v.args, "--out", r.out)...)
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	var trigger *time.Timer
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		fmt.Fprintln(&log, lines.Text())
		if trigger == nil && stage != "" && lines.Text() == string(stage) {
			trigger = time.AfterFunc(delay, func() { _ = cmd.Process.Signal(signal) }) // it may have ended
		}
	}
	signalled := trigger != nil && !trigger.Stop()
	if err := cmd.Wait(); err != nil && (!signalled || cmd.ProcessState.ExitCode() == 2) {
		t.Fatalf("%v\n%s", err, &log)
	}
	return cmd.ProcessState.Success()
}

// published returns which version is published, and fails unless it is whole and right.
func (r *rig) published(t *testing.T) int {
	t.Helper()
	m, record, err := mapstore.Open(t.Context(), r.out)
	if err != nil {
		t.Fatalf("the published map cannot be read: %v", err)
	}
	for i, v := range r.versions {
		if cmp.Equal(v.result, record.Result, cmpopts.EquateApprox(1e-6, 0), cmpopts.IgnoreFields(v1alpha1.Result{}, "Run", "URL")) {
			gptest.RequireSame(t, m.(*gaussian.Map).Field, v.model.(*gaussian.Map).Field, m.Grid().Box, 1e-6)
			return i
		}
	}
	t.Fatalf("the published result is that of no undisturbed fit: %+v", record.Result)
	return 0
}

func (r *rig) killRepeatedly(t *testing.T, kills int) {
	t.Helper()
	stages := []v1alpha1.Stage{v1alpha1.StageReading, v1alpha1.StageSolving, v1alpha1.StageScoring, v1alpha1.StagePublishing}
	signals := []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM}
	r.attempt(t, r.versions[0], "", 0, 0)
	for attempts := 0; kills > 0; attempts++ {
		next := 1 - r.published(t)
		delay := time.Duration(r.rng.ExpFloat64() * float64(60*time.Millisecond))
		if !r.attempt(t, r.versions[next], stages[r.rng.IntN(len(stages))], delay, signals[r.rng.IntN(len(signals))]) {
			kills--
		} else if r.published(t) != next {
			t.Fatal("a fit succeeded, and its map is not the published one")
		}
		if attempts > 500 {
			t.Fatalf("the fits outran %d of the kills", kills)
		}
	}
	for i, v := range r.versions {
		if r.attempt(t, v, "", 0, 0); r.published(t) != i {
			t.Fatal("an undisturbed fit did not publish")
		}
	}
}

func TestKillsAndFaultsLeaveNoWrongOrUnreadableMap(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "dustmap")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", binary, "./cmd/dustmap")
	build.Dir = testenv.Root(t)
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Setenv("DUSTMAP_CHECKPOINT_INTERVAL", "20ms")
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		r := newRig(t, binary, s)
		if s.Faults != nil {
			s.SetLimits(t, "1s", "1m")
			s.Inject(storetest.Flaky(1, 0.02))
		}
		r.killRepeatedly(t, 20) // sixty on the three stores
	})
}

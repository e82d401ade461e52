package store_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func modelOf(run string) string { return strings.Repeat(run+";", 2) }

// fit makes or resumes run n, with all the steps that a real fit takes.
func fit(ctx context.Context, url string, n int) (err error) {
	loc, err := store.Claim(ctx, url, owner)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, loc.Close()) }()
	run, err := loc.Begin(ctx, strconv.Itoa(n), minute(n))
	if err != nil {
		return err
	}
	if _, err = run.Record(ctx); errors.Is(err, store.ErrNotFound) {
		err = train(ctx, loc, run)
	}
	if err != nil {
		return err
	}
	if err := run.Publish(ctx); err != nil {
		return err
	}
	return loc.Prune(ctx, 1)
}

func train(ctx context.Context, loc *store.Location, run *store.Run) error {
	var state string
	checkpoints := run.Checkpoints("inputs")
	if _, err := checkpoints.Load(ctx, "state", format, into(&state)); err != nil {
		return err
	}
	for len(state) < len(modelOf(run.Name())) {
		state += run.Name() + ";"
		if err := checkpoints.Save(ctx, "state", format, text(state)); err != nil {
			return err
		}
	}
	if err := loc.Summaries().Put(ctx, run.Name(), format, text(state)); err != nil {
		return err
	}
	if err := run.PutSealed(ctx, "model", format, text(state)); err != nil {
		return err
	}
	return run.Commit(ctx, &store.Record{Summaries: []string{run.Name()}})
}

// publishedRun checks that the published map is whole, and returns its number.
func publishedRun(t *testing.T, s *storetest.Store) int {
	t.Helper()
	model, record, err := readMap(t.Context(), s.URL("maps"))
	must(t, err)
	n, err := strconv.Atoi(record.Run)
	if err != nil || model != modelOf(record.Run) {
		t.Fatalf("run %s has the model %q", record.Run, model)
	}
	return n
}

// finishAndCheck finishes run n, after which nothing else may be left.
func finishAndCheck(t *testing.T, s *storetest.Store, n int) {
	t.Helper()
	must(t, fit(t.Context(), s.URL("maps"), n))
	if got := publishedRun(t, s); got != n {
		t.Fatalf("run %d is published, want %d", got, n)
	}
	var keys []string
	for _, key := range allKeys(t, s) {
		if !strings.Contains(key, ".dustmap-tmp-") { // pruned after an hour
			keys = append(keys, strings.Replace(key, fmt.Sprint("/", n), "/N", 1))
		}
	}
	wantList(t, keys,
		"latest.json", "owner.json", "runs/N/model", "runs/N/result.json", "runs/N/run.json", "summaries/N.dustmap-summary")
}

func TestARunCanBeFinishedAfterStoppingAtAnyChange(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		finishAndCheck(t, s, 0)
		for n := 1; ; n++ {
			ctx, stop := context.WithCancel(t.Context())
			var changes atomic.Int64
			s.Inject(func(r storetest.Request) storetest.Fault {
				if (r.Op == storetest.Write || r.Op == storetest.Delete) && changes.Add(1) >= int64(n) {
					stop()
					return storetest.Unavailable
				}
				return storetest.None
			})
			err := fit(ctx, s.URL("maps"), n)
			stop()
			s.Inject(nil)
			if err == nil {
				if n < 15 {
					t.Errorf("a fit made only %d changes", n-1)
				}
				return
			}
			wantError(t, err, context.Canceled)
			if got := publishedRun(t, s); got < n-1 {
				t.Fatalf("after a stop in run %d, run %d is published", n, got)
			}
			finishAndCheck(t, s, n)
		}
	})
}

func TestFitsFinishOnAFlakyStore(t *testing.T) {
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		s.SetLimits(t, "100ms", "1m")
		s.Inject(storetest.Flaky(1, 0.15))
		for n := range 2 {
			finishAndCheck(t, s, n)
		}
	})
}

// TestMain fits run after run when the test binary is started to be killed.
func TestMain(m *testing.M) {
	url := os.Getenv("DUSTMAP_TEST_FIT_INTO")
	if url == "" {
		os.Exit(m.Run())
	}
	n, err := strconv.Atoi(os.Args[1])
	for ; err == nil; n++ {
		fmt.Println(n)
		err = fit(context.Background(), url, n)
	}
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

// killFits fits from run n on in another process, kills it, and returns the run that it was at.
func killFits(t *testing.T, s *storetest.Store, n int, after time.Duration) int {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], strconv.Itoa(n))
	cmd.Env = append(os.Environ(), "DUSTMAP_TEST_FIT_INTO="+s.URL("maps"))
	cmd.Stderr = t.Output()
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	lines := bufio.NewScanner(out)
	lines.Scan()
	time.Sleep(after)
	must(t, cmd.Process.Kill())
	for lines.Scan() {
		n++
	}
	if err := cmd.Wait(); cmd.ProcessState.Exited() {
		t.Fatalf("the fits ended before the kill: %v", err)
	}
	return n
}

func TestKillsLeaveAWholeMap(t *testing.T) {
	storetest.Each(t, func(t *testing.T, s *storetest.Store) {
		began := time.Now()
		finishAndCheck(t, s, 0)
		span := min(2*time.Since(began), 500*time.Millisecond)
		random := rand.New(rand.NewPCG(1, 2))
		n := 1
		for range 10 {
			n = killFits(t, s, n, time.Duration(random.Float64()*float64(span)))
			if got := publishedRun(t, s); got < n-1 {
				t.Fatalf("after a kill in run %d, run %d is published", n, got)
			}
		}
		finishAndCheck(t, s, n)
	})
}

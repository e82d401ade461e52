package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

func init() {
	comparisons["serve-memory"], long["serve-memory"] = withWorkshop(compareServingMemory), true
}

// compareServingMemory sends a server good, bad and oversized requests for ten minutes, while its runs
// change over, and compares its resident memory late and early.
func compareServingMemory(ctx context.Context, w *workshop, report func(result)) error {
	const minutes = 10
	_, err := w.galaxyMap(ctx, "5")
	location, fitErr := w.galaxyMap(ctx, "3")
	runs, globErr := filepath.Glob(filepath.Join(location, "runs", "*"))
	mix, mixErr := mixedRequests()
	if err := errors.Join(err, fitErr, globErr, mixErr); err != nil {
		return err
	}
	return w.serving(ctx, location, func(s *served) error {
		var sent atomic.Int64
		ask := func(r request) error {
			sent.Add(1)
			return s.ask(ctx, r, io.Discard)
		}
		peaks, rng := make([]float64, minutes), rand.New(rand.NewPCG(1, 1))
		group, running := errgroup.WithContext(ctx)
		every := func(interval time.Duration, do func(turn int, elapsed time.Duration) error) {
			group.Go(func() error { return repeat(running, interval, minutes*time.Minute, do) })
		}
		every(5*time.Millisecond, func(int, time.Duration) error { return ask(randomPosition(rng)) })
		for offset := range 2 { // as many as the server takes tables at once
			every(time.Second, func(turn int, _ time.Duration) error { return ask(mix[(turn+offset)%len(mix)]) })
		}
		every(30*time.Second, func(turn int, _ time.Duration) error {
			_, err := w.run(ctx, nil, "publish", runs[turn%len(runs)])
			return err
		})
		every(250*time.Millisecond, func(_ int, elapsed time.Duration) error {
			resident, err := s.metric(ctx, "process_resident_memory_bytes")
			peaks[elapsed/time.Minute] = max(peaks[elapsed/time.Minute], resident/1e6)
			return err
		})
		if err := group.Wait(); err != nil {
			return err
		}
		report(smaller("Server's peak memory, minutes 8-10 and 1-3", cost{megabytes: slices.Max(peaks[minutes-3:])}, cost{megabytes: slices.Max(peaks[:3])}, 0.91))
		fmt.Printf("  all %d requests had the status that they should; each minute's peak was %.0f MB\n", sent.Load(), peaks)
		return nil
	})
}

// repeat calls do at an interval, or as often as it can if that is less often.
func repeat(ctx context.Context, interval, duration time.Duration, do func(turn int, elapsed time.Duration) error) error {
	began, ticks := time.Now(), time.Tick(interval)
	for turn := 0; ; turn++ {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticks:
		}
		elapsed := time.Since(began)
		if elapsed >= duration {
			return nil
		}
		if err := do(turn, elapsed); err != nil {
			return err
		}
	}
}

// mixedRequests reach, or pass, each of the default limits on size.
func mixedRequests() ([]request, error) {
	const ok, bad, tooLarge = http.StatusOK, http.StatusBadRequest, http.StatusRequestEntityTooLarge
	rng := rand.New(rand.NewPCG(1, 2))
	table := func(rows int) []byte {
		text := []byte("l,b,parallax\n")
		for range rows {
			text = fmt.Appendf(text, "%.5f,%.5f,%.3f\n", 360*rng.Float64(), 60*rng.Float64()-30, 2+20*rng.Float64())
		}
		return text
	}
	huge := bytes.Repeat(table(1000), 2000)
	var bomb bytes.Buffer
	zipped := gzip.NewWriter(&bomb)
	_, err := zipped.Write(make([]byte, 256<<20))
	err = errors.Join(err, zipped.Close())
	return []request{
		{path: "/v1/query?bands=G,Ks", body: table(200_000), wantStatus: ok},
		{path: "/v1/query", body: huge, unannounced: true, wantStatus: tooLarge},
		{path: "/v1/sightline?l=158&b=-20&step=0.25&samples=100", wantStatus: ok},
		{path: "/v1/extinction?l=1&b=91&distance=3", wantStatus: bad},
		{path: "/v1/query", body: huge, wantStatus: tooLarge},
		{path: "/v1/sky.png?distance=300", wantStatus: ok},
		{path: "/v1/query", body: append(table(20_000), "1,200,3\n"...), wantStatus: bad},
		{path: "/v1/query?samples=100", body: table(1000), wantStatus: ok},
		{path: "/v1/query?samples=101", body: table(1), wantStatus: tooLarge},
		{path: "/v1/query", body: table(200_001), wantStatus: tooLarge},
		{path: "/api/v2/map/query", body: []byte(`{"l": [[1], [2]], "b": [3, 4], "d": 0.2, "mode": "samples"}`), wantStatus: ok},
		{path: "/api/v2/map/query", body: table(10), wantStatus: bad},
		{path: "/healpix.fits?healpix=8", wantStatus: ok},
		{path: "/no/such/path", wantStatus: http.StatusNotFound},
		{path: "/v1/query", body: bomb.Bytes(), wantStatus: tooLarge},
	}, err
}

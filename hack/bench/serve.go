package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

func init() { comparisons["serve"] = withWorkshop(compareServing) }

// compareServing asks for single positions as fast as it can, from the cores that the server has.
func compareServing(ctx context.Context, w *workshop, report func(result)) error {
	logNormal, err := w.galaxyMap(ctx, "3")
	if err != nil {
		return err
	}
	clouds, err := w.catalog(ctx, 20_000)
	if err == nil {
		_, err = w.fit(ctx, clouds, "--points", paperGrid)
	}
	if err != nil {
		return err
	}
	for _, m := range []struct{ model, location string }{{"LogNormal", logNormal}, {"Gaussian", w.lastMap()}} {
		err := w.serving(ctx, m.location, func(s *served) error {
			perSecond, perCPUSecond, err := s.saturate(ctx)
			if err == nil {
				report(asOften("Served positions a second, "+m.model, perSecond))
				fmt.Printf("  the server answers %.0f in a second of its own CPU time\n", perCPUSecond)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func asOften(work string, perSecond float64) result {
	const wanted = 5000
	return result{work: work, ours: fmt.Sprintf("%.0f/s", perSecond), theirs: fmt.Sprintf("%d/s", wanted), ratio: perSecond / wanted, target: 1}
}

// galaxyMap adds a run at a resolution to the workshop's log-normal map.
func (w *workshop) galaxyMap(ctx context.Context, resolution string) (location string, err error) {
	catalog, err := w.simulate(ctx, "Galaxy", 20_000, 1)
	if err != nil {
		return "", err
	}
	location = filepath.Join(w.dir, "galaxy")
	_, err = w.run(ctx, nil, "fit", catalog, "--out", location, "--resolution", resolution, "--band=V")
	return location, err
}

// callers is how many requests are under way at once.
const callers = 64

// served is a process of dustmap serve.
type served struct {
	url    string
	client http.Client
}

// serving runs a server with its default limits for as long as use takes.
func (w *workshop) serving(ctx context.Context, location string, use func(*served) error) (err error) {
	cmd := exec.CommandContext(ctx, w.binary, "serve", location, "--listen=127.0.0.1:0", "--refresh=1s")
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err
	}
	s := &served{client: http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: callers, ExpectContinueTimeout: time.Minute}}}
	defer func() {
		s.client.CloseIdleConnections()
		err = errors.Join(err, cmd.Process.Signal(os.Interrupt), cmd.Wait())
	}()
	log := bufio.NewScanner(stderr)
	for log.Scan() {
		if url, found := strings.CutPrefix(log.Text(), "listening on "); found {
			s.url = url
			return use(s)
		}
	}
	return errors.New("the server did not start")
}

// request is a POST if it has a body.
type request struct {
	path string
	body []byte
	// unannounced leaves out the body's length.
	unannounced bool
	wantStatus  int
}

func randomPosition(rng *rand.Rand) request {
	const inBothMaps = "/v1/extinction?l=%.3f&b=%.3f&distance=%.1f"
	return request{path: fmt.Sprintf(inBothMaps, 360*rng.Float64(), 20*rng.Float64()-10, 250*rng.Float64()), wantStatus: http.StatusOK}
}

func (s *served) ask(ctx context.Context, r request, answer io.Writer) error {
	method, body := http.MethodGet, io.Reader(nil)
	if r.body != nil {
		method, body = http.MethodPost, bytes.NewReader(r.body)
	}
	if r.unannounced {
		body = io.MultiReader(body)
	}
	req, err := http.NewRequestWithContext(ctx, method, s.url+r.path, body)
	if err != nil {
		return err
	}
	if body != nil {
		req.Header.Set("Expect", "100-continue")
	}
	response, err := s.client.Do(req)
	if err != nil {
		return err
	}
	if _, err = io.Copy(answer, response.Body); err == nil && response.StatusCode != r.wantStatus {
		err = fmt.Errorf("%.80s gave %s, not %d", r.path, response.Status, r.wantStatus)
	}
	return errors.Join(err, response.Body.Close())
}

// metric is the value of one without labels.
func (s *served) metric(ctx context.Context, name string) (value float64, err error) {
	var text strings.Builder
	if err := s.ask(ctx, request{path: "/metrics", wantStatus: http.StatusOK}, &text); err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(text.String(), "\n"+name+" ")
	if _, err := fmt.Sscan(rest, &value); err != nil {
		return 0, fmt.Errorf("the metric %s: %w", name, err)
	}
	return value, nil
}

func (s *served) saturate(ctx context.Context) (perSecond, perCPUSecond float64, err error) {
	const duration, cpuSeconds = 10 * time.Second, "process_cpu_seconds_total"
	before, err := s.metric(ctx, cpuSeconds)
	if err != nil {
		return 0, 0, err
	}
	var answered atomic.Int64
	var group errgroup.Group
	began := time.Now()
	for caller := range uint64(callers) {
		group.Go(func() (err error) {
			for rng := rand.New(rand.NewPCG(1, caller)); err == nil && time.Since(began) < duration; answered.Add(1) {
				err = s.ask(ctx, randomPosition(rng), io.Discard)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return 0, 0, err
	}
	count, seconds := float64(answered.Load()), time.Since(began).Seconds()
	after, err := s.metric(ctx, cpuSeconds)
	return count / seconds, count / (after - before), err
}

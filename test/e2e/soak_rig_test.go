package e2e

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
	"github.com/dustmap-operator/dustmap/internal/output/mapstore"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

const (
	starsPerFile = 400
	soakKeep     = 3
)

// soak is a scheduled DustMap whose catalog and maps are in a bucket that can be made to fail.
type soak struct {
	*space
	bucket *storetest.Store
	random *rand.Rand
	files  []string
	// stars and error describe the published map, as last seen.
	stars int64
	error float64
}

func newSoak(t *testing.T) *soak {
	t.Helper()
	s := &soak{space: newSpace(t), random: rand.New(rand.NewPCG(*soakSeed, 0))}
	s.changeOperator(`[{"op":"add","path":"/spec/template/spec/containers/0/args/0","value":"--retry-delay=1s"}]`,
		`[{"op":"remove","path":"/spec/template/spec/containers/0/args/0"}]`)
	var storage string
	s.bucket, storage = s.s3()
	for range 4 {
		s.grow()
	}
	s.apply("map", storage, `schedule: {cron: "@daily"}`, "timeout: 10m",
		fmt.Sprintf("storage: {url: %q, keep: %d}", s.bucket.URL("maps"), soakKeep),
		fmt.Sprintf("catalog: {url: %q, distanceUnit: pc}", s.bucket.URL("stars/*.csv")),
		"grid: {min: [-2, -2], max: [2, 2], points: [8, 8]}",
		"test: {require: {maxWorsening: 0.1, maxStarLoss: 0.2, minStars: 1000, maxChi2: 2}}",
		`pods: {env: [{name: GOMAXPROCS, value: "1"}, {name: DUSTMAP_STORAGE_PATIENCE, value: 100ms}]}`)
	s.awaitReady("map")
	return s
}

// table draws new stars. Poisoned ones keep their small errors, and have values of pure noise.
func (s *soak) table(count int, poisoned bool) []byte {
	text := []byte("x,y,extinction,extinction_error\n")
	for _, one := range (simulate.Catalog{Field: simulate.Paper2D, Stars: int64(count), Noise: 0.3, Seed: s.random.Uint64()}).All() {
		if poisoned {
			one.Extinction.Value = 10 * s.random.NormFloat64()
		}
		text = fmt.Appendf(text, "%v,%v,%v,%v\n", one.Position[0], one.Position[1], one.Extinction.Value, one.Extinction.Error)
	}
	return text
}

func (s *soak) grow() {
	s.files = append(s.files, fmt.Sprintf("stars/%03d.csv", len(s.files)))
	s.bucket.Put(s, s.files[len(s.files)-1], s.table(starsPerFile, false))
}

// hide deletes files. While they come back, listings wait, so that no run sees only some of them.
func (s *soak) hide(keys []string) (restore func()) {
	hidden := map[string][]byte{}
	for _, key := range keys {
		hidden[key] = s.bucket.Get(s, key)
		s.bucket.Delete(s, key)
	}
	return func() {
		_, release := s.holdRequests(func(r storetest.Request) bool { return r.Op == storetest.List })
		defer release()
		for key, content := range hidden {
			s.bucket.Put(s, key, content)
		}
	}
}

// holdRequests makes the requests that match wait for release. held reports whether any does.
func (s *soak) holdRequests(matches func(storetest.Request) bool) (held func() bool, release func()) {
	var seen atomic.Bool
	holding, release := context.WithCancel(s.Context())
	s.bucket.Inject(func(r storetest.Request) storetest.Fault {
		if matches(r) {
			seen.Store(true)
			<-holding.Done()
		}
		return storetest.None
	})
	return seen.Load, release
}

// refit lets the schedule come round, and waits for that run to end.
func (s *soak) refit() {
	s.Helper()
	last := s.get("map").Status.History[0].Name
	s.missSchedule()
	s.watch("the scheduled run to end", func(status *v1alpha1.DustMapStatus) bool { return status.History[0].Name != last })
}

// outage fails all requests from the start of a scheduled run until it has been noticed.
func (s *soak) outage(fault storetest.Fault, noticed func(*v1alpha1.DustMapStatus) bool) {
	s.Helper()
	s.bucket.Inject(storetest.Always(fault))
	s.missSchedule()
	s.await("map", "the outage to be noticed", noticed)
	s.bucket.Inject(nil)
}

// midRun strikes while a scheduled run of a grown catalog stores one of its files.
func (s *soak) midRun(strike func()) {
	s.Helper()
	s.grow()
	files := []string{"-summary", "/model", "/result.json", "/latest.json"}
	file := files[s.random.IntN(len(files))]
	held, release := s.holdRequests(func(r storetest.Request) bool { return r.Op == storetest.Write && strings.HasSuffix(r.Key, file) })
	defer release()
	s.missSchedule()
	s.watch("a trainer to write "+file, func(*v1alpha1.DustMapStatus) bool { return held() })
	strike()
}

func (s *soak) wantFailure(reason string) {
	s.Helper()
	s.awaitCondition("map", v1alpha1.ConditionRefitFailed, reason)
}

// watch waits for a status, and all the while checks the published map.
func (s *soak) watch(what string, done func(*v1alpha1.DustMapStatus) bool) {
	s.Helper()
	s.await("map", what, func(status *v1alpha1.DustMapStatus) bool {
		if !meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady) {
			s.Fatalf("the DustMap is not Ready: %+v", status.Conditions)
		}
		s.checkMap()
		return done(status)
	})
}

var probes = simulate.Catalog{Field: simulate.Paper2D, Stars: 200, Noise: 1, Seed: 7}.All()

// checkMap opens the published map, and compares it with the true dust, which the gates never see.
func (s *soak) checkMap() {
	s.Helper()
	m, record, err := mapstore.Open(s.Context(), s.bucket.URL("maps"))
	s.must(err)
	var squares float64
	for i, mean := range m.Means(star.Ray, star.Positions(probes)) {
		squares += (mean - probes[i].TrueExtinction.Value) * (mean - probes[i].TrueExtinction.Value)
	}
	// Clean catalogs give about 0.1 mag at most, and poisoned ones about 1.
	s.error = math.Sqrt(squares / float64(len(probes)))
	if record.Rejected || record.Alarm != "" || record.Stars.Read < s.stars || !(s.error < 0.25) {
		s.Fatalf("after a map of %d stars, the published one is %g mag from the truth: %+v", s.stars, s.error, record)
	}
	s.stars = record.Stars.Read
}

func (s *soak) checkBounds() (runs, summaries, jobs int) {
	s.Helper()
	const rejected, keptJobs = 3, 3 // of a success and a failure, and one to ask again for a lost report
	keys := s.bucket.Keys(s, "maps/runs/")
	for i, key := range keys {
		keys[i], _, _ = strings.Cut(key, "/")
	}
	runs, summaries = len(slices.Compact(keys)), len(s.bucket.Keys(s, "maps/summaries/"))
	// A kept run may have a survey and a summary of each file, and of a poisoned one.
	if runs > soakKeep+rejected || summaries > 2*runs*(len(s.files)+1) {
		s.Fatalf("storage holds %d runs and %d summaries of %d files", runs, summaries, len(s.files))
	}
	s.eventually("old Jobs to go", func() bool { jobs = len(s.jobs()); return jobs <= keptJobs && len(s.pods()) <= 3*keptJobs })
	return runs, summaries, jobs
}

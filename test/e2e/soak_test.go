package e2e

import (
	"flag"
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

var (
	soakWeeks = flag.Int("weeks", len(weeks), "take the soak through this many scheduled weeks; the default has each kind once")
	soakSeed  = flag.Uint64("seed", 1, "the seed of the soak")
)

// A week is what befalls one scheduled refit. It ends when the DustMap is healthy again.
type week struct {
	name string
	live func(*soak)
}

var weeks = []week{
	{"growth", func(s *soak) {
		s.grow()
		s.refit()
	}},
	{"poison", func(s *soak) {
		s.bucket.Put(s, "stars/poison.csv", s.table(100*len(s.files), true))
		s.refit()
		s.wantFailure(v1alpha1.ReasonRequirementMissed)
		s.bucket.Delete(s, "stars/poison.csv")
		s.refit()
	}},
	{"some files missing", func(s *soak) {
		restore := s.hide(s.files[len(s.files)/2:])
		s.refit()
		s.wantFailure(v1alpha1.ReasonRequirementMissed)
		restore()
		s.refit()
	}},
	{"all files missing", func(s *soak) {
		restore := s.hide(s.files)
		s.refit()
		s.wantFailure(v1alpha1.ReasonInvalidInput)
		restore()
	}},
	{"storage outage", func(s *soak) {
		s.grow()
		s.outage(storetest.Unavailable, func(status *v1alpha1.DustMapStatus) bool {
			return status.ActiveRun != nil && status.ActiveRun.Problem != nil && status.ActiveRun.Problem.Reason == v1alpha1.ReasonTrainerFailed
		})
	}},
	{"rights withdrawn", func(s *soak) {
		s.grow()
		s.outage(storetest.Denied, func(status *v1alpha1.DustMapStatus) bool { return status.Failures >= 2 })
	}},
	{"eviction", func(s *soak) {
		s.midRun(func() {
			pod := s.awaitPod(corev1.PodRunning, "")
			s.must(api.SubResource("eviction").Create(s.Context(), pod, &policyv1.Eviction{}))
			s.watch("the pod to go", func(*v1alpha1.DustMapStatus) bool { return api.Get(s.Context(), s.key(pod.Name), pod) != nil })
		})
	}},
	{"operator restart", func(s *soak) {
		s.midRun(func() { s.must(api.Delete(s.Context(), s.leader())) })
	}},
}

func TestAYearOfRefitsNeverCostsTheMap(t *testing.T) {
	needLocal(t)
	s := newSoak(t)
	var plan []week
	for len(plan) < *soakWeeks {
		round := slices.Clone(weeks)
		s.random.Shuffle(len(round), func(i, j int) { round[i], round[j] = round[j], round[i] })
		plan = append(plan, round...)
	}
	for i, week := range plan[:*soakWeeks] {
		week.live(s)
		s.watch("the map of the whole catalog, and no failure", func(status *v1alpha1.DustMapStatus) bool {
			return status.Summary.State == v1alpha1.StatePublished && status.Result.Stars.Read == int64(starsPerFile*len(s.files))
		})
		runs, summaries, jobs := s.checkBounds()
		t.Logf("week %d, %s: %d stars, %.3f mag from the truth; %d runs, %d summaries, %d Jobs", i+1, week.name, s.stars, s.error, runs, summaries, jobs)
	}
}

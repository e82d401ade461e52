package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

// s3 starts a server, and returns the change of spec that gives trainers its credentials. The test cannot be parallel.
func (s *space) s3() (*storetest.Store, string) {
	store := storetest.S3(s.TB)
	store.SetLimits(s.TB, "30s", "1m")
	s.createSecret("s3", store.Env)
	return store, fmt.Sprintf("{storage: {url: %q}, pods: {envFrom: [{secretRef: {name: s3}}]}}", store.URL("maps"))
}

// missSchedule leaves the status of "map" as a daily DustMap's is after three days without an operator.
func (s *space) missSchedule() {
	midnight := time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, -3)
	s.kubectl("patch", "dustmap", "map", "--subresource=status", "--type=merge",
		"--patch", fmt.Sprintf(`{"status":{"nextScheduleTime":%q}}`, midnight.Format(time.RFC3339)))
}

func TestScheduledRefitReadsOnlyANewFileAndRefusesAPoisonedOne(t *testing.T) {
	needLocal(t)
	s := newSpace(t)
	store, storage := s.s3()
	addFile := func(seed int, noise string) {
		table := s.dustmap("simulate", "--field", "Paper2D", "--stars", "3000", "--noise", noise, "--seed", fmt.Sprint(seed))
		store.Put(t, fmt.Sprintf("stars/part-%d.csv", seed), []byte(table))
	}
	addFile(1, "2")
	addFile(2, "2")
	s.apply("map", storage, `schedule: {cron: "@daily"}`, "test: {require: {maxRMSE: 3}}", "noise: {scatter: 0}",
		fmt.Sprintf("catalog: {url: %q, distanceUnit: pc}", store.URL("stars/part-*.csv")),
		"grid: {min: [-2, -2], max: [2, 2], points: [8, 8]}")
	s.awaitRuns("map", "SpecChanged/Published")

	addFile(3, "2")
	store.TakeRequests()
	s.missSchedule()
	grown := s.awaitRuns("map", "SpecChanged/Published", "Schedule/Published").Result
	read := slices.DeleteFunc(store.TakeReads(), func(key string) bool { return !strings.HasPrefix(key, "stars/") })
	// The first file is opened for its columns.
	if grown.Stars.Read != 9000 || !slices.Equal(read, []string{"stars/part-1.csv", "stars/part-3.csv"}) {
		t.Errorf("the refit has %d stars, and read %v", grown.Stars.Read, read)
	}
	s.wantIn(s.kubectl("logs", "job/"+grown.Run), "stored=2 toRead=1")

	published := string(store.Get(t, "maps/latest.json"))
	addFile(4, "100")
	s.missSchedule()
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionRefitFailed, v1alpha1.ReasonRequirementMissed), "maxRMSE")
	if s.awaitReady("map").Result.Run != grown.Run || string(store.Get(t, "maps/latest.json")) != published {
		t.Error("the poisoned fit replaced the published map")
	}

	store.Delete(t, "stars/part-4.csv")
	s.request("map", "mended")
	status := s.awaitRuns("map", "SpecChanged/Published", "Schedule/Published", "Schedule/Failed", "Request/Unchanged")
	if len(status.Conditions) != 1 {
		t.Errorf("after a good refit, the conditions are %+v", status.Conditions)
	}
}

func TestDeniedStorageGivesCauseAndRemedy(t *testing.T) {
	needLocal(t)
	s := newSpace(t)
	store, storage := s.s3()
	store.Inject(storetest.Always(storetest.Denied))
	s.apply("map", storage)
	s.wantIn(s.awaitCondition("map", v1alpha1.ConditionStalled, v1alpha1.ReasonInvalidInput), "access denied", "AWS_ACCESS_KEY_ID")
}

func TestScheduleWakesTheOperator(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("map", `schedule: {cron: "* * * * *", timeZone: Asia/Kathmandu}`)
	status := s.awaitRuns("map", "SpecChanged/Published", "Schedule/Unchanged")
	if due := status.LastScheduleTime; due.Second() != 0 || status.History[0].StartTime.Before(&status.History[1].EndTime) {
		t.Errorf("the run due at %v is %+v", due, status.History[0])
	}
}

package e2e

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestRealCatalogBecomesAMapThatCanBeQueried(t *testing.T) {
	t.Parallel()
	needLocal(t)
	catalog, s := testenv.Shared(t, "data", "catalogs", "hunt2023_clusters.csv"), newSpace(t)
	const columns = "{l: GLON, b: GLAT, distance: dist50, extinction: AV50, extinctionLower: AV16, extinctionUpper: AV84}"
	s.apply("clusters",
		fmt.Sprintf("catalog: {url: %q, distanceUnit: pc, columns: %s}", catalog, columns),
		"grid: {min: [-3000, -3000, -400], max: [3000, 3000, 400], points: [16, 16, 4]}")
	result := s.awaitReady("clusters").Result
	ratio := result.Test.RMSE / result.Test.BaselineRMSE
	if t.Logf("the test RMSE is %.3f of the baseline", ratio); !(ratio < 0.8) {
		t.Error("want under 0.8")
	}

	rows, err := csv.NewReader(strings.NewReader(s.dustmap("query", result.URL, catalog, "--distance-unit", "pc"))).ReadAll()
	s.must(err)
	extinction, answered := slices.Index(rows[0], "map_extinction"), int64(0)
	for _, row := range rows[1:] {
		if row[extinction] != "" {
			answered++
		}
	}
	if want := result.Stars.Train + result.Stars.Test; answered != want {
		t.Errorf("the map answers for %d stars, want the %d inside its box", answered, want)
	}
}

func TestLifeOfADustMap(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	name := "dr3.v1-" + strings.Repeat("long.", 20) + "name"
	s.apply(name)
	s.kubectl("wait", "--for=condition=Ready", "--timeout="+patience.String(), "dustmap/"+name)
	first := s.awaitRuns(name, "SpecChanged/Published")
	s.wantIn(s.kubectl("get", "dustmaps"), "READY", "STATE", "STAGE", "ELBO", "TEST RMSE", "MAP AGE")
	s.wantIn(s.row(name), fmt.Sprintf("True Published %d %.0f %.3g ", first.Result.Stars.Train, first.Result.ELBO, first.Result.Test.RMSE))
	s.awaitEvent(name, "Normal", "Published")
	s.wantIn(s.kubectl("logs", "job/"+first.History[0].Job), first.Result.Run)

	// Applying it again, either way, changes nothing.
	s.apply(name)
	_, err := kubectl.Run(t.Context(), s.manifest(name), "apply", "--server-side", "-f", "-")
	if s.must(err); s.get(name).Generation != 1 {
		t.Error("the same manifest made a new generation")
	}

	s.request(name, "now")
	again := s.awaitRuns(name, "SpecChanged/Published", "Request/Unchanged")
	if again.Result.Run != first.Result.Run || again.LastHandledReconcileAt != "now" {
		t.Errorf("after the request, the status is %+v", again)
	}
	if first.LastPublishTime == nil || !again.LastPublishTime.Equal(first.LastPublishTime) ||
		first.LastCatalogChangeTime == nil || !again.LastCatalogChangeTime.Equal(first.LastCatalogChangeTime) {
		t.Errorf("an unchanged run turned %+v into %+v", first, again)
	}
	if was, is := first.Conditions[0], again.Conditions[0]; was != is {
		t.Errorf("the refit turned %+v into %+v", was, is)
	}
	s.eventually("the first Job and its pod to go", func() bool { return len(s.jobs()) == 1 && len(s.pods()) == 1 })

	s.apply(name, "model: Gaussian")
	if status := s.awaitReady(name); status.ActiveRun != nil || len(status.History) != len(again.History) {
		t.Errorf("naming the default model led to %+v", status)
	}

	s.kubectl("delete", "dustmap", name)
	s.eventually("all Jobs and pods to go", func() bool { return len(s.jobs())+len(s.pods()) == 0 })
	if local != nil {
		_, err := os.Stat(filepath.Join(local.ClaimDir(s.namespace, "maps"), name[:20], "latest.json"))
		s.must(err)
	}
}

func reading(status *v1alpha1.DustMapStatus) bool {
	return status.ActiveRun != nil && status.ActiveRun.Progress.Stage == v1alpha1.StageReading && status.ActiveRun.Progress.Stars > 0
}

func TestChangedSpecCancelsTheRunUnderWay(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.apply("map")
	first := s.awaitReady("map").Result.Run

	s.apply("map", endless)
	if status := s.await("map", "live progress", reading); status.Result.Run != first {
		t.Errorf("meanwhile the result is %+v", status.Result)
	}
	s.apply("map", "grid: {points: [6, 6]}")
	last := s.awaitRuns("map", "SpecChanged/Published", "SpecChanged/Cancelled", "SpecChanged/Published")
	if last.Result.Grid.Points[0] != 6 || slices.ContainsFunc(s.pods(), func(p corev1.Pod) bool { return p.Status.Phase == corev1.PodRunning }) {
		t.Errorf("the result is %+v, and the pods are %s", last.Result, s.kubectl("get", "pods"))
	}
}

func TestShardsGiveTheResultOfOnePod(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	const catalog = "catalog: {simulated: {field: Paper2D, stars: 300000}}"
	s.apply("whole", catalog)
	s.apply("in.shards", catalog, "shards: 3")
	whole, sharded := s.awaitReady("whole").Result, s.awaitReady("in.shards").Result

	// Sums are taken in another order, and the kernel search stops within a tolerance.
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(a) }
	if whole.Stars.Train != sharded.Stars.Train || !near(whole.ELBO, sharded.ELBO) || !near(whole.Test.RMSE, sharded.Test.RMSE) {
		t.Errorf("one pod gives %+v %+v, and three give %+v %+v", whole, whole.Test, sharded, sharded.Test)
	}
	if read := s.kubectl("get", "job", sharded.Run+"-read-1", "-o", "jsonpath={.status.completedIndexes}"); read != "0-2" {
		t.Errorf("the shards that read are %s", read)
	}
}

package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/labels"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// endpoints does the work of a Service, which the local cluster lacks: it lists the addresses of its ready pods.
func (s *space) endpoints(name string) (addresses []string) {
	var service corev1.Service
	s.must(api.Get(s.Context(), s.key(name), &service))
	ready := func(c corev1.PodCondition) bool { return c.Type == corev1.PodReady && c.Status == corev1.ConditionTrue }
	for _, pod := range s.pods() {
		if !labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Set(pod.Labels)) || !slices.ContainsFunc(pod.Status.Conditions, ready) {
			continue
		}
		for _, port := range pod.Spec.Containers[0].Ports {
			if port.Name == service.Spec.Ports[0].TargetPort.StrVal {
				addresses = append(addresses, net.JoinHostPort(pod.Status.PodIP, strconv.Itoa(int(port.ContainerPort))))
			}
		}
	}
	return addresses
}

type answer struct {
	Run        string
	Extinction float64
}

// ask puts one query to the server at an address, as a client of serveURL would.
func ask(ctx context.Context, serveURL, address string) (a answer, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+"/v1/extinction?l=30&b=2&distance=200", nil)
	if err != nil {
		return a, err
	}
	request.Host = strings.TrimPrefix(serveURL, "http://")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return a, err
	}
	if err = errors.Join(json.NewDecoder(response.Body).Decode(&a), response.Body.Close()); response.StatusCode != http.StatusOK || !(a.Extinction > 0) {
		err = errors.Join(err, fmt.Errorf("the answer is %s, %+v", response.Status, a))
	}
	return a, err
}

func TestALogNormalMapIsServedThroughARefit(t *testing.T) {
	t.Parallel()
	needLocal(t)
	s := newSpace(t)
	galaxy := func(stars int) string {
		return fmt.Sprintf("{model: LogNormal, catalog: {simulated: {field: Galaxy, stars: %d}}, grid: {resolution: 7.5}, serve: {}}", stars)
	}
	s.apply("galaxy", galaxy(3000))
	first := s.awaitReady("galaxy")
	if r := first.Result; r.Model != v1alpha1.ModelLogNormal || r.ELBO == 0 || len(r.Test.ByTenth.TwoSigma) != 10 || !(r.Test.RMSE < r.Test.BaselineRMSE) {
		t.Errorf("got %+v with %+v", r, r.Test)
	}
	s.awaitCondition("galaxy", v1alpha1.ConditionServing, v1alpha1.ReasonServing)
	s.wantIn(s.row("galaxy"), "True Published", "http://galaxy."+s.namespace+".svc")
	servers, writes := s.endpoints("galaxy"), s.writesOfServers()
	if len(servers) != 1 {
		t.Fatalf("the Service leads to %v", servers)
	}

	// One query follows another, from before the refit until another run answers.
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	before, err := ask(ctx, first.ServeURL, servers[0])
	s.must(err)
	s.apply("galaxy", galaxy(4000))
	after := before
	for pace := time.Tick(25 * time.Millisecond); after == before; <-pace {
		after, err = ask(ctx, first.ServeURL, servers[0])
		s.must(err)
	}
	second := s.awaitRuns("galaxy", "SpecChanged/Published", "SpecChanged/Published")
	if before.Run != first.Result.Run || after.Run != second.Result.Run || after.Extinction == before.Extinction {
		t.Errorf("runs %s and %s answered %+v and %+v", first.Result.Run, second.Result.Run, before, after)
	}
	if !slices.Equal(s.endpoints("galaxy"), servers) || s.writesOfServers() != writes {
		t.Error("the refit replaced the server, or its objects were written again")
	}
}

// writesOfServers counts updates too that change nothing, as when a default is taken for an edit.
func (s *space) writesOfServers() float64 {
	return sum(s.kubectl("get", "--raw", "/metrics"), `apiserver_request_total\{code="200".*resource="(?:deployments|services)".*subresource="",verb="PUT".*\}`)
}

func TestServersWaitForTheirNameAndGoWithoutARun(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	_, err := kubectl.Run(t.Context(), s.manifest("dr3.1", "serve: {}"), "apply", "-f", "-")
	s.wantIn(fmt.Sprint(err), "spec.serve", "has no dot")

	s.kubectl("create", "service", "clusterip", "map", "--tcp=5432")
	s.apply("map")
	s.awaitReady("map")
	s.apply("map", "serve: {}")
	s.heldUp(v1alpha1.ReasonNameTaken, "The Service map")
	if port := s.kubectl("get", "service", "map", "-o", "jsonpath={.spec.ports[*].port}"); port != "5432" {
		t.Errorf("another's Service now has the ports %s", port)
	}

	s.kubectl("delete", "service", "map")
	s.apply("map", "serve: {replicas: 2}")
	s.awaitCondition("map", v1alpha1.ConditionServing, v1alpha1.ReasonServing)

	s.apply("map")
	s.eventually("the servers to go", func() bool {
		return api.Get(t.Context(), s.key("map"), &corev1.Service{}) != nil && api.Get(t.Context(), s.key("map"), &appsv1.Deployment{}) != nil && len(s.pods()) == 1
	})
	if status := s.awaitRuns("map", "SpecChanged/Published"); status.ActiveRun != nil || status.ServeURL != "" {
		t.Errorf("the status is %+v", status)
	}
}

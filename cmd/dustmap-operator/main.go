// Command dustmap-operator runs the DustMaps of a Kubernetes cluster as Jobs.
package main

import (
	"context"
	"crypto/tls"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/go-logr/logr"
	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/klog/v2"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/metrics/filters"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/controllers"
)

type settings struct {
	namespaces     []string
	trainer        controllers.Trainer
	leaderElection bool
	probeAddress   string
	metrics        metricsserver.Options
	logLevel       slog.Level
}

func parseFlags() *settings {
	s := new(settings)
	list := func(name, usage string, into *[]string) {
		flag.Func(name, usage, func(value string) error {
			*into = append(*into, strings.Fields(strings.ReplaceAll(value, ",", " "))...)
			return nil
		})
	}
	list("namespaces", "watch only these `namespaces`, separated by commas (default: all)", &s.namespaces)
	list("trainer-pull-secrets", "pull trainers with these `Secrets` of each DustMap's namespace (default: the names in the operator's pod)", &s.trainer.PullSecrets)
	flag.StringVar(&s.trainer.Image, "trainer-image", "", "the trainers' `image` (default: the operator's own)")
	flag.BoolVar(&s.trainer.AssignedIDs, "assigned-ids", false, "leave the trainers' user and group to the cluster, as OpenShift demands")
	flag.DurationVar(&s.trainer.RetryDelay, "retry-delay", controllers.DefaultRetryDelay, "wait this long after a failed run, doubling with each failure up to an hour")
	flag.BoolVar(&s.leaderElection, "leader-elect", false, "let one replica work at a time")
	flag.StringVar(&s.probeAddress, "health-probe-bind-address", "0", "serve /healthz and /readyz at this `address`; 0 does not")
	flag.StringVar(&s.metrics.BindAddress, "metrics-bind-address", "0", "serve /metrics at this `address`; 0 does not")
	flag.BoolVar(&s.metrics.SecureServing, "metrics-secure", true, "serve metrics over HTTPS, and only to those whom RBAC lets get /metrics")
	flag.StringVar(&s.metrics.CertDir, "metrics-cert-path", "", "the `folder` of tls.crt and tls.key for metrics (default: a self-signed pair)")
	flag.TextVar(&s.logLevel, "log-level", slog.LevelInfo, "log from this `level` up: debug, info or error")
	flag.Parse()
	return s
}

func main() {
	s := parseFlags()
	log := logr.FromSlogHandler(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: s.logLevel}))
	ctrl.SetLogger(log)
	klog.SetLogger(log)
	if err := run(ctrl.SetupSignalHandler(), s); err != nil {
		log.Error(err, "The operator has stopped")
		os.Exit(1)
	}
}

func run(ctx context.Context, s *settings) error {
	if s.trainer.RetryDelay < time.Second {
		return fmt.Errorf("--retry-delay is %v; give a second or more", s.trainer.RetryDelay)
	}
	mgr, err := newManager(s)
	if err != nil {
		return err
	}
	trainer, err := completeTrainer(ctx, mgr.GetAPIReader(), s.trainer)
	if err != nil {
		return err
	}
	err = errors.Join(
		controllers.Setup(ctx, mgr, trainer),
		mgr.AddHealthzCheck("ping", healthz.Ping),
		mgr.AddReadyzCheck("cache", cacheFilled(mgr)),
	)
	if err != nil {
		return err
	}
	return mgr.Start(ctx)
}

func newManager(s *settings) (ctrl.Manager, error) {
	config, err := ctrl.GetConfig()
	if err != nil {
		return nil, fmt.Errorf("finding the cluster: %w", err)
	}
	scheme := runtime.NewScheme()
	if err := errors.Join(corev1.AddToScheme(scheme), appsv1.AddToScheme(scheme), batchv1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	if s.metrics.SecureServing {
		s.metrics.FilterProvider = filters.WithAuthenticationAndAuthorization
		s.metrics.TLSOpts = append(s.metrics.TLSOpts, withoutHTTP2)
	}
	return ctrl.NewManager(config, ctrl.Options{
		Scheme:                        scheme,
		Cache:                         controllers.CacheOptions(s.namespaces),
		Metrics:                       s.metrics,
		HealthProbeBindAddress:        s.probeAddress,
		LeaderElection:                s.leaderElection,
		LeaderElectionID:              "dustmap-operator",
		LeaderElectionNamespace:       os.Getenv(namespaceVariable),
		LeaderElectionReleaseOnCancel: true, // safe, since the process ends with the manager
	})
}

// withoutHTTP2 spares a port that anyone may reach the stream-reset attacks on that protocol.
func withoutHTTP2(config *tls.Config) { config.NextProtos = []string{"http/1.1"} }

// cacheFilled keeps an operator that may not read its own objects from passing for ready.
func cacheFilled(mgr ctrl.Manager) healthz.Checker {
	return func(request *http.Request) error {
		if !mgr.GetCache().WaitForCacheSync(request.Context()) {
			return errors.New("the cache is not filled")
		}
		return nil
	}
}

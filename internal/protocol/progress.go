package protocol

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

const (
	// Port is where a trainer serves ProgressPath and MetricsPath.
	Port = 8080
	// ProgressPath answers with a [v1alpha1.Progress] as JSON.
	ProgressPath = "/progress"
	// MetricsPath answers with Prometheus metrics.
	MetricsPath = "/metrics"

	maxProgress = 1024
	maxStage    = 32
	maxMesh     = 64
)

// A pod must not be able to send the operator elsewhere, hold it up or fill its memory.
var poller = &http.Client{
	Timeout:       time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	Transport:     &http.Transport{DisableKeepAlives: true, DisableCompression: true, MaxResponseHeaderBytes: 4096},
}

// Poll asks the trainer at address, a host and port, how far it has come.
func Poll(ctx context.Context, address string) (v1alpha1.Progress, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+ProgressPath, nil)
	if err != nil {
		return v1alpha1.Progress{}, err
	}
	response, err := poller.Do(request)
	if err != nil {
		return v1alpha1.Progress{}, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return v1alpha1.Progress{}, fmt.Errorf("the trainer answered with status %d", response.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxProgress))
	if err != nil {
		return v1alpha1.Progress{}, err
	}
	var progress v1alpha1.Progress
	if err := unmarshalClean(body, &progress); err != nil {
		return v1alpha1.Progress{}, err
	}
	progress.Stage = v1alpha1.Stage(Clean(string(progress.Stage), maxStage))
	progress.Percent = min(max(progress.Percent, 0), 100)
	progress.Stars, progress.SecondsLeft = max(progress.Stars, 0), max(progress.SecondsLeft, 0)
	progress.Mesh = Clean(progress.Mesh, maxMesh)
	return progress, nil
}

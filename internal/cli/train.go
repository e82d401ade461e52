//go:build !lite

package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
	"github.com/dustmap-operator/dustmap/internal/cli/watchdog"
	"github.com/dustmap-operator/dustmap/internal/protocol"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
	"github.com/dustmap-operator/dustmap/trainer"
)

// addTrain adds the command that trainer pods run.
func addTrain(root *cobra.Command) {
	var address, reportPath string
	cmd := &cobra.Command{
		Use:    "train",
		Short:  "Do the task that the operator gave this pod",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			report, err := train(cmd.Context(), address, slog.New(slog.NewTextHandler(redact.Writer(cmd.ErrOrStderr()), nil)))
			return finishTask(reportPath, report, redact.Error(err))
		},
	}
	cmd.Flags().StringVar(&address, "listen", "", "serve progress and metrics at this address")
	cmd.Flags().StringVar(&reportPath, "report", "", "write the termination message to this file")
	root.AddCommand(cmd)
}

func train(ctx context.Context, address string, log *slog.Logger) (report protocol.Report, err error) {
	task, err := protocol.ReadTask(os.Getenv)
	if err != nil {
		return report, fault.Inputf("%w", err)
	}
	dog, err := watchdog.FromEnv()
	if err != nil {
		return report, err
	}
	tuneCollector()
	monitor := protocol.NewMonitor()
	if address != "" {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		go func() {
			if err := monitor.Serve(ctx, address); err != nil {
				log.Warn("progress is not served", "error", err)
			}
		}()
	}
	log.Info("starting", "run", task.Run, "role", task.Role)
	dm := &v1alpha1.DustMap{ObjectMeta: metav1.ObjectMeta{Namespace: task.Namespace, Name: task.Name}, Spec: task.Spec}
	options := trainer.Options{
		Run: task.Run, Started: task.Started, Log: log, Memory: task.Memory, Operator: true, Previous: task.Previous,
		Shard: task.Shard, Sharded: task.Role == protocol.RoleSolve,
		Progress: func(progress v1alpha1.Progress) {
			dog.Feed()
			monitor.Set(progress)
		},
	}
	return watchdog.Guard(ctx, dog, func(ctx context.Context) (report protocol.Report, err error) {
		if report.Result, err = trainer.Fit(ctx, dm, options); err == nil || fault.IsInput(err) {
			report.Location = overview(ctx, task.Spec.Storage.URL)
		}
		return report, err
	})
}

// overview is nil if the location cannot be read, of which the fit has told already.
func overview(ctx context.Context, url string) *protocol.Location {
	location, err := store.Open(ctx, url)
	if err != nil {
		return nil
	}
	defer func() { _ = location.Close() }()
	overview, _ := location.Overview(ctx)
	return overview
}

// finishTask completes and writes the report, and returns the error that sets the exit code. That of
// an interrupted fit is not 0, which would complete the Job.
func finishTask(reportPath string, report protocol.Report, err error) error {
	switch {
	case err == nil:
		for i, warning := range report.Result.Warnings {
			report.Result.Warnings[i] = redact.Secrets(warning)
		}
	case errors.Is(err, watchdog.ErrStalled):
		report.Error = &v1alpha1.Problem{Reason: v1alpha1.ReasonNoProgress, Message: err.Error()}
	case errors.Is(err, trainer.ErrUnfinished):
		report.Unfinished, err = true, nil
	case errors.Is(err, trainer.ErrRequirement):
		report.Error = &v1alpha1.Problem{Reason: v1alpha1.ReasonRequirementMissed, Message: err.Error()}
	case fault.IsInput(err):
		report.Error = &v1alpha1.Problem{Reason: v1alpha1.ReasonInvalidInput, Message: err.Error()}
	default:
		report.Error = &v1alpha1.Problem{Reason: v1alpha1.ReasonTrainerFailed, Message: err.Error()}
	}
	if reportPath == "" {
		return err
	}
	message, writeErr := report.Encode()
	if writeErr == nil {
		writeErr = os.WriteFile(reportPath, message, 0o600)
	}
	if writeErr != nil {
		return errors.Join(err, fmt.Errorf("writing the report: %w", writeErr))
	}
	return err
}

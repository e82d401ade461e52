package controllers

import (
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/protocol"
)

// upgradeStatus rewrites what the first release left in status, so that an upgrade starts no run.
// Its hashes covered spec.pods too, and it recorded neither memory nor when a map was published.
func (s *state) upgradeStatus() error {
	status := &s.dm.Status
	runs := make([]*v1alpha1.Run, 0, len(status.History)+1)
	if status.ActiveRun != nil {
		runs = append(runs, &status.ActiveRun.Run)
	}
	for i := range status.History {
		runs = append(runs, &status.History[i].Run)
	}
	if len(runs) == 0 || runs[0].PodsHash != "" {
		return nil
	}

	spec := forTrainer(s.dm.Spec)
	spec.Pods = s.dm.Spec.Pods
	oldHash, err := hashOfSpec(spec)
	if err != nil {
		return err
	}
	for _, run := range runs {
		if run.SpecHash == oldHash {
			run.SpecHash = s.specHash
			s.givePods(run)
		}
	}
	if status.ResultSpecHash == oldHash {
		status.ResultSpecHash = s.specHash
	}
	if result := status.Result; result != nil {
		result.MemoryLimited = result.MemoryLimited || protocol.MemoryThatLimited(result.Warnings) > 0
		if i := slices.IndexFunc(status.History, func(run v1alpha1.FinishedRun) bool { return run.Name == result.Run }); i >= 0 {
			status.LastPublishTime = new(status.History[i].EndTime)
		}
	}
	return nil
}
